package policies

import (
	"math/big"

	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

func halfEntry() Entry {
	return Entry{
		Name: "common-deadline-np-half", Class: sim.CommonDeadline, NonPreemptive: true, Theorem: proofOf("common-deadline-np-half"),
		Summary: "longest first on ⌈9m/5⌉; none waits past D − 2p",
		Told:    func(_ spec.Values, m int) sim.Plan { return longestFirst(ceilTimes(big.NewRat(9, 5), m)) },
		Formula: "3.8", Bound: fixedBound("3.8"),

		// Double tells it the preemptive optimum, and with preemption a machine may hold nearly three extra jobs, not two.
		boundInPhases: "4.8",
	}
}

// longestFirst starts the longest waiting job while fewer than least run, or
// if it needs half of the time that is left. Each job counts from its own deadline.
func longestFirst(least int) sim.Plan {
	return sim.Plan{Name: "longest first", Sizing: sim.OnDemand, NonPreemptive: true, Rule: func(pool *sim.Pool) sim.Policy {
		return &halfLeft{dispatcher{pool: pool}, least}
	}}
}

type halfLeft struct {
	dispatcher
	least int
}

func (h *halfLeft) Release(batch []sim.Task) {
	for _, task := range batch {
		h.enqueue(task.ID, task.Deadline-2*task.Processing)
	}
}

func (h *halfLeft) Decide() {
	for h.waiting.Len() > 0 {
		longest, latest := h.waiting.Min()
		if latest.Major > h.pool.Now() && h.pool.Machines()-h.pool.Idle() >= h.least {
			h.pool.WakeAt(latest.Major)
			return
		}
		h.waiting.Remove(longest)
		startOnDemand(h.pool, longest)
	}
}
