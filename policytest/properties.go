package policytest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
)

// A Property is one thing that Check requires of a policy.
type Property string

// The properties.
const (
	// Legal: it neither panics nor is refused by the engine, and the checker accepts its schedule.
	Legal Property = "makes only legal moves"
	// Deterministic: two runs on the same jobs give the same schedule.
	Deterministic Property = "is deterministic"
	// TickInvariant: letting it decide at every tick changes no completion and no count.
	TickInvariant Property = "behaves the same with --every-tick"
	// Causal: the jobs released after some time change nothing before it, for the same told optimum.
	Causal Property = "ignores the future"
	// Bounded: if it claims a bound, the verdict holds.
	Bounded Property = "keeps its bound"
)

// optimumSteps is ample for the small instances of the kit.
const optimumSteps = 200_000

// examine returns the first failure on these jobs, or nil.
func examine(policy policies.Choice, jobs []sim.Job) *Counterexample {
	failure := func(property Property, cause error) *Counterexample {
		return &Counterexample{policy.String(), property, cause.Error(), jobs}
	}
	if policy.IsWhole() {
		if property, err := examineWhole(policy, jobs); err != nil {
			return failure(property, err)
		}
		return nil
	}
	instance := experiments.NewInstance(jobs, experiments.InstanceOptions{Steps: optimumSteps})
	m, err := experiments.Measure(context.Background(), instance, policy, experiments.MeasureOptions{})
	if errors.Is(err, experiments.ErrNotDeterministic) {
		return failure(Deterministic, errors.Unwrap(err))
	} else if err != nil {
		return failure(Legal, errors.Unwrap(err))
	}
	sizes := []int{*m.OptimumUpper}
	if policy.IsRule() {
		sizes = []int{m.Opened, max(m.Opened-1, 1), 1} // too few machines reach the code for misses
	}
	for _, size := range slices.Compact(sizes) {
		if property, err := examinePlan(policy.Plan(size), jobs); err != nil {
			if policy.IsRule() {
				err = fmt.Errorf("with --machines %d, %w", size, err)
			}
			return failure(property, err)
		}
	}
	if m.Verdict == experiments.Violated {
		return failure(Bounded, fmt.Errorf("it opens %d machines and misses %d jobs, at optimum %d and bound %.4g%s",
			m.Opened, m.Missed, *cmp.Or(m.PreemptiveOptimum, m.OptimumUpper), *m.Bound, experiments.FormatConstant(m.BoundConstant)))
	}
	return nil
}

func examinePlan(plan sim.Plan, jobs []sim.Job) (Property, error) {
	recorded := sim.Options{RecordCompletions: true, RecordSchedule: true}
	cut := jobs[len(jobs)/2].Release
	runs := make([]*sim.Result, 5)
	for i, variant := range []struct {
		source  sim.Source
		options sim.Options
	}{
		{sim.List(jobs), recorded},
		{sim.List(jobs), recorded},
		{sim.List(jobs), sim.Options{RecordCompletions: true}},
		{sim.List(jobs), sim.Options{RecordCompletions: true, EveryTick: true}},
		{until{sim.List(jobs), cut}, recorded},
	} {
		var err error
		if runs[i], err = sim.Run(context.Background(), plan, variant.source, variant.options); err != nil {
			return Legal, err
		}
	}
	first, again, skipping, ticking, early := runs[0], runs[1], runs[2], runs[3], runs[4]
	if len(first.Misses) == 0 {
		if err := first.Schedule.Check(jobs, !plan.NonPreemptive); err != nil {
			return Legal, err
		}
	}
	if !slices.Equal(first.Schedule, again.Schedule) || first.Opened != again.Opened {
		return Deterministic, errors.New("two runs differ; look for a map's order, shared state, or a random source other than Pool.Random")
	}
	if err := errors.Join(sameOutcome(skipping, ticking), sameOutcome(first, skipping)); err != nil {
		return TickInvariant, fmt.Errorf("%w; ask for a wake-up at each time that the policy would change its mind", err)
	}
	if !slices.Equal(workThrough(first.Schedule, cut), workThrough(early.Schedule, cut)) {
		return Causal, fmt.Errorf("the schedule up to time %d depends on later jobs", cut)
	}
	return "", nil
}

func sameOutcome(a, b *sim.Result) error {
	for id := range a.Completions {
		if a.Completions[id] != b.Completions[id] {
			return fmt.Errorf("job %d %s in one run and %s in the other", id, fate(a.Completions[id]), fate(b.Completions[id]))
		}
	}
	counts := func(r *sim.Result) string {
		return fmt.Sprintf("opened %d, peak %d, preemptions %v, misses %v", r.Opened, r.Peak, r.Preemptions, r.Misses)
	}
	if counts(a) != counts(b) {
		return fmt.Errorf("one run has %s, and the other %s", counts(a), counts(b))
	}
	return nil
}

func fate(completion int64) string {
	if completion == 0 {
		return "is missed"
	}
	return fmt.Sprintf("completes at %d", completion)
}

// workThrough is which job runs when, up to and with the tick from last. Machine numbers depend on later pools, and are left out.
func workThrough(schedule sim.Schedule, last int64) (work sim.Schedule) {
	for _, slice := range schedule {
		if slice.Start <= last {
			work = append(work, sim.Slice{Job: slice.Job, Start: slice.Start, End: min(slice.End, last+1)})
		}
	}
	return work
}

// until is a source that releases nothing after last.
type until struct {
	sim.Source
	last int64
}

func (u until) Next(run sim.View) (int64, bool) {
	time, ok := u.Source.Next(run)
	return time, ok && time <= u.last
}
