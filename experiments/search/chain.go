package search

import (
	"context"
	"math/bits"
	"math/rand/v2"
	"slices"
)

// A chain is one run of simulated annealing. It has its own random source, so the order in which chains run does not matter.
type chain struct {
	evaluator     evaluator
	mover         mover
	tieBreak      tieBreak
	temperature   int64 // the mean loss of energy that it accepts at the start of a round
	jobCost       int64
	current, best *candidate
}

func (s *search) newChain(e evaluator, start *candidate) *chain {
	return &chain{
		evaluator: e, current: start, best: start,
		mover:       mover{e.space, rand.New(rand.NewPCG(s.random.Uint64(), s.random.Uint64()))},
		tieBreak:    tieBreak(s.random.IntN(int(tieBreakCount))),
		temperature: oneMachine >> (3 + s.random.IntN(5)),
		jobCost:     oneMachine >> (2 + s.random.IntN(3)) / int64(e.maxJobs),
	}
}

// anneal tries that many instances while it cools.
func (c *chain) anneal(ctx context.Context, budget int64, count func()) error {
	if len(c.evaluator.seeds) > 1 { // its score may be from other seeds
		again, err := c.evaluator.evaluate(ctx, c.current.jobs)
		if again == nil {
			return err
		}
		c.current, c.best = again, again
	}
	energy, err := c.energy(ctx, c.current)
	for left := budget; left > 0 && err == nil; left-- {
		count()
		least := energy - c.exponential(1+c.temperature*left/budget)
		var next *candidate
		if next, err = c.propose(ctx); next == nil || next.score+oneMachine <= least {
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
	score, err := c.tieBreak.score(ctx, of, c.evaluator.focus)
	return of.score + score*3/4 - c.jobCost*int64(len(of.jobs)), err
}

// exponential draws from nearly an exponential distribution: the probability halves with each multiple of scale.
func (c *chain) exponential(scale int64) int64 {
	random := c.mover.random
	return scale*int64(bits.TrailingZeros64(random.Uint64())) + random.Int64N(scale)
}

// propose measures a neighbour. Most moves on a hard instance raise its optimum
// too far. It then eases a job nearby and tries again.
func (c *chain) propose(ctx context.Context) (*candidate, error) {
	const repairs = 2
	jobs := c.mover.neighbour(c.current.jobs)
	for try := 0; try <= repairs && c.evaluator.admits(jobs) && !slices.Equal(jobs, c.current.jobs); try++ {
		instance := newInstance(jobs)
		solution, err := instance.Preemptive(ctx)
		if err != nil {
			return nil, err
		}
		if solution.Machines <= c.evaluator.optimum {
			return c.evaluator.measure(ctx, instance)
		}
		jobs = c.mover.relieve(jobs, c.current.jobs)
	}
	return nil, context.Cause(ctx)
}
