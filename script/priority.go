package script

import (
	"container/heap"
	"errors"

	"github.com/machmin/machmin/sim"
)

// A ranker runs the jobs for which priority(job) is least.
type ranker struct {
	*pool
	waiting, running queue
	anyRanked        bool
	inTuples         bool
}

// newRanker freezes what priority can read. A priority then depends on its job alone, so it may be asked only when it matters.
func newRanker(p *pool) *ranker {
	p.freeze(priorityName)
	return &ranker{pool: p, running: queue{lastOnTop: true}}
}

func (r *ranker) Release(batch []sim.Task) {
	for _, task := range batch {
		j := r.jobs[task.ID]
		r.ask(j)
		// Start it at once, as EDF does, so that both put it on the same machine. Decide may still stop the job.
		if r.preemptive && !r.readsChanging && r.waiting.Len() == 0 && r.engine.Idle() > 0 {
			r.startJob(j)
		} else {
			heap.Push(&r.waiting, j)
		}
	}
}

func (r *ranker) Remove(task sim.Task) {
	j := r.jobs[task.ID]
	heap.Remove(j.queue, j.place)
}

func (r *ranker) Decide() {
	hasChoice := r.waiting.Len() > r.engine.Idle() && (r.preemptive || r.engine.Idle() > 0)
	if r.readsChanging && hasChoice {
		r.askAgain(&r.waiting)
		if r.preemptive {
			r.askAgain(&r.running)
			r.engine.WakeNextTick()
		}
	}
	for r.waiting.Len() > 0 {
		first := r.waiting.jobs[0]
		if r.engine.Idle() == 0 {
			if !r.preemptive || r.running.Len() == 0 || r.running.jobs[0].precedes(first) {
				return
			}
			last := heap.Pop(&r.running).(*job)
			r.engine.Stop(last.ID)
			heap.Push(&r.waiting, last)
		}
		heap.Pop(&r.waiting)
		r.startJob(first)
	}
}

func (r *ranker) startJob(j *job) {
	heap.Push(&r.running, j)
	r.engine.Start(j.ID)
}

func (r *ranker) askAgain(q *queue) {
	for _, j := range q.jobs {
		if j.Release != r.engine.Now() {
			r.ask(j)
		}
	}
	heap.Init(q)
}

func (r *ranker) ask(j *job) {
	value, err := r.call(priorityName, j, stepsPerCall)
	r.must(err)
	ranked, isTuple, err := j.rank.read(value)
	if err == nil && r.anyRanked && isTuple != r.inTuples {
		err = errors.New("it must return a number every time, or a tuple every time")
	}
	if err != nil {
		r.engine.Fail(r.badResult(priorityName, value, " for %v; %v", j, err))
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
