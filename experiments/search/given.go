package search

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/workloads"
)

// ErrStart is matched by the error for one of Options.Starts that does not fit the search.
var ErrStart = errors.New("cannot start from")

// jobsOf returns the jobs of a start if they lie in the space, and how many copies of them it takes to reach its optimum.
func (e evaluator) jobsOf(ctx context.Context, start workloads.Choice, seed uint64) (jobs []sim.Job, copies int, err error) {
	if jobs, err = e.generate(ctx, start, seed); err != nil {
		return nil, 0, err
	}
	outside := workloads.Outside(e.class, e.alpha, jobs)
	switch {
	case len(jobs) == 0 || len(jobs) > e.maxJobs:
		return nil, 0, fmt.Errorf("it has %d jobs; expected from 1 to the limit of %d", len(jobs), e.maxJobs)
	case span(jobs).End > e.horizon:
		return nil, 0, fmt.Errorf("its last deadline, %d, is past the horizon of %d", span(jobs).End, e.horizon)
	case len(outside) > 0:
		return nil, 0, fmt.Errorf("its job %d breaks the class %s", outside[0], e.class)
	}
	own, _, err := e.bracket(ctx, newInstance(jobs))
	if err != nil || own > e.optimum {
		return nil, 0, cmp.Or(err, fmt.Errorf("its jobs need at least %d machines, and the search is at the optimum %d", own, e.optimum))
	}
	return jobs, (e.optimum + own - 1) / own, nil
}

// admit brings the jobs of the Starts to the optimum of the search.
func (s *search) admit(ctx context.Context, e evaluator, given [][]sim.Job) error {
	for i, jobs := range given {
		start, err := s.scaleUp(ctx, e, jobs)
		if start == nil {
			return cmp.Or(err, fmt.Errorf("%w %s: no copies of its jobs have the proved optimum %d within the limit of %d jobs",
				ErrStart, s.Starts[i], e.optimum, e.maxJobs))
		}
		s.given = append(s.given, start)
	}
	return nil
}
