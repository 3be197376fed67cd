// Package shrink makes a counterexample small: few jobs first, and then small times.
// The same jobs and test give the same result on every machine.
package shrink

import (
	"cmp"
	"slices"

	"github.com/machmin/machmin/sim"
)

// A Test reports whether the jobs still show what is to be shown. They are valid, and there is at least one.
type Test func(jobs []sim.Job) (bool, error)

// Thorough is the effort for a counterexample that is to be read. With a built-in policy it takes a second or two at most.
const Thorough = 400_000

// Jobs returns simpler jobs that pass the test, as the given ones must. No one job can be
// dropped from them. Effort limits the work on their times: each try costs as much as it
// has jobs. With an error of the test come the simplest jobs so far.
func Jobs(jobs []sim.Job, effort int64, test Test) ([]sim.Job, error) {
	s := shrinker{jobs: jobs, effort: effort, test: test}
	s.sort()
	s.drop()
	s.scaleWithCopies()
	s.descend()
	if s.wander(s.effort / 10) {
		s.descend()
	}
	s.sort()
	s.drop()
	return s.jobs, s.err
}

type shrinker struct {
	jobs   []sim.Job
	effort int64 // what is left of it
	test   Test
	err    error
}

// try takes the jobs if they are others, and pass the test.
func (s *shrinker) try(jobs []sim.Job) (taken bool) {
	if s.err != nil || len(jobs) == 0 || slices.Equal(jobs, s.jobs) || sim.ValidateJobs(jobs) != nil {
		return false
	}
	if taken, s.err = s.test(jobs); !taken || s.err != nil {
		return false
	}
	s.jobs = jobs
	return true
}

// spend is try, at a cost in effort.
func (s *shrinker) spend(jobs []sim.Job) bool {
	s.effort -= int64(len(jobs))
	return s.effort >= 0 && s.try(jobs)
}

// descend takes every step down, until none is left.
func (s *shrinker) descend() {
	for before := []sim.Job(nil); !slices.Equal(before, s.jobs); {
		s.drop()
		before = s.jobs
		s.scaleDown()
		s.cutGaps()
		s.lowerJobs()
	}
}

// drop leaves out halves, quarters and so on, the last first. It then goes round
// until no single job can go, since dropping one can free another.
func (s *shrinker) drop() {
	for chunk := len(s.jobs) / 2; s.err == nil; chunk = min(chunk, len(s.jobs)) / 2 {
		chunk = max(chunk, 1)
		count := len(s.jobs)
		for to := count; to > 0 && s.err == nil; to -= chunk {
			if twin := chunk == 1 && to < len(s.jobs) && s.jobs[to-1] == s.jobs[to]; !twin {
				s.try(slices.Concat(s.jobs[:max(to-chunk, 0)], s.jobs[to:]))
			}
		}
		if chunk == 1 && count == len(s.jobs) {
			return
		}
	}
}

// sort orders the rows as far as the ties between them allow.
func (s *shrinker) sort() {
	byRelease := func(a, b sim.Job) int { return cmp.Compare(a.Release, b.Release) }
	byDeadline := func(a, b sim.Job) int { return cmp.Or(byRelease(a, b), cmp.Compare(a.Deadline, b.Deadline)) }
	bySize := func(a, b sim.Job) int { return cmp.Or(byDeadline(a, b), cmp.Compare(a.Processing, b.Processing)) }
	for _, order := range []func(a, b sim.Job) int{byRelease, byDeadline, bySize} {
		s.try(slices.SortedStableFunc(slices.Values(s.jobs), order))
	}
}
