package policies

import (
	"math/big"

	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

func followFirstWrapper() wrapper {
	return wrapper{
		name: "follow-first", theorem: proofOf("follow-first"), formula: "limit + the wrapped policy's bound",
		summary:   "follow, while that stays within ⌈limit·m(t)⌉ machines; other batches go to a policy with a guarantee",
		byDefault: generalEntries()[1],
		expected:  "a policy that finds its own number of machines, and is held against the preemptive optimum",
		params:    []spec.Param{spec.AtLeast("limit", "follow may open this many machines for each of m(t)", "2", 1), headroomParam()},
		wrap:      followFirstEntry,
		refuse: func(inner Entry) string {
			switch {
			case inner.Online == nil && inner.Told == nil:
				return "does not find its own number of machines"
			case !inner.HoldsAgainstPreemptive():
				return "is held against the non-preemptive optimum, while follow preempts"
			}
			return ""
		},
	}
}

// followFirstEntry adds the limit to the bound. The wrapped policy sees a subset
// of the jobs, which is in the same class and has no larger optimum.
func followFirstEntry(inner Entry) Entry {
	entry := Entry{Class: inner.Class, OnlyInClass: inner.OnlyInClass}
	plan := func(v spec.Values, m int) sim.Plan {
		return followFirst(v.Ratio("limit"), v.Ratio("headroom"), Choice{entry: inner, values: v}.Plan(m))
	}
	if inner.Told != nil {
		entry.Told = plan
	} else {
		entry.Online = func(v spec.Values) sim.Plan { return plan(v, 0) }
	}
	if inner.Bound != nil {
		entry.Formula = "limit + " + inner.Formula
		if inner.BoundConstant != 0 {
			entry.BoundConstant = inner.BoundConstant + 1 // follow's pool rounds up too
		}
		entry.Bound = func(v spec.Values, jobs int) *big.Rat {
			if bound := inner.Bound(v, jobs); bound != nil {
				return sum(v.Ratio("limit").Rat(), bound)
			}
			return nil
		}
	}
	return entry
}

func followFirst(limit, headroom spec.Ratio, fallback sim.Plan) sim.Plan {
	return sim.Plan{Name: "follow first", Sizing: sim.Online, Rule: func(pool *sim.Pool) sim.Policy {
		f := &firstFollower{pool: pool, limit: limit, released: preemptiveTracker(pool), fallbackPlan: named("fallback", fallback)}
		plan := named("follow", follow(headroom))
		plan.Rule = func(own *sim.Pool) sim.Policy {
			f.follower = newFollower(own, headroom)
			return f.follower
		}
		pool.Spawn(plan)
		return router(f.release)
	}}
}

type firstFollower struct {
	pool     *sim.Pool
	limit    spec.Ratio
	released tracker
	follower *follower

	fallbackPlan sim.Plan
	fallback     *sim.Pool // spawned at its first job
}

func (f *firstFollower) release(batch []sim.Task) {
	for _, task := range batch {
		f.released.Add(task.Job)
	}
	to := f.follower.pool
	if wanted, _ := f.follower.demand(batch, batch); wanted > to.Machines() && !f.allows(wanted) {
		if f.fallback == nil {
			f.fallback = f.pool.Spawn(f.fallbackPlan)
		}
		to = f.fallback
	}
	for _, task := range batch {
		f.pool.Hand(task.ID, to)
	}
}

// allows reports whether machines ≤ ⌈limit·m(t)⌉, which is m(t) > (machines − 1)/limit.
func (f *firstFollower) allows(machines int) bool {
	num, den := f.limit.Fraction()
	allowed, err := f.released.Exceeds(int(spec.NewRatio(den, num).Floor(int64(machines - 1))))
	if err != nil {
		failTracking(f.pool, err)
	}
	return allowed
}
