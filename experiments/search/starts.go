package search

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/machmin/machmin/workloads"
)

var errNoStart = errors.New("no instance to start from has a proved optimum")

// starts measures the plainest instance, and the strongest member of each hard family that has one in the space.
func (s *search) starts(ctx context.Context, e evaluator) ([]*candidate, error) {
	plainest, err := e.evaluate(ctx, e.plainest())
	if plainest == nil {
		return nil, cmp.Or(err, errNoStart)
	}
	starts := []*candidate{plainest}
	for _, f := range s.families(e.space) {
		members, err := f.members(ctx, e)
		if err != nil {
			return starts, err
		}
		var best *candidate
		for _, jobs := range members {
			member, err := s.scaleUp(ctx, e, jobs)
			if err != nil {
				return starts, err
			}
			best = strongest([]*candidate{best, member})
		}
		if best != nil {
			starts = append(starts, best)
		}
	}
	return starts, nil
}

// firstChains starts up to half of the chains from the given starts, the strongest others and their joins, and the rest from random jobs.
func (s *search) firstChains(ctx context.Context, e evaluator, starts []*candidate) ([]*chain, error) {
	joined, err := e.bestJoin(ctx, strongest(starts), starts)
	if err != nil {
		return nil, err
	}
	if joined != nil {
		starts = append(starts, joined)
	}
	slices.SortStableFunc(starts, func(a, b *candidate) int { return cmp.Compare(b.fitness, a.fitness) })
	if s.isMain(e) {
		starts = slices.Concat(s.given, slices.DeleteFunc(starts, func(c *candidate) bool { return slices.Contains(s.given, c) }))
	}
	var chains []*chain
	for i := range max(chainCount, len(s.given)) {
		start := starts[i%len(starts)]
		if i >= min(len(starts), max(chainCount/2, len(s.given))) {
			random, err := s.randomStart(ctx, e)
			if err != nil {
				return nil, err
			}
			start = cmp.Or(random, start)
		}
		chains = append(chains, s.newChain(e, start))
	}
	return chains, nil
}

// randomStart draws a packed instance, whose optimum is right by construction. It may return nil.
func (s *search) randomStart(ctx context.Context, e evaluator) (*candidate, error) {
	each := max(2+s.random.Int64N(3), e.shortestWindow(1))
	packed, refused := workloads.Builtin().Choose(fmt.Sprintf("packed:class=%s,m=%d,n=%d,p=%d,alpha=%s",
		e.class, e.optimum, min(each*int64(e.optimum), int64(e.maxJobs)), 2<<s.random.IntN(5), e.alpha))
	if refused != nil {
		return nil, context.Cause(ctx)
	}
	instance, err := packed.Generate(s.random.Uint64())
	if err != nil {
		return nil, err
	}
	return e.evaluate(ctx, instance.Jobs)
}
