package policies

import "slices"

// beyondEntries have bounds below those of the paper's Table 1. The proofs are this project's own: see docs/beyond.md.
func beyondEntries() []Entry {
	return slices.Concat(agreeableFitEntries(), []Entry{commonDeadlineGrowEntry()}, sharedSlotEntries(),
		[]Entry{sizeClassesEntry()}, leanEntries(), []Entry{followFirstWrapper().entry()})
}

func proofOf(section string) string {
	return "ours, not peer-reviewed (docs/beyond.md: " + section + ")"
}

// An Improvement is a cell of Table 1, with the paper's policy and bounds, in which a policy of this project has a lower upper bound.
type Improvement struct {
	Cell
	Ours     string // the spec of our policy
	OurUpper string // its bound, written as PaperUpper is, or as a formula where it depends on the jobs
}

// Beyond lists the improved cells, in the order of Table1. A cell stands once for its best policy, and once
// for each other policy of ours that was made for the cell and beats the paper's. Its best policy comes last.
// A non-preemptive policy is not listed for a preemptive cell, as its runs divide by the other optimum.
func Beyond() []Improvement {
	var improved []Improvement
	catalog, ours := Builtin(), beyondEntries()
	for _, cell := range Table1() {
		paper, best := catalog.mustChoose(cell.Policy), catalog.bestFor(cell)
		for _, entry := range ours {
			choice := catalog.mustChoose(entry.Name)
			if entry.Name != best.entry.Name && choice.isMadeFor(cell) && choice.beats(paper) {
				improved = append(improved, Improvement{cell, entry.Name, upperBoundText(catalog, entry.Name)})
			}
		}
		if name := best.entry.Name; name != cell.Policy && best.sharesOptimumWith(cell) {
			improved = append(improved, Improvement{cell, name, upperBoundText(catalog, name)})
		}
	}
	return improved
}
