package search

import (
	"context"
	"errors"
	"slices"

	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

// searchSmallOptima searches at optima 2 and 1, where instances are cheap and a move
// changes most. It adds the finds, scaled up, to the starts.
// Each takes about a quarter of the time of the main search.
func (s *search) searchSmallOptima(
	ctx context.Context, e evaluator, starts []*candidate, budget int64,
) (more []*candidate, left int64, err error) {
	left = budget
	for m := min(e.optimum-1, 2); m >= 1; m-- {
		small := e
		small.optimum, small.maxJobs, small.refute = m, min(defaultMaxJobs(e.space, m), e.maxJobs), false
		part := budget * int64(e.maxJobs) / int64(4*small.maxJobs+2*e.maxJobs)
		found, err := s.explore(ctx, small, part)
		if errors.Is(err, errNoStart) {
			continue
		}
		if left -= part; err == nil {
			found, err = small.shrink(ctx, found, 0)
		}
		if err != nil {
			return starts, left, err
		}
		for _, jobs := range [][]sim.Job{found.jobs, s.ramp(e.space, found.jobs, e.optimum/m)} {
			start, err := s.scaleUp(ctx, e, jobs)
			if err != nil {
				return starts, left, err
			}
			if start != nil {
				starts = append(starts, start)
			}
		}
	}
	return starts, left, nil
}

// factor is the policy's parameter factor, or 2 if it has none.
func (s *search) factor() spec.Ratio {
	text, _ := s.Policy.Values().Full().Lookup("factor")
	if factor, err := spec.ParseRatio(text); err == nil && factor.Cmp(spec.NewRatio(1, 1)) > 0 {
		return factor
	}
	return spec.NewRatio(2, 1)
}

// ramp joins ever larger batches of copies of the jobs, one after another in time. Each is
// just large enough to make Double start a new phase. The last has the given number of copies.
func (s *search) ramp(within space, jobs []sim.Job, copies int) []sim.Job {
	num, den := s.factor().Fraction()
	var ramp []sim.Job
	decay := spec.NewRatio(den, num)
	for count := copies; count > 0 && len(ramp)+count*len(jobs) <= within.maxJobs; count = int(decay.Ceil(int64(count))) - 1 {
		if lot := slices.Repeat(jobs, count); count == copies {
			ramp = lot
		} else if longer := within.join(lot, ramp); within.admits(longer) {
			ramp = longer
		}
	}
	return ramp
}

// scaleUp brings jobs with a smaller optimum into the space: by whole copies, then by single ones. It may return nil.
func (s *search) scaleUp(ctx context.Context, e evaluator, jobs []sim.Job) (*candidate, error) {
	if !e.admits(jobs) {
		return nil, nil
	}
	_, own, err := e.bracket(ctx, newInstance(jobs))
	if err != nil || own > e.optimum {
		return nil, err
	}
	return s.topUp(ctx, e, slices.Repeat(jobs, min(e.optimum/own, e.maxJobs/len(jobs))))
}

// topUp copies jobs until the optimum is that of the space. A copy raises it by one at most.
func (s *search) topUp(ctx context.Context, e evaluator, jobs []sim.Job) (*candidate, error) {
	for len(jobs) <= e.maxJobs {
		instance := newInstance(jobs)
		_, upper, err := e.bracket(ctx, instance)
		if err != nil {
			return nil, err
		}
		if upper >= e.optimum {
			return e.measure(ctx, instance)
		}
		for range e.optimum - upper {
			jobs = append(jobs, jobs[s.random.IntN(len(jobs))])
		}
	}
	return nil, nil
}
