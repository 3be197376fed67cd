package policies

import (
	"math/big"
	"strings"

	"github.com/machmin/machmin/sim"
)

// A Cell is one of the 24 settings of the paper's Table 1.
type Cell struct {
	Class        sim.Class
	Preemptive   bool
	OptimumKnown bool
	Policy       string // the spec that the cell is measured with
	// The paper's bounds: a number, a fraction, "e", "n" or "O(log n)"; "" where it has none.
	// The upper one is the catalogue's formula at the default parameters, to two places.
	PaperLower, PaperUpper string
}

// Table1 lists the cells, row by row as in the paper. The four with no upper
// bound are measured with edf-np where the optimum is known, and else with earlyfit.
func Table1() []Cell {
	type entry struct{ policy, lower string }
	rows := map[sim.Class][4]entry{
		sim.General: {
			{"general", "5/4"}, {"general-online", "e"},
			{"edf-np", "n"}, {"earlyfit", "n"},
		},
		sim.Loose: {
			{"loose", ""}, {"loose-online", ""},
			{"edf-np", "n"}, {"earlyfit", "n"},
		},
		sim.Agreeable: {
			{"agreeable", ""}, {"agreeable-online", "e"},
			{"agreeable-np", ""}, {"agreeable-np-online", "e"},
		},
		sim.CommonDeadline: {
			{"common-deadline", ""}, {"common-deadline-online", "e"},
			{"common-deadline-np", ""}, {"common-deadline-np-online", "e"},
		},
		sim.EqualP: {
			{"equal-p", "8/7"}, {"equal-p-online", "e"},
			{"equal-p-np", "8/7"}, {"equal-p-np-online", "e"},
		},
		sim.Unit: {
			{"unit", ""}, {"unit-online", "e"},
			{"unit", ""}, {"unit-online", "e"},
		},
	}
	var cells []Cell
	catalog := Builtin()
	for _, class := range sim.Classes() {
		for column, e := range rows[class] {
			cells = append(cells, Cell{class, column < 2, column%2 == 0, e.policy, e.lower, upperBoundText(catalog, e.policy)})
		}
	}
	return cells
}

func upperBoundText(catalog *Catalog, policy string) string {
	choice, err := catalog.Choose(policy)
	if err != nil || choice.Bound(1) == nil {
		return ""
	}
	bound := choice.Bound(1)
	switch aboveEuler := new(big.Rat).Sub(bound, euler()); {
	case choice.entry.BoundOn != nil:
		return "O(log(p_max/p_min))"
	case choice.constantBound() == nil:
		return "O(log n)"
	case aboveEuler.Sign() == 0:
		return "e"
	case aboveEuler.IsInt():
		return "e+" + aboveEuler.RatString()
	default:
		return strings.TrimSuffix(bound.FloatString(2), ".00")
	}
}
