package search

import (
	"context"
	"errors"
	"slices"

	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

// scout searches at optima 2 and 1, where instances are cheap and a move tells
// most, and adds the finds, scaled up, to the starts.
// Each takes about a quarter of the time of the main search.
func (s *search) scout(ctx context.Context, j judge, starts []*candidate, budget int64) (more []*candidate, left int64, err error) {
	left = budget
	for m := min(j.optimum-1, 2); m >= 1; m-- {
		small := j
		small.optimum, small.maxJobs = m, min(defaultMaxJobs(j.space, m), j.maxJobs)
		part := budget * int64(j.maxJobs) / int64(4*small.maxJobs+2*j.maxJobs)
		found, err := s.explore(ctx, small, part)
		if errors.Is(err, errNoStart) {
			continue
		}
		if left -= part; err == nil {
			found, err = small.shrink(ctx, found)
		}
		if err != nil {
			return starts, left, err
		}
		for _, jobs := range [][]sim.Job{found.jobs, s.ramp(j.space, found.jobs, j.optimum/m)} {
			start, err := s.scaleUp(ctx, j, jobs)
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

// factor is that by which the policy doubles, or else 2.
func (s *search) factor() spec.Ratio {
	text, _ := s.Policy.Values().Full().Lookup("factor")
	if factor, err := spec.ParseRatio(text); err == nil && factor.Cmp(spec.NewRatio(1, 1)) > 0 {
		return factor
	}
	return spec.NewRatio(2, 1)
}

// ramp plays ever more copies of the jobs, one lot after another, each just
// enough to make a policy that doubles start anew. The last lot has that many copies.
func (s *search) ramp(within space, jobs []sim.Job, copies int) []sim.Job {
	num, den := s.factor().Fraction()
	var ramp []sim.Job
	for count := copies; count > 0 && len(ramp)+count*len(jobs) <= within.maxJobs; count = int(spec.NewRatio(den, num).Ceil(int64(count))) - 1 {
		if lot := slices.Repeat(jobs, count); count == copies {
			ramp = lot
		} else if longer := within.join(lot, ramp); within.admits(longer) {
			ramp = longer
		}
	}
	return ramp
}

// scaleUp brings jobs with a smaller optimum into the space: by whole copies, then by single ones. It may return nil.
func (s *search) scaleUp(ctx context.Context, j judge, jobs []sim.Job) (*candidate, error) {
	if !j.admits(jobs) {
		return nil, nil
	}
	_, own, err := j.bracket(ctx, newInstance(jobs))
	if err != nil || own > j.optimum {
		return nil, err
	}
	return s.topUp(ctx, j, slices.Repeat(jobs, min(j.optimum/own, j.maxJobs/len(jobs))))
}

// topUp copies jobs until the optimum is that of the space. A copy raises it by one at most.
func (s *search) topUp(ctx context.Context, j judge, jobs []sim.Job) (*candidate, error) {
	for len(jobs) <= j.maxJobs {
		instance := newInstance(jobs)
		_, upper, err := j.bracket(ctx, instance)
		if err != nil {
			return nil, err
		}
		if upper >= j.optimum {
			return j.measure(ctx, instance)
		}
		for range j.optimum - upper {
			jobs = append(jobs, jobs[s.random.IntN(len(jobs))])
		}
	}
	return nil, nil
}
