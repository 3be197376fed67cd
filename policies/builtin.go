package policies

import (
	"math/big"
	"slices"

	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

// Builtin returns a new catalogue of every policy in this package.
func Builtin() *Catalog {
	catalog := &Catalog{}
	for _, entry := range slices.Concat(
		ruleEntries(), generalEntries(), looseEntries(), agreeableEntries(),
		commonDeadlineEntries(), equalPEntries(), unitEntries(), laterEntries(), beyondEntries(), wholeEntries(),
	) {
		entry.builtin = true
		catalog.entries = append(catalog.entries, entry.completed())
	}
	return catalog
}

func ruleEntries() []Entry {
	return []Entry{
		{Name: "edf", Theorem: "Section 2", Summary: "earliest deadline first", Rule: plain(EDF), monotone: true},
		{Name: "llf", Theorem: "Section 2", Summary: "least laxity first", Rule: plain(LLF)},
		{
			Name: "edf-np", NonPreemptive: true, Theorem: "Section 3.2",
			Summary: "earliest deadline first; a started job runs to its end", Rule: plain(NonPreemptiveEDF),
		},
		{
			Name: "earlyfit", NonPreemptive: true, Theorem: "Section 4.1",
			Summary: "start every job at its release", Online: func(spec.Values) sim.Plan { return EarlyFit() },
		},
		{
			Name: "mediumfit", NonPreemptive: true, Theorem: "Section 3.2",
			Summary: "start every job when half of its laxity is gone", Online: func(spec.Values) sim.Plan { return MediumFit() },
		},
		doubleWrapper().entry(),
		randomDoubleWrapper().entry(),
	}
}

// laterEntries are the policies that are not in the paper.
func laterEntries() []Entry {
	return []Entry{
		{Name: "edzl", Summary: "EDF, except that a job with no laxity left goes first", Rule: plain(EDZL)},
		partitionedEntry(),
		{
			Name: "follow", Summary: "LLF on as many machines as the active jobs force; never misses",
			Params: []spec.Param{headroomParam()},
			Online: func(v spec.Values) sim.Plan { return follow(v.Ratio("headroom")) },
		},
		{
			Name: "budgets", Theorem: "after Chen, Megow and Schewior's O(log m) algorithm",
			Summary: "a job waits while its budget of laxity for the present load lasts", Rule: plain(Budgets),
		},
		{
			Name: "hybrid", Theorem: "after Im, Moseley, Pruhs and Stein's O(log log m) algorithm",
			Summary: "EDF, shortest job first or budgets, by relative laxity",
			Params:  []spec.Param{spec.Above("augment", "each pool has ⌈augment·m⌉ machines", "16", 0)},
			Told:    func(v spec.Values, m int) sim.Plan { return hybrid(m, ceilTimes(v.Ratio("augment").Rat(), m)) },
		},
	}
}

func plain(rule sim.Rule) func(spec.Values) sim.Rule {
	return func(spec.Values) sim.Rule { return rule }
}

func constant(bound int) func(spec.Values, int) *big.Rat {
	return func(spec.Values, int) *big.Rat { return whole(bound) }
}

func fixedBound(digits string) func(spec.Values, int) *big.Rat {
	return func(spec.Values, int) *big.Rat { return decimal(digits) }
}

func alphaParam(byDefault string) spec.Param {
	return spec.Fraction("alpha", "α: a job is loose when p ≤ α(d − r), else tight", byDefault)
}

func alpha(v spec.Values) spec.Ratio { return v.Ratio("alpha") }
