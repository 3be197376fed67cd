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
	// oneMachine is the score for each machine that an instance forces.
	oneMachine = 1 << 16
	// Breaking the bound outweighs all else. Next comes missing a deadline on any number of machines.
	violation    = oneMachine << 40
	neverEnough  = oneMachine << 39
	mostMachines = 1 << 38
)

// A candidate is an instance of the space, measured.
type candidate struct {
	jobs    []sim.Job
	figures experiments.Figures
	run     *sim.Result
	engine  sim.Settings // of the run
	seed    uint64       // of the figures and the run: the one on which a randomized policy did worst
	// score is oneMachine for each machine forced. fitness is a little less for each job, so that smaller instances win ties.
	score, fitness int64
}

// A refutation unwinds the search from wherever it met a counterexample.
type refutation struct{ *candidate }

func (refutation) Error() string { return "a counterexample was found" }

// strongest returns the first of the greatest fitness, or nil if there are none.
func strongest(candidates []*candidate) *candidate {
	var best *candidate
	for _, c := range candidates {
		if c != nil && (best == nil || c.fitness > best.fitness) {
			best = c
		}
	}
	return best
}

// An evaluator measures one policy on the instances of one space.
type evaluator struct {
	space
	policy   policies.Choice
	settings experiments.Settings
	focus    string // if set, only the machines of the pools with this name count
	// seeds are those on which a randomized policy is scored, by its mean. Any other policy has one.
	seeds []uint64
	// refute makes a counterexample end the work, as the error refutation.
	refute bool
	// missesOnly says that no number of machines that the policy opens would be a counterexample.
	missesOnly bool
}

func newInstance(jobs []sim.Job) *experiments.Instance {
	return experiments.NewInstance(jobs, experiments.InstanceOptions{Steps: exactSteps})
}

// evaluate returns nil for jobs outside the space.
func (e evaluator) evaluate(ctx context.Context, jobs []sim.Job) (*candidate, error) {
	if !e.admits(jobs) {
		return nil, context.Cause(ctx)
	}
	return e.measure(ctx, newInstance(jobs))
}

// evaluateAll leaves out the instances that are outside the space.
func (e evaluator) evaluateAll(ctx context.Context, instances [][]sim.Job) ([]*candidate, error) {
	var inside []*candidate
	for _, jobs := range instances {
		c, err := e.evaluate(ctx, jobs)
		if err != nil {
			return inside, err
		}
		if c != nil {
			inside = append(inside, c)
		}
	}
	return inside, nil
}

// bracket bounds the optimum that the policy is measured against. It skips the
// non-preemptive solver if the preemptive optimum is already too high.
func (e evaluator) bracket(ctx context.Context, instance *experiments.Instance) (lower, upper int, err error) {
	solution, err := instance.Preemptive(ctx)
	if err != nil {
		return 0, 0, err
	}
	if !e.policy.Entry().NonPreemptive {
		return solution.Machines, solution.Machines, nil
	}
	if solution.Machines > e.optimum {
		return solution.Machines, len(instance.Jobs()), nil
	}
	bracket, err := instance.NonPreemptive(ctx)
	if err != nil {
		return 0, 0, err
	}
	return bracket.Lower, bracket.Upper, nil
}

// measure returns nil unless the optimum is proved to be that of the space.
func (e evaluator) measure(ctx context.Context, instance *experiments.Instance) (*candidate, error) {
	if lower, upper, err := e.bracket(ctx, instance); err != nil || lower != e.optimum || upper != e.optimum {
		return nil, errors.Join(err, context.Cause(ctx))
	}
	var worst *candidate
	var sum int64
	for _, seed := range e.seeds {
		c, err := e.measureSeed(ctx, instance, seed)
		if err != nil {
			return nil, err
		}
		if e.refute && c.figures.Fails() {
			return nil, refutation{c}
		}
		if sum += c.score; worst == nil || c.score+c.bonus() > worst.score+worst.bonus() {
			worst = c
		}
	}
	worst.score = sum/int64(len(e.seeds)) + worst.bonus()
	worst.fitness = worst.score - int64(len(worst.jobs))*(oneMachine-1)/int64(e.maxJobs*len(e.seeds))
	return worst, nil
}

// measureSeed scores the machines of one run.
func (e evaluator) measureSeed(ctx context.Context, instance *experiments.Instance, seed uint64) (*candidate, error) {
	m, err := experiments.Measure(ctx, instance, e.policy.WithSeed(seed), experiments.MeasureOptions{
		Settings: e.settings,
		Sim:      sim.Options{RecordCompletions: true, RecordUsage: true, RecordPoolJobs: true},
	})
	if err != nil {
		return nil, inInstance(instance.Jobs(), err)
	}
	c := &candidate{jobs: instance.Jobs(), figures: m.Figures, run: m.Run, seed: seed, engine: e.settings.Engine}
	switch {
	case e.focus != "":
		c.score, err = c.focusedScore(ctx, e.focus)
	case m.Needed != nil:
		c.score = oneMachine * int64(*m.Needed)
	case !e.missesOnly:
		c.score = oneMachine * min(int64(m.Opened), mostMachines)
	}
	return c, err
}

func (c *candidate) bonus() int64 {
	switch {
	case c.figures.Verdict == experiments.Violated:
		return violation
	case c.figures.Ratio == nil:
		return neverEnough
	}
	return 0
}
