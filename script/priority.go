package script

import (
	"container/heap"
	"errors"
	"fmt"

	"github.com/machmin/machmin/sim"
)

// A ranker runs the jobs for which priority(job) is least.
type ranker struct {
	*run
	waiting, running queue
	anyRanked        bool
	inTuples         bool
}

// newRanker freezes the globals. A priority then depends on its job alone, so it may be asked only when it matters.
func newRanker(r *run) *ranker {
	r.globals.Freeze()
	return &ranker{run: r, running: queue{lastOnTop: true}}
}

func (r *ranker) Release(batch []sim.Task) {
	for _, task := range batch {
		j := r.admit(task)
		r.ask(j)
		// Start it at once, as EDF does, so that both put it on the same machine. Decide may still stop the job.
		if r.preemptive && !r.readsChanging && r.waiting.Len() == 0 && r.pool.Idle() > 0 {
			r.start(j)
		} else {
			heap.Push(&r.waiting, j)
		}
	}
}

func (r *ranker) Remove(task sim.Task) {
	j := r.dismiss(task)
	heap.Remove(j.queue, j.place)
}

func (r *ranker) Decide() {
	hasChoice := r.waiting.Len() > r.pool.Idle() && (r.preemptive || r.pool.Idle() > 0)
	if r.readsChanging && hasChoice {
		r.askAgain(&r.waiting)
		if r.preemptive {
			r.askAgain(&r.running)
			r.pool.WakeNextTick()
		}
	}
	for r.waiting.Len() > 0 {
		first := r.waiting.jobs[0]
		if r.pool.Idle() == 0 {
			if !r.preemptive || r.running.Len() == 0 || r.running.jobs[0].precedes(first) {
				return
			}
			last := heap.Pop(&r.running).(*job)
			r.pool.Stop(last.ID)
			heap.Push(&r.waiting, last)
		}
		heap.Pop(&r.waiting)
		r.start(first)
	}
}

func (r *ranker) start(j *job) {
	heap.Push(&r.running, j)
	r.pool.Start(j.ID)
}

func (r *ranker) askAgain(q *queue) {
	for _, j := range q.jobs {
		if j.Release != r.pool.Now() {
			r.ask(j)
		}
	}
	heap.Init(q)
}

func (r *ranker) ask(j *job) {
	value := r.call(j, stepsPerCall)
	ranked, isTuple, err := j.rank.read(value)
	if err == nil && r.anyRanked && isTuple != r.inTuples {
		err = errors.New("it must return a number every time, or a tuple every time")
	}
	if err != nil {
		r.pool.Fail(fmt.Errorf("%s: priority returned %.80s for %v; %w", r.def.Def, value.String(), j, err))
	}
	j.rank, r.anyRanked, r.inTuples = ranked, true, isTuple
}

// A queue is a heap.Interface of jobs by rank.
type queue struct {
	jobs      []*job
	lastOnTop bool
}

func (q *queue) Len() int           { return len(q.jobs) }
func (q *queue) Less(a, b int) bool { return q.jobs[a].precedes(q.jobs[b]) != q.lastOnTop }

func (q *queue) Swap(a, b int) {
	q.jobs[a], q.jobs[b] = q.jobs[b], q.jobs[a]
	q.jobs[a].place, q.jobs[b].place = a, b
}

func (q *queue) Push(item any) {
	j := item.(*job)
	j.queue, j.place = q, len(q.jobs)
	q.jobs = append(q.jobs, j)
}

func (q *queue) Pop() any {
	last := q.jobs[len(q.jobs)-1]
	q.jobs = q.jobs[:len(q.jobs)-1]
	return last
}
