package search

import (
	"context"
	"slices"

	"github.com/machmin/machmin/sim"
)

// focusOnPools spends half the budget against each kind of pool alone, if the policy has
// two or three, and adds the finds to the starts. One chain seldom finds an instance that is
// hard for two pools. Their needs add up, so a join of the separate finds is hard for all.
func (s *search) focusOnPools(
	ctx context.Context, e evaluator, starts []*candidate, budget int64,
) (more []*candidate, left int64, err error) {
	names := workingPools(starts)
	if len(names) < 2 || len(names) > 3 {
		return starts, budget, nil
	}
	part := budget / int64(2*len(names))
	var joined []sim.Job
	for _, name := range names {
		focused := e
		focused.focus, budget = name, budget-part
		found, err := s.explore(ctx, focused, part)
		if err == nil {
			found, err = focused.shrink(ctx, found, 0)
		}
		if err != nil {
			return starts, budget, err
		}
		joins := [][]sim.Job{found.jobs}
		if joined != nil {
			joins = append(joins, e.join(joined, found.jobs), e.join(found.jobs, joined))
		}
		measured, err := e.evaluateAll(ctx, joins)
		if starts = append(starts, measured...); err != nil {
			return starts, budget, err
		}
		if best := strongest(measured); best != nil {
			joined = best.jobs
		}
	}
	return starts, budget, nil
}

// workingPools names the kinds of pool that hand no job on.
func workingPools(candidates []*candidate) []string {
	var names, routers []string
	for _, c := range candidates {
		for _, pool := range c.run.Pools {
			names = append(names, pool.Plan.Name)
			if pool.Parent >= 0 {
				routers = append(routers, c.run.Pools[pool.Parent].Plan.Name)
			}
		}
	}
	slices.Sort(names)
	return slices.DeleteFunc(slices.Compact(names), func(name string) bool { return name == "" || slices.Contains(routers, name) })
}

// focusedScore counts the machines of the pools with one name. It only guides the search, so it may be rough.
func (c *candidate) focusedScore(ctx context.Context, name string) (int64, error) {
	var machines int
	for _, pool := range c.run.Pools {
		switch {
		case pool.Plan.Name != name:
		case pool.Plan.Sizing != sim.Fixed || c.figures.Needed == nil:
			machines += pool.Opened
		default:
			enough, _, err := c.replayAtNeed(ctx, pool)
			if err != nil {
				return 0, err
			}
			if enough != nil {
				machines += enough.Opened
			}
		}
	}
	return oneMachine * min(int64(machines), mostMachines), nil
}
