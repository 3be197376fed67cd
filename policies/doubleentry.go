package policies

import (
	"math/big"
	"slices"
	"strings"

	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

const doubleName = "double"

func factorParam() spec.Param {
	return spec.Above("factor", "β: a new phase starts when the optimum has grown by more than this", "2", 1)
}

func doubled(v spec.Values, told func(spec.Values, int) sim.Plan) sim.Plan {
	return Double(v.Ratio("factor"), func(m int) sim.Plan { return told(v, m) })
}

func doubledBound(v spec.Values, bound *big.Rat) *big.Rat {
	return product(DoublingCost(v.Ratio("factor")), bound)
}

// doubledEntry is the entry of Double around a policy that is told the optimum.
func doubledEntry(told Entry, theorem string) Entry {
	entry := inPhasesByFactor(told)
	entry.Name, entry.Summary, entry.Theorem = told.Name+"-online", "Double around "+told.Name, theorem
	entry.Params = append(slices.Clone(told.Params), factorParam())
	return entry
}

func inPhasesByFactor(told Entry) Entry {
	return inPhases(told, "β²/(β−1)", func(v spec.Values) *big.Rat { return DoublingCost(v.Ratio("factor")) },
		func(v spec.Values) guesser { return guessByFactor(v.Ratio("factor")) })
}

// inPhases runs a told policy, or a plain rule, in phases whose guesses sum to at most cost times the optimum.
func inPhases(told Entry, formula string, cost func(spec.Values) *big.Rat, guesses func(spec.Values) guesser) Entry {
	entry := Entry{Class: told.Class, OnlyInClass: told.OnlyInClass, NonPreemptive: told.NonPreemptive}
	entry.Online = func(v spec.Values) sim.Plan { return told.phases(v, guesses(v)) }
	if told.Told == nil || told.Bound == nil || told.BoundConstant != 0 { // each phase would add the constant
		return entry
	}
	if told.boundInPhases != "" {
		told.Formula, told.Bound = told.boundInPhases, fixedBound(told.boundInPhases)
	}
	entry.Formula = formula + " · " + told.Formula
	if strings.Contains(told.Formula, "+") {
		entry.Formula = formula + " · (" + told.Formula + ")"
	}
	entry.Bound = func(v spec.Values, jobs int) *big.Rat {
		if bound := told.Bound(v, jobs); bound != nil {
			return product(cost(v), bound)
		}
		return nil
	}
	return entry
}

func (e Entry) phases(v spec.Values, guesses guesser) sim.Plan {
	newTracker := e.newTracker
	if newTracker == nil {
		newTracker = preemptiveTracker
	}
	return phases(newTracker, guesses, Choice{entry: e, values: v}.Plan)
}

func doubleWrapper() wrapper {
	return wrapper{
		name: doubleName, theorem: "Theorem 1", formula: "β²/(β−1) · the wrapped policy's bound",
		summary:   "guess the optimum for a policy that must be told it, in phases on new machines",
		byDefault: Entry{Name: "llf", Rule: plain(LLF)}, expected: "a plain rule or a policy that is told the optimum",
		params: []spec.Param{factorParam()}, wrap: inPhasesByFactor,
		refuse: func(inner Entry) string {
			if inner.Told == nil && inner.Rule == nil {
				return "is not told the optimum"
			}
			return ""
		},
	}
}

// randomDoubleWrapper states the bound that holds in every run. In expectation the guesses sum to e·m.
func randomDoubleWrapper() wrapper {
	w := doubleWrapper()
	w.name, w.params, w.theorem = "random-double", nil, "the remark after Theorem 1"
	w.summary = "Double with the guesses ⌊e^(u+i)⌋, for a random u; they sum to e·m on average"
	w.formula = "e²/(e−1) · the wrapped policy's bound"
	w.wrap = func(told Entry) Entry {
		cost := func(spec.Values) *big.Rat { return quotient(product(euler(), euler()), sum(euler(), whole(-1))) }
		entry := inPhases(told, "e²/(e−1)", cost, func(spec.Values) guesser { return guessAtRandom })
		entry.Randomized = true
		return entry
	}
	return w
}
