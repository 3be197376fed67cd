package formats

import (
	"cmp"
	"slices"
	"strings"

	"github.com/machmin/machmin/workloads/jobfile/internal/fault"
	"github.com/machmin/machmin/workloads/jobfile/internal/record"
	"github.com/machmin/machmin/workloads/jobfile/internal/table"
	"github.com/machmin/machmin/workloads/jobfile/internal/values"
)

// This file recognises the rows that spreadsheets add to a table: totals and units.

// isTotalLabel reports whether the first cell of a row is a word such as "Total".
func isTotalLabel(text string) bool {
	if text == "" || text[0]-'0' <= 9 || len(text) > 12 || text[len(text)-1]-'0' <= 9 {
		return false
	}
	return slices.ContainsFunc([]string{"total", "totals", "grand total", "sum", "summe", "gesamt", "totaal", "totale"},
		func(label string) bool { return strings.EqualFold(label, strings.TrimSuffix(text, ":")) })
}

const reasonTotals = "totals, not a job"

// isTotals knows a row of totals that would pass for a job. A job may be called "sum", so the numbers must agree.
func (t *Task) isTotals(label string, length values.Fixed, rowsAbove int) bool {
	if isTotalLabel(label) {
		if rowsAbove > 1 && length == t.lengthsSum {
			return true
		}
		t.Notes.Add("a row that starts with %s is read as a job, since it is not the sum of those above", fault.Quote(label))
	}
	t.lengthsSum = t.lengthsSum.Plus(length)
	return false
}

// takesUnits reads a line of units below the header, such as "-, [s], min, kWh".
func (r *tableReader) takesUnits(cells []string) bool {
	unitIn := func(c table.Column) values.Unit { return values.UnitInLine(c.Cell(cells)) }
	isUnit := func(c table.Column) bool {
		text := c.Cell(cells)
		return unitIn(c) != 0 || values.NamesEnergy(text) || strings.HasSuffix(text, ")") || strings.HasSuffix(text, "]")
	}
	if r.Clock.Started() || !slices.ContainsFunc(r.table.Values, isUnit) {
		return false
	}
	for role := record.Release; role < record.Width; role++ {
		for _, c := range []*table.Column{&r.columns[role], &r.extras[role]} {
			c.Unit = cmp.Or(unitIn(*c), c.Unit)
		}
	}
	r.sample.Add(cells, 0)
	r.adoptColumns()
	return true
}
