package search

import (
	"cmp"
	"context"

	"github.com/machmin/machmin/experiments/shrink"
	"github.com/machmin/machmin/sim"
)

// scalingEffort is enough for shrink.Jobs to try all scales of an instance, for each of its jobs.
const scalingEffort = 200

// shrink keeps each simplification that costs no machine. It returns the best so far even with an error.
func (e evaluator) shrink(ctx context.Context, found *candidate, effort int64) (*candidate, error) {
	effort = scalingEffort*int64(len(found.jobs)) + effort
	return e.shrinkWhile(ctx, found, effort/int64(len(e.seeds)), func(c *candidate) bool { return c.score >= found.score })
}

func (e evaluator) shrinkWhile(ctx context.Context, found *candidate, effort int64, holds func(*candidate) bool) (*candidate, error) {
	jobs, err := shrink.Jobs(found.jobs, effort, func(jobs []sim.Job) (bool, error) {
		c, err := e.evaluate(ctx, jobs)
		return c != nil && holds(c), err
	})
	smaller, again := e.evaluate(context.WithoutCancel(ctx), jobs)
	return cmp.Or(smaller, found), cmp.Or(err, again)
}

// shrinkCounterexample keeps a failure on the seed that showed it.
func (e evaluator) shrinkCounterexample(ctx context.Context, found *candidate) (*candidate, error) {
	e.refute, e.seeds = false, []uint64{found.seed}
	return e.shrinkWhile(ctx, found, shrink.Thorough, func(c *candidate) bool { return c.figures.Fails() })
}

// bestJoin joins best with each of the others, either way round. It returns nil unless a join forces more than best.
func (e evaluator) bestJoin(ctx context.Context, best *candidate, others []*candidate) (*candidate, error) {
	roomy := e
	roomy.maxJobs, roomy.refute = 2*e.maxJobs, false // half of a join is often idle
	var pairs [][]sim.Job
	for _, other := range others {
		pairs = append(pairs, e.join(best.jobs, other.jobs), e.join(other.jobs, best.jobs))
	}
	joins, err := roomy.evaluateAll(ctx, pairs)
	if err != nil {
		return nil, err
	}
	joined := strongest(joins)
	if joined == nil || joined.score <= best.score {
		return nil, nil
	}
	smaller, err := roomy.shrinkWhile(ctx, joined, 0, func(c *candidate) bool { return c.score >= joined.score })
	if err != nil {
		return nil, err
	}
	return e.evaluate(ctx, smaller.jobs)
}
