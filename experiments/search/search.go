// Package search looks for the instance on which a policy does worst, among
// those of one class with one optimum.
//
// Several annealers run side by side, from hard families and from random jobs.
// Between rounds the weakest give way to copies and joins of the strongest.
// Smaller searches go first, at small optima and against each pool alone.
// Every optimum is exact, and all arithmetic is on whole numbers, so a seed and
// a budget give the same find on every machine, whatever the workers. A randomized
// policy is scored by its mean over seeds that change with every round.
package search

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/shrink"
	"github.com/machmin/machmin/internal/panics"
	"github.com/machmin/machmin/sim"
)

// A Find is the worst instance that a search met, with the policy's figures on it.
type Find struct {
	// Figures are those of the run with Seed. But the Ratio of a randomized policy is the mean of Fresh.
	experiments.Figures
	// Instance has no job that can be dropped without lowering the ratio, ending the
	// failure or changing the optimum, unless the search was interrupted.
	Instance []sim.Job
	// Evaluations counts the instances tried. The starts and the shrinking come on top of the budget.
	Evaluations int64
	Interrupted bool

	Limits Limits
	// Seed is 1, or one on which a randomized policy fails.
	Seed uint64
	// Fresh is nil unless the policy is randomized.
	Fresh *Fresh
}

// Run searches until the budget is spent, or under Refute until the policy fails. If ctx ends first it
// returns the best so far, and no error. A find that violates the policy's bound beats any that does not.
func Run(ctx context.Context, options Options) (find *Find, err error) {
	if err := options.Check(); err != nil {
		return nil, err
	}
	defer func() {
		if cause := recover(); cause != nil { // in the entry's own functions: the engine catches the rest
			find, err = nil, fmt.Errorf("policy %s: %w", options.Policy, panics.Error(cause))
		}
	}()
	options.Settings = options.Settings.Ending()
	s := &search{Options: options, tried: new(atomic.Int64), random: rand.New(rand.NewPCG(options.Seed, 0))}
	given, err := s.setLimits(ctx)
	if err != nil {
		return nil, err
	}
	e := s.reseeded(evaluator{
		space: s.space(), policy: s.Policy, settings: s.Settings, refute: s.Refute, missesOnly: s.Refute && !s.hasBound(),
	}, stepSeeds)
	var best *candidate
	if err = s.admit(ctx, e, given); err == nil {
		best, err = s.explore(ctx, e, s.Budget)
	}
	if best, err = s.polish(ctx, e, best, err); err != nil && (ctx.Err() == nil || best == nil) {
		return nil, err
	}
	find = &Find{
		Figures: best.figures, Instance: best.jobs, Evaluations: s.tried.Load(), Interrupted: err != nil,
		Limits: Limits{s.MaxJobs, s.Horizon, s.moveHorizon, s.Budget}, Seed: best.seed,
	}
	if s.Policy.Entry().Randomized {
		return find, find.measureFresh(ctx, e)
	}
	return find, nil
}

// polish shrinks what the exploration ended with.
func (s *search) polish(ctx context.Context, e evaluator, best *candidate, err error) (*candidate, error) {
	if err == nil {
		e = s.reseeded(e, shrinkSeeds)
		var judged *candidate
		if judged, err = e.evaluate(ctx, best.jobs); judged != nil {
			best, err = e.shrink(ctx, judged, min(2*s.Budget, shrink.Thorough))
		}
	}
	if refuted, ok := errors.AsType[refutation](err); ok {
		return e.shrinkCounterexample(ctx, refuted.candidate)
	}
	return best, err
}

const (
	chainCount = 16
	roundCount = 10
	// survivors are the chains that go on after a round.
	survivors = 10
)

type search struct {
	Options
	moveHorizon int64
	given       []*candidate // made from Starts
	tried       *atomic.Int64
	random      *rand.Rand // used only between rounds, so that the workers do not change the result
}

// isMain tells the search that was asked for from the smaller ones that go first.
func (s *search) isMain(e evaluator) bool { return e.focus == "" && e.optimum == s.Optimum }

// explore returns the best that it met, even with an error.
func (s *search) explore(ctx context.Context, e evaluator, budget int64) (*candidate, error) {
	starts, err := s.starts(ctx, e)
	if s.isMain(e) {
		starts = slices.Concat(s.given, starts)
	}
	if err == nil && s.isMain(e) && s.Refute { // most false claims fall at once, so the smaller searches wait
		var quick *candidate
		if quick, err = s.evolve(ctx, e, starts, budget/10); err == nil {
			starts, budget = append(starts, quick), budget-budget/10
		}
	}
	if err == nil && s.isMain(e) {
		starts, budget, err = s.searchSmallOptima(ctx, e, starts, budget)
	}
	if err == nil && e.focus == "" {
		starts, budget, err = s.focusOnPools(ctx, e, starts, budget)
	}
	if err != nil {
		return strongest(starts), err
	}
	return s.evolve(ctx, e, starts, budget)
}

// evolve runs the chains, from the starts that are short enough for them.
func (s *search) evolve(ctx context.Context, e evaluator, starts []*candidate, budget int64) (*candidate, error) {
	best, near := strongest(starts), e
	near.horizon = s.moveHorizon
	short := slices.DeleteFunc(slices.Clone(starts), func(c *candidate) bool { return !near.admits(c.jobs) })
	chains, err := s.firstChains(ctx, near, short)
	for round := int64(0); round < roundCount && err == nil; round++ {
		if err = s.anneal(ctx, chains, share(budget, round, roundCount)); err == nil && s.Policy.Entry().Randomized {
			best, err = s.judge(ctx, e, chains, best)
		}
		slices.SortStableFunc(chains, func(a, b *chain) int { return cmp.Compare(b.best.fitness, a.best.fitness) })
		if best = strongest([]*candidate{best, chains[0].best}); err == nil && round < roundCount-1 {
			err = s.renew(ctx, near, chains, best)
		}
	}
	return best, err
}

// share is the i-th of n nearly equal parts of total.
func share(total, i, n int64) int64 { return (total + n - 1 - i) / n }

// anneal gives the chains equal parts of the budget. Of several errors it
// returns that of the first chain, so no chain's error cuts another short.
func (s *search) anneal(ctx context.Context, chains []*chain, budget int64) error {
	var group errgroup.Group
	group.SetLimit(cmp.Or(s.Workers, runtime.GOMAXPROCS(0)))
	faults := make([]error, len(chains))
	for i, c := range chains {
		group.Go(func() error {
			faults[i] = c.anneal(ctx, share(budget, int64(i), int64(len(chains))), s.count)
			return nil
		})
	}
	return cmp.Or(group.Wait(), cmp.Or(faults...))
}

func (s *search) count() {
	if tried := s.tried.Add(1); s.Progress != nil && tried%256 == 0 {
		s.Progress(tried, s.Budget)
	}
}

// renew restarts the chains that did not survive, which stand last: from a join
// that beats all so far, else from a copy of one of the strongest.
func (s *search) renew(ctx context.Context, e evaluator, chains []*chain, best *candidate) error {
	if !e.admits(best.jobs) {
		best = chains[0].best
	}
	leaders := []*candidate{best}
	for _, c := range chains[:survivors] {
		leaders = append(leaders, c.best)
	}
	joined, err := e.bestJoin(ctx, best, leaders)
	if err != nil {
		return err
	}
	for i := survivors; i < len(chains); i++ {
		start := leaders[s.random.IntN(len(leaders)/2)]
		if joined != nil && i%2 == 0 {
			start = joined
		}
		chains[i] = s.newChain(e, start)
	}
	return nil
}

// inInstance adds the jobs to a policy's error, so that the user can replay them.
func inInstance(jobs []sim.Job, err error) error {
	return fmt.Errorf("%w; the jobs, as (release,processing,deadline): %v", err, jobs)
}
