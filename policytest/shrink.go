package policytest

import (
	"iter"
	"slices"

	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
)

// shrink takes simpler jobs of the class for as long as some fail on the same property.
func shrink(policy policies.Choice, found *Counterexample) *Counterexample {
	for shrunk := true; shrunk; {
		shrunk = false
		for jobs := range simpler(found.Jobs) {
			if !inClass(policy, jobs) {
				continue
			}
			if again := examine(policy, jobs); again != nil && again.Property == found.Property {
				found, shrunk = again, true
				break
			}
		}
	}
	return found
}

// simpler yields the jobs with one dropped, and then with some times lowered, in one job or in all.
func simpler(jobs []sim.Job) iter.Seq[[]sim.Job] {
	steps := []sim.Job{
		{Release: 1, Deadline: 1}, {Processing: 1, Deadline: 1}, {Deadline: 1}, {Processing: 1}, {Release: 1},
	}
	return func(yield func([]sim.Job) bool) {
		for i := range jobs {
			if !yield(slices.Delete(slices.Clone(jobs), i, i+1)) {
				return
			}
		}
		for _, step := range steps {
			if !yield(lowered(jobs, 0, len(jobs), step)) {
				return
			}
			for i := range jobs {
				if !yield(lowered(jobs, i, i+1, step)) {
					return
				}
			}
		}
	}
}

func lowered(jobs []sim.Job, from, to int, step sim.Job) []sim.Job {
	jobs = slices.Clone(jobs)
	for i := from; i < to; i++ {
		jobs[i].Release -= step.Release
		jobs[i].Processing -= step.Processing
		jobs[i].Deadline -= step.Deadline
	}
	return jobs
}
