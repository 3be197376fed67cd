package jobfile

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/machmin/machmin/sim"
)

// What spreadsheets put around a table, and do to its dates.

// isTotalLabel takes a row's first cell.
func isTotalLabel(text string) bool {
	if text == "" || text[0]-'0' <= 9 || len(text) > 12 || text[len(text)-1]-'0' <= 9 {
		return false
	}
	return slices.ContainsFunc([]string{"total", "totals", "grand total", "sum", "summe", "gesamt", "totaal", "totale"},
		func(label string) bool { return strings.EqualFold(label, strings.TrimSuffix(text, ":")) })
}

const reasonTotals = "totals, not a job"

// skipsTotals leaves out a row of totals that would pass for a job. A job may be called "sum", so the numbers must agree.
func (r *csvReader) skipsTotals(job *row, cells []string) bool {
	if isTotalLabel(cells[0]) {
		if r.seen > 1 && job.run == r.runSum {
			r.skip(job.line, reasonTotals)
			return true
		}
		r.note("a row that starts with %s is read as a job, since it is not the sum of those above", quote(cells[0]))
	}
	r.runSum = r.runSum.plus(job.run)
	return false
}

// takesUnits reads a line of units below the header, such as "-, [s], min, kWh".
func (r *csvReader) takesUnits(cells []string) bool {
	unitIn := func(c column) unit {
		return cmp.Or(layoutUnit(cellAt(cells, c.at)), unitNamed(strings.Trim(cellAt(cells, c.at), "()[]")))
	}
	isUnit := func(c column) bool {
		text := cellAt(cells, c.at)
		return unitIn(c) != 0 || strings.EqualFold(text, "kWh") || strings.HasSuffix(text, ")") || strings.HasSuffix(text, "]")
	}
	if r.clock.firstLine > 0 || r.table.hasValue(cells) || !slices.ContainsFunc(r.table.values, isUnit) {
		return false
	}
	for _, c := range []*column{&r.release, &r.run, &r.term} {
		if size := unitIn(*c); size != 0 {
			c.unit = size
		}
	}
	r.startClock()
	return true
}

// isSerialDate tells whether a plain number may be a spreadsheet's count of days, between the years 2000 and 2050.
func isSerialDate(r reading) bool {
	return r.kind == kindNumber && r.whole >= 36526 && r.whole < 54789
}

// areCompactDates tells whether every release could be a date without marks, as 20240201 or 202402010830.
func areCompactDates(jobs []sim.Job) bool {
	const layout = "20060102150405"
	return len(jobs) > 0 && !slices.ContainsFunc(jobs, func(job sim.Job) bool {
		digits := strconv.FormatInt(job.Release, 10)
		if !slices.Contains([]int{8, 12, 14}, len(digits)) {
			return true
		}
		date, err := time.Parse(layout[:len(digits)], digits)
		return err != nil || date.Year() < 1970 || date.Year() > 2069
	})
}

// noteSplitTimestamps points out a date whose time of day stands in the next column, which is not read.
func (r *csvReader) noteSplitTimestamps(cells []string) {
	for _, c := range []column{r.release, r.term} {
		next := c.at + 1
		_, rest, isDate := cutDate(cellAt(cells, c.at))
		_, err := parseTimeOfDay(cellAt(cells, next))
		isRead := slices.ContainsFunc(r.table.values, func(v column) bool { return v.at == next })
		if isDate && rest == "" && err == nil && strings.Contains(cellAt(cells, next), ":") && !isRead {
			r.note("column %s has dates alone, which mean midnight; if column %s has their times of day, join the two",
				c.name, quote(cellAt(r.table.header.cells, next)))
		}
	}
}

const serialAdvice = "if the releases are a spreadsheet's serial dates, which count days, format them as dates and save again"
