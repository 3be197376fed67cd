package policies

import (
	"math/big"

	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

// densityScale is e(1+α)/(1−α), the machines that EDF needs on α-loose jobs of one size for each unit of density (Lemma 8).
func densityScale(v spec.Values) *big.Rat {
	a := alpha(v).Rat()
	return product(euler(), quotient(sum(whole(1), a), oneMinus(a)))
}

func equalPEntries() []Entry {
	return []Entry{{
		Name: "equal-p", Class: sim.EqualP, Theorem: "Theorem 8",
		Summary: "EDF on 3m machines",
		Told:    func(_ spec.Values, m int) sim.Plan { return fixedEDF(ceilTimes(whole(3), m)) },
		Formula: "3", Bound: constant(3),
	}, {
		// The paper's α ≈ 0.33 gives 9.43; its 9.38 is at α ≈ 0.30.
		Name: "equal-p-online", Class: sim.EqualP, Theorem: "Theorem 10", Params: []spec.Param{alphaParam("3/10")},
		Summary: "loose jobs by EDF on ⌈e(1+α)/(1−α)·ρ(t)⌉ machines, tight jobs by EarlyFit",
		Online: func(v spec.Values) sim.Plan {
			return SplitByTightness(alpha(v), followDensity("edf", EDF, densityScale(v)), EarlyFit())
		},
		Formula: "e(1+α)/(1−α) + 1/α + 1",
		Bound:   func(v spec.Values, _ int) *big.Rat { return sum(densityScale(v), inverse(alpha(v).Rat()), whole(1)) },
	}, {
		Name: "equal-p-np", Class: sim.EqualP, OnlyInClass: true, NonPreemptive: true, Theorem: "Theorem 11",
		Summary: "critical jobs by EarlyFit, the rest rounded to multiples of p, by EDF on 2m machines",
		Told:    func(_ spec.Values, m int) sim.Plan { return roundToSlots(fixedEDF(ceilTimes(whole(2), m))) },
		Formula: "4", Bound: constant(4),

		// Lemma 9 starts from a non-preemptive schedule, so the preemptive m(t) will not do.
		newTracker: newEqualPTracker,
	}, {
		Name: "equal-p-np-online", Class: sim.EqualP, OnlyInClass: true, NonPreemptive: true, Theorem: "Theorem 12",
		Params:  []spec.Param{factorParam()},
		Summary: "critical jobs by EarlyFit, the rest rounded to multiples of p, by Double around EDF",
		Online:  func(v spec.Values) sim.Plan { return roundToSlots(doubled(v, unitEDF)) },
		Formula: "2 + β²/(β−1) · 2",
		Bound:   func(v spec.Values, _ int) *big.Rat { return sum(whole(2), doubledBound(v, whole(2))) },
	}, {
		// Not in the paper. By Lemma 9 the rounded jobs, which are unit jobs, have density at most 2m.
		Name: "equal-p-np-density", Class: sim.EqualP, OnlyInClass: true, NonPreemptive: true,
		Theorem: "Lemma 9, with Devanur et al.",
		Summary: "critical jobs by EarlyFit, the rest rounded to multiples of p, by EDF on ⌈e·ρ(t)⌉ machines",
		Online:  func(v spec.Values) sim.Plan { return roundToSlots(unitOnline(v)) },
		Formula: "2 + 2e",
		Bound:   func(spec.Values, int) *big.Rat { return sum(whole(2), product(whole(2), euler())) },
	}}
}
