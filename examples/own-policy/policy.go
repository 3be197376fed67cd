package main

import (
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

// headStart is EDF with each deadline moved forward by a share of the job's processing time.
func headStart(v spec.Values) sim.Rule {
	share := v.Ratio("share")
	return policies.ByPriority(func(job sim.Job) int64 {
		return job.Deadline - share.Floor(job.Processing)
	})
}

func headStartEntry() policies.Entry {
	return policies.Entry{
		Name:    "head-start",
		Summary: "earliest d − share·p first",
		Params:  []spec.Param{spec.AtLeast("share", "0 gives EDF", "1", 0)},
		Rule:    headStart,
	}
}
