package policies

import "slices"

// beyondEntries have bounds below those of the paper's Table 1. The proofs are this project's own: see docs/proofs.md.
func beyondEntries() []Entry {
	return slices.Concat(agreeableFitEntries(), []Entry{commonDeadlineGrowEntry()}, sharedSlotEntries(),
		[]Entry{sizeClassesEntry()}, leanEntries(), coreEntries(), pacedEntries(),
		[]Entry{halfEntry(), lanesEntry(), followFirstWrapper().entry(), forecastDoubleWrapper().entry()})
}

func proofOf(section string) string {
	return "ours, not peer-reviewed (docs/proofs.md: " + section + ")"
}

// An Improvement is a cell of Table 1, with the paper's policy and bounds, in which a policy of this project has a lower upper bound.
type Improvement struct {
	Cell
	Ours     string // the spec of our policy
	OurUpper string // its bound, written as PaperUpper is, or as a formula where it depends on the jobs
	// OurConstant is the policy's BoundConstant.
	OurConstant int
	// NeverPreempts marks a non-preemptive policy in a preemptive cell. Its runs count there against the preemptive optimum.
	NeverPreempts bool
}

// Beyond lists the improved cells, in the order of Table1. A cell stands once for its best policy, and once
// for each other policy of ours that was made for the cell and beats the paper's. Its best policy comes last.
func Beyond() []Improvement {
	var improved []Improvement
	catalog, ours := Builtin(), beyondEntries()
	for _, cell := range Table1() {
		paper, best := catalog.mustChoose(cell.Policy), catalog.bestFor(cell)
		add := func(c Choice) {
			improved = append(improved, Improvement{
				cell, c.entry.Name, upperBoundText(catalog, c.entry.Name), c.entry.BoundConstant, !c.sharesOptimumWith(cell),
			})
		}
		for _, entry := range ours {
			choice := catalog.mustChoose(entry.Name)
			if entry.Name != best.entry.Name && choice.isMadeFor(cell) && choice.Beats(paper) {
				add(choice)
			}
		}
		if best.entry.Name != cell.Policy {
			add(best)
		}
	}
	return improved
}
