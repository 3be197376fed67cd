// Package bracket closes in on the non-preemptive optimum from both sides. It decides
// which jobs, which number of machines and which method get the next steps.
package bracket

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"

	"github.com/machmin/machmin/optimum/internal/binpack"
	"github.com/machmin/machmin/optimum/internal/dispatch"
	"github.com/machmin/machmin/optimum/internal/equalp"
	"github.com/machmin/machmin/optimum/internal/solve"
	"github.com/machmin/machmin/sim"
)

// A Search holds a proved lower bound, and a schedule for each part of an instance.
type Search struct {
	jobs  []sim.Job
	parts []*part
	open  []*part // those that may still decide the bracket
	lower int
}

// New starts a search from bounds that cost O(n log n). The jobs must be valid.
func New(jobs []sim.Job) *Search {
	s := &Search{jobs: jobs, parts: split(jobs)}
	s.open = slices.Clone(s.parts)
	for _, p := range s.parts {
		s.Raise(p.volumeBound())
	}
	return s
}

// Raise takes note of a lower bound that was proved elsewhere.
func (s *Search) Raise(lower int) { s.lower = max(s.lower, lower) }

// Lower is the best lower bound so far.
func (s *Search) Lower() int { return s.lower }

// Upper is the number of machines of Schedule.
func (s *Search) Upper() int {
	upper := 0
	for _, p := range s.parts {
		upper = max(upper, p.upper)
	}
	return upper
}

// Schedule is the best schedule so far, one slice a job in the order of the jobs.
func (s *Search) Schedule() sim.Schedule {
	starts := make([]int64, len(s.jobs))
	for _, p := range s.parts {
		for j, row := range p.rows {
			starts[row.Value] = p.origin + p.starts[j]*p.unit
		}
	}
	return dispatch.Assign(s.jobs, starts)
}

// Sketch finds a fair schedule at little cost. It needs no better lower bound, so it can
// come before a flow that is slow.
func (s *Search) Sketch(ctx context.Context) {
	free := solve.NewMeter(ctx, 0)
	s.dropSettled()
	for _, p := range s.open {
		switch {
		case p.upper <= s.lower || free.Cancelled():
		case binpack.Applies(p.jobs):
			s.Raise(binpack.LowerBound(free, p.jobs))
			p.offer(binpack.FirstFit(free, p.jobs))
			p.rules = []dispatch.Rule{} // they add nothing to first fit
		case len(s.jobs) >= slowFlow:
			s.applyRules(free, p, 1)
		}
	}
}

// slowFlow is the number of jobs from which the flow may use up a time limit.
const slowFlow = 10_000

// Tighten follows Sketch, and works until the bounds meet, the steps are spent or ctx ends.
// The methods that take polynomial time come first and cost no steps.
func (s *Search) Tighten(ctx context.Context, steps int64) {
	free := solve.NewMeter(ctx, 0)
	for _, p := range s.open {
		if p.upper > s.lower && equalp.Applies(p.jobs) {
			s.solveEqual(free, p)
		}
	}
	for _, p := range s.open {
		s.applyRules(free, p, math.MaxInt)
	}
	meter := solve.NewMeter(ctx, steps)
	for round := 0; s.dropSettled() && meter.Spend(1); round++ {
		s.playRound(meter, min(round, lastRound))
	}
}

// lastRound keeps the steps of a round from overflowing. Later ones repeat it.
const lastRound = 24

// dropSettled keeps open only the parts that need more than the lower bound, those
// with the most machines first, and reports whether there are any.
func (s *Search) dropSettled() bool {
	s.open = slices.DeleteFunc(s.open, func(p *part) bool {
		maps.DeleteFunc(p.attempts, func(machines int, _ *attempt) bool { return machines < s.lower || machines >= p.upper })
		return p.upper <= s.lower
	})
	slices.SortStableFunc(s.open, func(a, b *part) int { return cmp.Compare(b.upper, a.upper) })
	return len(s.open) > 0
}

// playRound bisects for the fewest machines that it can reach with this round's steps,
// and then refutes from below for as long as that succeeds.
func (s *Search) playRound(meter *solve.Meter, round int) {
	tried := math.MaxInt // the least count that is still undecided
	for low := s.lower; low < s.Upper() && !meter.Exhausted(); low = max(low, s.lower) {
		machines := (low + s.Upper() - 1) / 2
		if s.reach(meter, machines, round) == solve.Undecided {
			low, tried = machines+1, min(tried, machines)
		}
	}
	for s.lower < min(tried, s.Upper()) && !meter.Exhausted() {
		if s.reach(meter, s.lower, round) == solve.Undecided {
			return
		}
	}
}

// reach tries to fit every part on the machines. It stops at the first that it cannot fit,
// since the others cannot move the upper end without it.
func (s *Search) reach(meter *solve.Meter, machines, round int) solve.Outcome {
	for i, p := range s.open {
		if p.upper <= machines {
			continue
		}
		outcome := p.attempt(meter, machines).advance(round)
		if outcome == solve.Infeasible {
			s.Raise(machines + 1)
		}
		if outcome != solve.Feasible {
			s.open[0], s.open[i] = p, s.open[0]
			return outcome
		}
	}
	return solve.Feasible
}

// solveEqual finds the optimum of a part with equal processing times. That lies close to the
// flow's bound, so the search gallops up from there and then bisects. Starting at that bound also
// avoids overloads that are spread over a long time, which the barrier method is slow to prove.
func (s *Search) solveEqual(meter *solve.Meter, p *part) {
	for stride := 0; s.lower < p.upper; stride = 2*stride + 1 {
		stride = min(stride, (p.upper-s.lower)/2)
		switch starts, outcome := equalp.Fit(meter, p.jobs, s.lower+stride); outcome {
		case solve.Feasible:
			p.offer(starts)
		case solve.Infeasible:
			s.Raise(s.lower + stride + 1)
		case solve.Undecided:
			return
		}
	}
}

// applyRules finds the fewest machines for the first count list rules. The first rule gallops up
// from the lower bound. Each of the others bisects only if it can beat the best so far.
func (s *Search) applyRules(meter *solve.Meter, p *part, count int) {
	if p.upper <= s.lower {
		return
	}
	if p.rules == nil {
		p.rules = dispatch.Rules(p.jobs)
	}
	for ; p.applied < min(count, len(p.rules)); p.applied++ {
		rule := p.rules[p.applied]
		for low, tries := s.lower, 0; low < p.upper && !meter.Cancelled(); tries++ {
			machines := (low + p.upper - 1) / 2
			if p.applied == 0 {
				machines = min(machines, low+1<<min(tries, 24)/2)
			} else if tries == 0 {
				machines = p.upper - 1
			}
			if starts, forced := rule(meter, machines, 0); forced == 0 {
				p.offer(starts)
			} else {
				low = machines + 1
			}
		}
	}
}
