package policies

import (
	"math/big"

	"github.com/machmin/machmin/optimum"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

func sharedSlotEntries() []Entry {
	return []Entry{{
		Name: "equal-p-np-shared", Class: sim.EqualP, OnlyInClass: true, NonPreemptive: true, Theorem: proofOf("equal-p-np-shared"),
		Summary: "one pool: critical jobs start at release, and each slot starts 2m rounded jobs less its critical ones",
		Told:    func(_ spec.Values, m int) sim.Plan { return shareSlots(ceilTimes(whole(2), m), nil) },
		Formula: "3", Bound: constant(3),

		newTracker: newEqualPTracker,
	}, {
		Name: "equal-p-np-shared-online", Class: sim.EqualP, OnlyInClass: true, NonPreemptive: true, Theorem: proofOf("equal-p-np-shared"),
		Summary: "one pool: critical jobs start at release, and each slot starts ⌈e·ρ(t)⌉ rounded jobs less its critical ones",
		Online:  func(spec.Values) sim.Plan { return shareSlots(0, euler()) },
		Formula: "1 + 2e",
		Bound:   func(spec.Values, int) *big.Rat { return sum(whole(1), product(whole(2), euler())) },
	}}
}

// shareSlots runs critical and rounded jobs of equal length in one pool, opened on demand. A slot has
// room for perSlot jobs, or with a scale for ⌈scale·ρ⌉. The critical jobs that cover its start count against that.
func shareSlots(perSlot int, scale *big.Rat) sim.Plan {
	return sim.Plan{Name: "shared slots", Sizing: sim.OnDemand, NonPreemptive: true, Rule: func(pool *sim.Pool) sim.Policy {
		s := &sharedSlots{slotQueue: slotQueue{dispatcher: dispatcher{pool: pool}}, perSlot: perSlot}
		if scale != nil {
			s.density = optimum.NewDensityContext(pool.Context(), scale)
		}
		return s
	}}
}

type sharedSlots struct {
	slotQueue
	perSlot  int
	density  *optimum.Density // of the rounded jobs and the critical jobs' stand-ins; nil if the policy is told m
	critical int              // y(τ), for the next slot τ to start
}

func (s *sharedSlots) Release(batch []sim.Task) {
	for _, task := range batch {
		s.length = equalLength(s.pool, s.length, task)
		unit, rounded := inSlots(task.Job, s.length)
		if rounded {
			s.enqueue(task.ID, unit.Deadline)
		} else {
			startOnDemand(s.pool, task.ID)
			s.critical++
			unit.Deadline = unit.Release + 1 // its stand-in is fixed to that slot
		}
		if s.density != nil {
			s.density.Add(unit)
		}
	}
}

func (s *sharedSlots) Decide() {
	if s.atSlotStart() {
		if s.density != nil {
			s.perSlot = s.density.Machines()
		}
		s.startUpTo(s.perSlot - s.critical)
		s.critical = 0
	}
	if s.waiting.Len() > 0 || s.critical > 0 {
		s.wakeAtNextSlot()
	}
}
