package main

import (
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

// composedEntry uses the rule as a pool: Double around it for the loose jobs, and EarlyFit for the tight ones.
func composedEntry() policies.Entry {
	return policies.Entry{
		Name:    "head-start-online",
		Summary: "loose jobs by Double around head-start, tight jobs by EarlyFit",
		Params: append(headStartEntry().Params,
			spec.Fraction("alpha", "a job is loose when p ≤ α(d − r)", "1/2"),
			spec.Above("factor", "Double's factor", "2", 1)),
		Online: func(v spec.Values) sim.Plan {
			told := func(m int) sim.Plan { return policies.Fixed("head-start", headStart(v), 2*m) }
			return policies.SplitByTightness(v.Ratio("alpha"), policies.Double(v.Ratio("factor"), told), policies.EarlyFit())
		},
	}
}
