package policies

import (
	"github.com/machmin/machmin/internal/minheap"
	"github.com/machmin/machmin/sim"
)

// EDZL is EDF, except that jobs with no laxity left go first, by deadline among themselves.
func EDZL(pool *sim.Pool) sim.Policy { return &edzl{dispatcher: dispatcher{pool: pool}} }

type edzl struct {
	dispatcher
	latestStarts minheap.Indexed[sim.JobID] // as of when each job began to wait
}

// urgency is subtracted from the score of a job with no laxity, which puts it before every deadline.
const urgency = 2 * sim.MaxTime

func (e *edzl) Release(batch []sim.Task) {
	for _, task := range batch {
		e.enqueue(task.ID, task.Deadline)
		e.latestStarts.Set(task.ID, minheap.Key{Major: task.Deadline - task.Processing})
	}
}

func (e *edzl) Decide() {
	now := e.pool.Now()
	for e.latestStarts.Len() > 0 {
		id, latest := e.latestStarts.Min()
		if e.waiting.Has(id) {
			if latest.Major > now {
				break
			}
			key := e.waiting.Key(id)
			key.Major -= urgency
			e.waiting.Set(id, key)
		}
		e.latestStarts.Pop()
	}
	e.settle()
	for _, id := range e.stopped {
		if e.waiting.Key(id).Major > 0 { // it is not urgent yet, though an overhead may have taken its laxity
			e.latestStarts.Set(id, minheap.Key{Major: now + max(e.pool.Laxity(id), 1)})
		}
	}
	if e.waiting.Len() > 0 && e.latestStarts.Len() > 0 {
		_, latest := e.latestStarts.Min()
		e.pool.WakeAt(latest.Major)
	}
}
