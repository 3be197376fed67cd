package shrink

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/workloads"
)

// ErrNoFailure is the error for jobs on which the policy misses nothing and keeps its bound.
var ErrNoFailure = errors.New("it misses no deadline and passes no bound, so there is nothing to shrink")

// trySteps is the budget for the non-preemptive optimum of a try.
const trySteps = 100_000

// Failure shrinks jobs on which a policy misses a deadline, or else passes its bound. The result fails in the same way,
// lies in each class that the jobs lie in, and needs no more machines than they do. A told policy is told
// the optimum of each try. If the error comes while it shrinks, as when ctx ends, the simplest jobs so far come with it.
func Failure(ctx context.Context, instance *experiments.Instance, policy policies.Choice,
	options experiments.MeasureOptions,
) ([]sim.Job, error) {
	options.Settings = options.Settings.Ending()
	first, err := experiments.Measure(ctx, instance, policy, options)
	if err != nil {
		return nil, err
	}
	if !first.Fails() {
		return nil, ErrNoFailure
	}
	f := failure{policy: policy, options: options, misses: first.Missed > 0}

	// Dropping jobs keeps every class and raises no optimum, so on a large input neither need be checked.
	fewer, err := Jobs(instance.Jobs(), 0, func(jobs []sim.Job) (bool, error) { return f.shows(ctx, newTry(jobs)) })
	if err != nil {
		return fewer, err
	}
	f.classes = slices.DeleteFunc(sim.Classes(), func(class sim.Class) bool { return f.breaks(class, instance.Jobs()) })
	if f.most, err = f.allowed(ctx, instance, newTry(fewer)); err != nil {
		return fewer, err
	}
	count := int64(len(fewer))
	return Jobs(fewer, Thorough+min(200*count*count, 50*Thorough), func(jobs []sim.Job) (bool, error) {
		if slices.ContainsFunc(f.classes, func(class sim.Class) bool { return f.breaks(class, jobs) }) {
			return false, nil
		}
		try := newTry(jobs)
		if fits, err := f.fits(ctx, try); !fits {
			return false, err
		}
		return f.shows(ctx, try)
	})
}

func newTry(jobs []sim.Job) *experiments.Instance {
	return experiments.NewInstance(jobs, experiments.InstanceOptions{Steps: trySteps})
}

// A failure is what the shrunk jobs must keep.
type failure struct {
	policy  policies.Choice
	options experiments.MeasureOptions
	misses  bool
	classes []sim.Class
	most    optima
}

// optima are machines with preemption and, for a non-preemptive policy, without.
type optima struct{ preemptive, nonPreemptive int }

func (f failure) breaks(class sim.Class, jobs []sim.Job) bool {
	return len(workloads.Outside(class, f.policy.Alpha(), jobs)) > 0
}

func (f failure) shows(ctx context.Context, try *experiments.Instance) (bool, error) {
	m, err := experiments.Measure(ctx, try, f.policy, f.options)
	if err != nil {
		return false, err
	}
	return m.Missed > 0 || !f.misses && m.Fails(), context.Cause(ctx)
}

// allowed is the greatest optimum that a try may have: at most that of all the jobs. If the fewer jobs fit on the
// policy's machines, so must every try, since a miss that no schedule could avoid shows nothing.
func (f failure) allowed(ctx context.Context, all, fewer *experiments.Instance) (most optima, err error) {
	ofAll, allErr := all.Preemptive(ctx)
	ofFewer, fewerErr := fewer.Preemptive(ctx)
	if err := cmp.Or(allErr, fewerErr); err != nil {
		return most, err
	}
	most.preemptive = max(ofFewer.Machines, min(ofAll.Machines, cmp.Or(f.options.Machines, ofAll.Machines)))
	if !f.policy.Entry().NonPreemptive {
		return most, nil
	}
	bracket, err := fewer.NonPreemptive(ctx)
	if err != nil {
		return most, err
	}
	return optima{most.preemptive, max(most.preemptive, bracket.Lower)}, nil
}

// fits reports whether the jobs are proved to need no more than most.
func (f failure) fits(ctx context.Context, try *experiments.Instance) (bool, error) {
	solution, err := try.Preemptive(ctx)
	if err != nil || solution.Machines > f.most.preemptive {
		return false, err
	}
	if !f.policy.Entry().NonPreemptive {
		return true, nil
	}
	bracket, err := try.NonPreemptive(ctx)
	return err == nil && bracket.Exact() && bracket.Upper <= f.most.nonPreemptive, err
}
