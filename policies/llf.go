package policies

import (
	"github.com/machmin/machmin/internal/minheap"
	"github.com/machmin/machmin/sim"
)

// LLF runs the jobs with the least laxity, deciding at whole ticks (Section 2).
// Jobs tied in laxity take turns, so the code here may act at every tick. It
// serves the runs that sim.Pool.DelegateLLF declines; the engine does all others in closed form.
func LLF(pool *sim.Pool) sim.Policy {
	if pool.DelegateLLF() {
		return sim.DecideFunc(func() {})
	}
	return &llf{dispatcher{pool: pool, drift: 1}}
}

// llf scores a job by its latest start, which is its laxity plus the time.
type llf struct{ dispatcher }

func (l *llf) Release(batch []sim.Task) {
	for _, task := range batch {
		l.enqueue(task.ID, task.Deadline-task.Processing)
	}
}

func (l *llf) Decide() {
	l.settle()
	for _, id := range l.stopped { // an overhead lowers the laxity, but only for the next decision
		l.waiting.Set(id, minheap.Key{Major: l.pool.Now() + l.pool.Laxity(id), Minor: l.waiting.Key(id).Minor})
	}
	if l.waiting.Len() == 0 || l.running.Len() == 0 {
		return
	}
	_, first := l.waiting.Min()
	_, last := l.lastRunning()
	overtakes := l.pool.Now() + first.Major - last.Major
	if last.Minor < first.Minor {
		overtakes++
	}
	l.pool.WakeAt(max(overtakes, l.pool.Now()+1))
}
