package search

import (
	"context"
	"math/bits"
	"math/rand/v2"
	"slices"
)

// A chain is one annealer. It has its own random source, so it does not matter when it runs.
type chain struct {
	judge         judge
	mover         mover
	lens          lens
	heat          int64 // the mean loss of energy that it accepts at the start of a round
	jobCost       int64
	current, best *candidate
}

func (s *search) newChain(j judge, start *candidate) *chain {
	return &chain{
		judge: j, current: start, best: start,
		mover:   mover{j.space, rand.New(rand.NewPCG(s.random.Uint64(), s.random.Uint64()))},
		lens:    lens(s.random.IntN(int(lensCount))),
		heat:    machine >> (3 + s.random.IntN(5)),
		jobCost: machine >> (2 + s.random.IntN(3)) / int64(j.maxJobs),
	}
}

// anneal tries that many instances while it cools.
func (c *chain) anneal(ctx context.Context, budget int64, count func()) error {
	energy, err := c.energy(ctx, c.current)
	for left := budget; left > 0 && err == nil; left-- {
		count()
		least := energy - c.exponential(1+c.heat*left/budget)
		var next *candidate
		if next, err = c.propose(ctx); next == nil || next.rank+machine <= least {
			continue
		}
		var nextEnergy int64
		if nextEnergy, err = c.energy(ctx, next); nextEnergy >= least {
			c.current, energy = next, nextEnergy
		}
		c.best = strongest([]*candidate{c.best, next})
	}
	return err
}

func (c *chain) energy(ctx context.Context, of *candidate) (int64, error) {
	promise, err := c.lens.promise(ctx, of, c.judge.focus)
	return of.rank + promise*3/4 - c.jobCost*int64(len(of.jobs)), err
}

// exponential draws from nearly an exponential distribution, whose odds halve with each step of scale.
func (c *chain) exponential(scale int64) int64 {
	random := c.mover.random
	return scale*int64(bits.TrailingZeros64(random.Uint64())) + random.Int64N(scale)
}

// propose measures a neighbour. Hard instances lie at the edge of what fits, where
// most moves overload the machines, so it eases a job nearby and tries again.
func (c *chain) propose(ctx context.Context) (*candidate, error) {
	const repairs = 2
	jobs := c.mover.neighbour(c.current.jobs)
	for try := 0; try <= repairs && c.judge.admits(jobs) && !slices.Equal(jobs, c.current.jobs); try++ {
		instance := newInstance(jobs)
		solution, err := instance.Preemptive(ctx)
		if err != nil {
			return nil, err
		}
		if solution.Machines <= c.judge.optimum {
			return c.judge.measure(ctx, instance)
		}
		jobs = c.mover.relieve(jobs, c.current.jobs)
	}
	return nil, context.Cause(ctx)
}
