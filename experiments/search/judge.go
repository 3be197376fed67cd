package search

import (
	"context"
	"errors"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
)

const (
	// exactSteps is the budget for a non-preemptive optimum. An instance that it does not settle is passed over.
	exactSteps = 100_000
	// machine is what one machine forced is worth.
	machine = 1 << 16
	// Breaking the bound, or else missing a deadline on any number of machines, outweighs all counts.
	violation    = machine << 40
	neverEnough  = machine << 39
	mostMachines = 1 << 38
)

// A candidate is an instance of the space, measured.
type candidate struct {
	jobs    []sim.Job
	figures experiments.Figures
	run     *sim.Result
	// rank is the machines forced, in units of machine. Worth also prefers fewer jobs.
	rank, worth int64
}

// strongest returns the first of the greatest worth, or nil if there are none.
func strongest(candidates []*candidate) *candidate {
	var best *candidate
	for _, c := range candidates {
		if c != nil && (best == nil || c.worth > best.worth) {
			best = c
		}
	}
	return best
}

// A judge measures one policy on the instances of one space.
type judge struct {
	space
	policy policies.Choice
	focus  string // if set, only the machines of the pools with this name count
}

func newInstance(jobs []sim.Job) *experiments.Instance {
	return experiments.NewInstance(jobs, experiments.InstanceOptions{Steps: exactSteps})
}

// evaluate returns nil for jobs outside the space.
func (j judge) evaluate(ctx context.Context, jobs []sim.Job) (*candidate, error) {
	if !j.admits(jobs) {
		return nil, context.Cause(ctx)
	}
	return j.measure(ctx, newInstance(jobs))
}

// evaluateAll leaves out the instances that are outside the space.
func (j judge) evaluateAll(ctx context.Context, instances [][]sim.Job) ([]*candidate, error) {
	var inside []*candidate
	for _, jobs := range instances {
		c, err := j.evaluate(ctx, jobs)
		if err != nil {
			return inside, err
		}
		if c != nil {
			inside = append(inside, c)
		}
	}
	return inside, nil
}

// bracket proves bounds on the optimum that counts for the policy. It spends no more on jobs that are plainly too many.
func (j judge) bracket(ctx context.Context, instance *experiments.Instance) (lower, upper int, err error) {
	solution, err := instance.Preemptive(ctx)
	if err != nil {
		return 0, 0, err
	}
	if !j.policy.Entry().NonPreemptive {
		return solution.Machines, solution.Machines, nil
	}
	if solution.Machines > j.optimum {
		return solution.Machines, len(instance.Jobs()), nil
	}
	bracket, err := instance.NonPreemptive(ctx)
	if err != nil {
		return 0, 0, err
	}
	return bracket.Lower, bracket.Upper, nil
}

// measure returns nil unless the optimum is proved to be that of the space.
func (j judge) measure(ctx context.Context, instance *experiments.Instance) (*candidate, error) {
	if lower, upper, err := j.bracket(ctx, instance); err != nil || lower != j.optimum || upper != j.optimum {
		return nil, errors.Join(err, context.Cause(ctx))
	}
	m, err := experiments.Measure(ctx, instance, j.policy, experiments.MeasureOptions{
		Sim: sim.Options{RecordCompletions: true, RecordUsage: true, RecordPoolJobs: true},
	})
	if err != nil {
		return nil, inInstance(instance.Jobs(), err)
	}
	c := &candidate{jobs: instance.Jobs(), figures: m.Figures, run: m.Run, rank: machine * min(int64(m.Opened), mostMachines)}
	if m.Needed != nil {
		c.rank = machine * int64(*m.Needed)
	}
	if j.focus != "" {
		if c.rank, err = c.focusedRank(ctx, j.focus); err != nil {
			return nil, err
		}
	}
	if m.Verdict == experiments.Violated {
		c.rank += violation
	} else if m.Ratio == nil {
		c.rank += neverEnough
	}
	c.worth = c.rank - int64(len(c.jobs))*(machine-1)/int64(j.maxJobs)
	return c, nil
}
