package table1

import (
	"slices"
	"strings"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/internal/prose"
)

func strayNote(stray, all int) (notes prose.Notes) {
	notes.AddIf(stray > 0, "Runs that belong to no cell: %d of %d. A cell takes its own policy on instances of its class, "+
		"with default parameters and without machines, tell or a setting. table --best compares other parameters; "+
		"summary.csv has every run.", stray, all)
	return notes
}

const (
	missedNote  = "A run that missed a deadline has no ratio of its own machines, so a figure that would cover one is left empty."
	inexactNote = "Where a figure is marked ≤, " + string(results.Unproved) + "."
)

// rowNotes explain gaps and marks. Means are compared within a group, such as a "class", whose members are "all its cells".
func rowNotes(rows []Row, leftOut bool, group, members string) (notes prose.Notes) {
	some := func(applies func(Row) bool) bool { return slices.ContainsFunc(rows, applies) }
	notes.AddIf(some(func(r Row) bool { return r.Missed > 0 }), missedNote)
	notes.AddIf(leftOut, "The means of a %s cover only the random instances that %s ran.", group, members)
	notes.AddIf(some(func(r Row) bool { return r.Unmatched }),
		"In a %s marked †, no random instance was run by %s. Each has its own, and their means cannot be compared.", group, members)
	notes.AddIf(some(func(r Row) bool { return r.Inexact > 0 }), inexactNote)
	notes.AddIf(some(isRoundedPastBound),
		"A ratio can pass a bound that holds: each pool rounds up to whole machines, as ⌈e⌉ = 3 at m = 1.")
	return notes
}

// isRoundedPastBound skips a bound that grows with the instance, since Bound is that of one instance only.
func isRoundedPastBound(r Row) bool {
	return r.Verdict == experiments.Holds && r.OpenedWorst != nil && r.Bound != nil && *r.OpenedWorst > *r.Bound &&
		!r.OpenedWorstInexact && !strings.HasPrefix(r.PaperUpper, "O(")
}

func distinct(notes []string) (once []string) {
	for _, note := range notes {
		if !slices.Contains(once, note) {
			once = append(once, note)
		}
	}
	return once
}
