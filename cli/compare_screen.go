package cli

import (
	"cmp"
	"slices"
	"strings"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/compare"
	"github.com/machmin/machmin/policies"
)

// compareLines is the most lines that the text of compare takes without --all or --policy.
const compareLines = 45

// fitScreen shortens the text until it fits. It first drops rows, down to a few, and then the details of the input.
func (r *compareResult) fitScreen(catalog *policies.Catalog) {
	const fewestRows = 8
	r.shown = r.byUse(catalog)
	for r.lines() > compareLines {
		switch {
		case len(r.shown) > fewestRows:
			r.shown = r.shown[:len(r.shown)-1]
		case dropLast(&r.TrimReasons) || dropLast(&r.SkipReasons):
			r.cutNotes++
		case len(r.shown) > len(r.bestRows()):
			r.shown = r.shown[:len(r.shown)-1]
		case dropLast(&r.Notes):
			r.cutNotes++
		default:
			return
		}
	}
}

func (r *compareResult) lines() int {
	var text strings.Builder
	r.printHeading(&text)
	r.printText(&text)
	return strings.Count(text.String(), "\n")
}

func dropLast[T any](items *[]T) bool {
	if len(*items) == 0 {
		return false
	}
	*items = (*items)[:len(*items)-1]
	return true
}

// byUse lists the rows that deserve a line, the most useful first: those that are recommended or violate their bound,
// a program's own policies, the textbook ones, and then the two tables' other rows from the top, in turns.
func (r *compareResult) byUse(catalog *policies.Catalog) []compare.Row {
	var best []compare.Row
	for _, row := range r.bestRows() {
		best = append(best, row.Row)
	}
	var rows []compare.Row
	order, taken := map[string]int{}, map[bool]int{}
	for _, row := range r.found.Rows {
		switch name := row.Choice.Entry().Name; {
		case hasRow(best, row) || row.Figures.Verdict == experiments.Violated:
			order[row.Figures.Policy] = -3
		case !catalog.IsBuiltin(name):
			order[row.Figures.Policy] = -2
		case slices.Contains([]string{"edf", "llf", "edf-np", "earlyfit"}, name):
			order[row.Figures.Policy] = -1
		case r.found.Outdone(row):
			continue
		default:
			order[row.Figures.Policy] = taken[isToldNothing(row)]
			taken[isToldNothing(row)]++
		}
		rows = append(rows, row)
	}
	slices.SortStableFunc(rows, func(a, b compare.Row) int { return cmp.Compare(order[a.Figures.Policy], order[b.Figures.Policy]) })
	return rows
}

func hasRow(rows []compare.Row, row compare.Row) bool {
	return slices.ContainsFunc(rows, func(other compare.Row) bool { return other.Figures.Policy == row.Figures.Policy })
}
