package anneal

import (
	"slices"
	"sort"

	"github.com/machmin/machmin/optimum/internal/dispatch"
	"github.com/machmin/machmin/sim"
)

// A task is a job with the range of its start.
type task struct {
	earliest, latest, length int64
	index                    int
}

func newTask(job sim.Job, index int) task {
	return task{job.Release, dispatch.LatestStart(job), job.Processing, index}
}

// A cut is a place between two tasks of a machine. It sums up the tasks on either
// side, so that any head can be joined to any tail in constant time.
type cut struct {
	free, lateBefore int64 // when the head ends, and its lateness
	due, lateAfter   int64 // the last start of the tail that adds nothing to its lateness
}

// A machine is a sequence of tasks, with a cut before each and one at the end.
type machine struct {
	tasks []task
	cuts  []cut
}

func (m *machine) lateness() int64 { return m.cuts[len(m.tasks)].lateBefore }

// A scale turns lateness into cost: it drops that many low bits, rounding up, so that
// no sum overflows and only no lateness costs nothing.
type scale uint8

func (s scale) cost(late int64) int64 { return -(-max(0, late) >> (s & 63)) }

// run returns when the tasks end and their cost, if the first may start at now. A task
// that would be late pays for that and starts at its latest start, so that one delay is
// not paid for again by all that follow: the time warp of vehicle routing.
func (s scale) run(now int64, tasks []task) (end, cost int64) {
	for i := range tasks {
		t := &tasks[i]
		cost += s.cost(now - t.latest)
		now = min(max(now, t.earliest), t.latest) + t.length
	}
	return now, cost
}

// join is the cost of the head before one cut, some tasks, and the tail after another.
func (s scale) join(head *cut, middle []task, tail *cut) int64 {
	now, cost := s.run(head.free, middle)
	return head.lateBefore + cost + s.cost(now-tail.due) + tail.lateAfter
}

// splice puts tasks in the place of those between two cuts.
func (m *machine) splice(s scale, from, to int, tasks []task) {
	head, tail := m.cuts[from], m.cuts[to]
	m.tasks = slices.Replace(m.tasks, from, to, tasks...)
	if grown := len(tasks) - (to - from); grown != 0 {
		old := len(m.cuts)
		m.cuts = slices.Grow(m.cuts, max(0, grown))
		copy(m.cuts[to+grown:old+grown], m.cuts[to:old])
		m.cuts = m.cuts[:old+grown]
	}
	to = from + len(tasks)
	m.cuts[from].free, m.cuts[from].lateBefore = head.free, head.lateBefore
	m.cuts[to].due, m.cuts[to].lateAfter = tail.due, tail.lateAfter
	for i := from; i < len(m.tasks); i++ {
		t, before, after := &m.tasks[i], &m.cuts[i], &m.cuts[i+1]
		after.free = min(max(before.free, t.earliest), t.latest) + t.length
		after.lateBefore = before.lateBefore + s.cost(before.free-t.latest)
	}
	for i := to - 1; i >= 0; i-- {
		t, before, after := &m.tasks[i], &m.cuts[i], &m.cuts[i+1]
		before.due = max(min(after.due-t.length, t.latest), t.earliest)
		before.lateAfter = after.lateAfter + s.cost(t.earliest+t.length-after.due)
	}
}

// cutAt returns the last cut whose head has ended by the given time, or one near it.
func (m *machine) cutAt(time int64) int {
	at := 0
	for size := len(m.cuts); size > 1; size -= size / 2 {
		if m.cuts[at+size/2].free <= time {
			at += size / 2
		}
	}
	return at
}

// lateTask returns the task that pays the given unit of the machine's lateness.
func (m *machine) lateTask(unit int64) int {
	return sort.Search(len(m.tasks), func(i int) bool { return m.cuts[i+1].lateBefore > unit })
}
