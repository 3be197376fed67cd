package bracket

import (
	"cmp"
	"math"
	"slices"

	"github.com/machmin/machmin/optimum/internal/binpack"
	"github.com/machmin/machmin/optimum/internal/dispatch"
	"github.com/machmin/machmin/optimum/internal/lagrange"
	"github.com/machmin/machmin/optimum/internal/solve"
	"github.com/machmin/machmin/optimum/internal/timesort"
	"github.com/machmin/machmin/sim"
)

// An attempt tries to fit one part on a number of machines. It begins with the best draft
// of the list rules, which in a long instance is overloaded in a few places only. In a region
// of time around each, it looks for new starts that fit in with the rest, or for a proof
// that the region's jobs do not fit even on their own.
type attempt struct {
	*part
	meter    *solve.Meter
	machines int

	draft       []int64
	draftStarts []timesort.Entry    // the first draft's starts in order, to measure regions in jobs
	overloads   []dispatch.Overload // those that are left, the highest last
	repaired    []sim.Interval      // sorted and disjoint
	whole       *portfolio
	diver       *lagrange.Search
	dived       bool
	subproblems map[query]subproblem // those asked about the last overload
}

// fewForced is so few forced jobs that repairing them costs less than another draft.
const fewForced = 16

func (p *part) attempt(meter *solve.Meter, machines int) *attempt {
	if a := p.attempts[machines]; a != nil {
		return a
	}
	a := &attempt{part: p, meter: meter, machines: machines, draft: slices.Clone(p.starts)}
	fewest := math.MaxInt
	for _, rule := range p.rules {
		if fewest <= fewForced || !meter.Spend(8*len(p.jobs)) {
			break
		}
		if starts, forced := rule(meter, machines, fewest-1); forced < fewest {
			a.draft, fewest = starts, forced
		}
	}
	a.whole = newPortfolio(meter, p.jobs, a.draft, machines)
	if p.attempts == nil {
		p.attempts = map[int]*attempt{}
	}
	p.attempts[machines] = a
	return a
}

// narrowest is the number of jobs on either side of an overload in its first region.
func (a *attempt) narrowest() int { return 16 + 3*a.machines }

// advance spends the steps of one round. Later rounds allow wider regions and more steps in each.
func (a *attempt) advance(round int) solve.Outcome {
	if len(a.jobs) <= 4*a.narrowest() || binpack.Applies(a.jobs) {
		return a.tryWhole(round)
	}
	if a.draftStarts == nil {
		// A rule that ran backwards can leave the machines full far from any overload,
		// and then a region has no room to work with.
		dispatch.Hasten(a.jobs, a.draft, a.machines)
		a.adopt(a.draft)
	}
	before := a.meter.Left()
	outcome := a.repairAll(round)
	if outcome == solve.Undecided && !a.dived {
		a.meter.Within((before-a.meter.Left())*2, func() { outcome = a.dive() })
	}
	return outcome
}

// dive makes a second draft, from the Lagrangian relaxation of the whole part. Local repairs
// cannot fix a draft whose fault lies far off: a long job placed badly, or time wasted early.
func (a *attempt) dive() solve.Outcome {
	if a.diver == nil {
		if a.meter.Left() < 256*int64(len(a.jobs)) {
			return solve.Undecided
		}
		a.diver = lagrange.NewSearch(a.meter, a.jobs, a.draft, a.machines)
	}
	if a.diver.Refutes() {
		return solve.Infeasible
	}
	if draft := a.diver.Dive(); draft != nil {
		a.diver, a.dived = nil, true
		a.adopt(draft)
	}
	return solve.Undecided
}

func (a *attempt) adopt(draft []int64) {
	a.draft, a.repaired, a.subproblems = draft, nil, map[query]subproblem{}
	a.draftStarts, a.overloads = dispatch.ByTime(draft), dispatch.Overloads(a.jobs, draft, a.machines)
	slices.SortStableFunc(a.overloads, func(x, y dispatch.Overload) int { return cmp.Compare(x.Peak, y.Peak) })
}

// repairAll takes the highest overloads first, which are the likeliest to end the attempt.
func (a *attempt) repairAll(round int) solve.Outcome {
	for ; len(a.overloads) > 0; a.overloads = a.overloads[:len(a.overloads)-1] {
		if outcome := a.repair(a.overloads[len(a.overloads)-1].Interval, round); outcome != solve.Feasible || a.upper <= a.machines {
			return outcome
		}
		clear(a.subproblems)
	}
	a.offer(a.draft)
	return solve.Feasible
}

func (a *attempt) tryWhole(round int) solve.Outcome {
	if a.whole.advance(round) == solve.Feasible {
		a.offer(a.whole.starts)
	}
	return a.whole.outcome
}

// repair works on one overload, in regions that double.
func (a *attempt) repair(overload sim.Interval, round int) solve.Outcome {
	at, _ := slices.BinarySearchFunc(a.repaired, overload.End, func(m sim.Interval, t int64) int { return cmp.Compare(m.End, t) })
	if at < len(a.repaired) && a.repaired[at].Start <= overload.Start {
		return solve.Feasible
	}
	for level := 0; level < 2+round && !a.meter.Exhausted(); level++ {
		region, jobs := a.regionAround(overload, a.narrowest()<<level)
		if 2*jobs >= len(a.jobs) {
			return a.tryWhole(round)
		}
		if a.ask(query{region, true}, round) == solve.Feasible {
			return solve.Feasible
		}
		if a.ask(query{region, false}, round) == solve.Infeasible {
			return solve.Infeasible
		}
	}
	return solve.Undecided
}

// regionAround extends an overload by reach starts of the draft on either side.
func (a *attempt) regionAround(overload sim.Interval, reach int) (region sim.Interval, jobs int) {
	place := func(time int64) int {
		at, _ := slices.BinarySearchFunc(a.draftStarts, time, func(e timesort.Entry, t int64) int { return cmp.Compare(e.Time, t) })
		return at
	}
	first, last := max(0, place(overload.Start)-reach), min(len(a.draftStarts), place(overload.End)+reach)
	region = sim.Interval{End: sim.MaxTime}
	if first > 0 {
		region.Start = a.draftStarts[first].Time
	}
	if last < len(a.draftStarts) {
		region.End = a.draftStarts[last].Time
	}
	return region, last - first
}
