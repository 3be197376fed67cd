package table

import (
	"slices"
	"strings"

	"github.com/machmin/machmin/internal/suggest"
	"github.com/machmin/machmin/workloads/jobfile/internal/fault"
	"github.com/machmin/machmin/workloads/jobfile/internal/rows"
	"github.com/machmin/machmin/workloads/jobfile/internal/values"
)

// A Column is one of a table's, or two that make a timestamp. The zero value is absent, and all its cells are empty.
type Column struct {
	values.Label
	Header       string
	first, other int         // counted from 1
	otherUnit    values.Unit // of a time of day that is a plain number
}

// ColumnAt is the column at a place, from 0. Beside "cost max", "cost min" names no unit.
func (h Header) ColumnAt(at int) Column {
	name := h.Cells[at]
	unit := values.HeaderUnit(name)
	if stem, ok := strings.CutSuffix(strings.ToLower(name), "min"); ok && slices.ContainsFunc(h.Cells, func(other string) bool {
		return strings.EqualFold(other, stem+"max")
	}) {
		unit = 0
	}
	return Column{Label: values.Label{Name: fault.Quote(name), Unit: unit}, Header: name, first: at + 1}
}

// Join is the column that two make, a date and its time.
func (h Header) Join(first, second int) Column {
	header := h.Cells[first] + "+" + h.Cells[second]
	return Column{
		Label: values.Label{Name: fault.Quote(header)}, Header: header, first: first + 1, other: second + 1,
		otherUnit: h.ColumnAt(second).Unit,
	}
}

// Exists tells whether the table has the column.
func (c *Column) Exists() bool { return c.first > 0 }

// At is the column's place from 0, or −1; of two, the first's.
func (c *Column) At() int { return c.first - 1 }

// IsJoined tells whether the column is made of two.
func (c *Column) IsJoined() bool { return c.other > 0 }

// Covers tells whether the column reads the cell at that place.
func (c *Column) Covers(at int) bool { return c.first == at+1 || c.other == at+1 }

// Cell is the column's text in a row.
func (c *Column) Cell(cells []string) string {
	if c.other > 0 {
		clock, _ := values.ClockOf(rows.CellAt(cells, c.other-1), c.otherUnit)
		return values.Join(rows.CellAt(cells, c.first-1), clock)
	}
	return rows.CellAt(cells, c.first-1)
}

// DaysOver counts the days that Cell leaves out, where a joined time of day runs past 24 hours.
func (c *Column) DaysOver(cells []string) int {
	_, days := values.ClockOf(rows.CellAt(cells, c.other-1), c.otherUnit)
	return days
}

// Find returns the column with that name, and reports one that is there twice.
func (h Header) Find(name string, faults *fault.List) Column {
	if first, second, ok := h.joined(name); ok {
		return h.Join(first, second)
	}
	found := h.Named(name)
	if len(found) > 1 {
		remedy := "rename one"
		if h.Cells[found[0]] != h.Cells[found[1]] {
			remedy = "name one in full, or join a date and its time as " + fault.Quote(h.Cells[found[0]]+"+"+h.Cells[found[1]])
		}
		faults.Add(h.Line, "columns %d and %d are both named like %s; %s", found[0]+1, found[1]+1, fault.Quote(name), remedy)
	}
	if len(found) != 1 {
		return Column{}
	}
	return h.ColumnAt(found[0])
}

// Require is Find, and also reports a column that is absent, with the remedy if there is one.
func (h Header) Require(name, remedy string, faults *fault.List) Column {
	switch {
	case h.Has(name), faults.Stopped():
	case h.HoldsValues():
		faults.Stop(h.Line, "no column %s: this line holds values, and a line above them must name the columns", fault.Quote(name))
	default:
		advice := h.Listing()
		if nearest := suggest.Nearest(name, h.Cells[:min(len(h.Cells), mostListed)]); isNearMiss(name, nearest) {
			advice += "; the nearest is " + fault.Quote(nearest)
		}
		if remedy != "" {
			advice += "; " + remedy
		}
		faults.Add(h.Line, "no column %s; %s", fault.Quote(name), advice)
	}
	return h.Find(name, faults)
}

const mostListed = 30

// Listing names the columns, for a message.
func (h Header) Listing() string { return "the headers are " + fault.QuoteAll(h.Cells, mostListed) }

func isNearMiss(wanted, found string) bool {
	return len(wanted) >= 3 && len(found) >= 3 && strings.EqualFold(wanted[:3], found[:3])
}

// SharesDate tells whether both columns are joined, and take their date from the same cell of this row.
func (c *Column) SharesDate(other *Column, cells []string) bool {
	date := c.first - 1
	if values.IsTimeOfDay(rows.CellAt(cells, date)) {
		date = c.other - 1
	}
	return c.IsJoined() && other.IsJoined() && other.Covers(date)
}
