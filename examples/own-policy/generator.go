package main

import (
	"math/rand/v2"

	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
	"github.com/machmin/machmin/workloads"
)

func shiftsEntry() workloads.Entry {
	const shift = 48
	return workloads.Entry{
		Name:    "shifts",
		Summary: "jobs that arrive at random, and are due when the next shift ends",
		Class:   sim.Agreeable,
		Params:  []spec.Param{spec.Int("n", "number of jobs", 60, 1, 1_000_000)},
		Generate: func(v spec.Values, random *rand.Rand) (workloads.Instance, error) {
			jobs := make([]sim.Job, v.Int("n"))
			for i := range jobs {
				release := random.Int64N(3 * shift)
				jobs[i] = sim.Job{Release: release, Processing: 1 + random.Int64N(shift), Deadline: (release/shift + 2) * shift}
			}
			return workloads.Instance{Jobs: jobs}, nil
		},
	}
}
