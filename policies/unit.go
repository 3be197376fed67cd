package policies

import (
	"math/big"

	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

// EDF never preempts a unit job, so these two policies fill the non-preemptive cells too.

func unitEDF(_ spec.Values, m int) sim.Plan { return fixedEDF(m) }

func unitOnline(spec.Values) sim.Plan { return followDensity("edf", EDF, euler()) }

func unitEntries() []Entry {
	return []Entry{{
		Name: "unit", Class: sim.Unit, Theorem: "Kao et al.",
		Summary: "EDF on m machines",
		Told:    unitEDF,
		Formula: "1", Bound: constant(1),
	}, {
		Name: "unit-online", Class: sim.Unit, Theorem: "Bansal et al., Devanur et al.",
		Summary: "EDF on ⌈e·ρ(t)⌉ machines",
		Online:  unitOnline,
		Formula: "e",
		Bound:   func(spec.Values, int) *big.Rat { return euler() },
	}}
}
