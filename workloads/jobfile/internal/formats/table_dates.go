package formats

import (
	"fmt"
	"slices"
	"strings"

	"github.com/machmin/machmin/workloads/jobfile/internal/fault"
	"github.com/machmin/machmin/workloads/jobfile/internal/record"
	"github.com/machmin/machmin/workloads/jobfile/internal/rows"
	"github.com/machmin/machmin/workloads/jobfile/internal/table"
	"github.com/machmin/machmin/workloads/jobfile/internal/values"
)

// splitTimes is about dates and times of day that stand in two columns, of which only one is read.
// Times alone would fold all days into one, and dates alone would move every job to midnight.
type splitTimes struct {
	line  int
	joins []join
}

type join struct {
	role        record.Role
	date, clock int    // places in the header
	lacksDate   bool   // the role's column is the time of day
	isPaired    bool   // the headers show that the two belong together
	firstDate   string // in the first row
	matters     bool
}

// stem is what "Start date" and "Start time" have in common.
func stem(header string) string {
	if bracket := strings.IndexAny(header, "(["); bracket > 0 {
		header = header[:bracket]
	}
	return strings.Join(slices.DeleteFunc(values.Words(header), func(word string) bool {
		return isDateWord(word) || slices.Contains([]string{"time", "of", "hour", "zeit", "uhrzeit", "heure", "hora", "tijd"}, word)
	}), "")
}

func isDateWord(word string) bool {
	return slices.Contains([]string{"date", "day", "weekday", "datum", "tag", "jour", "fecha"}, word)
}

// dayOf is the date in a cell, or all of it.
func dayOf(cell string) string {
	if date, _, ok := values.CutDate(cell); ok {
		return date
	}
	return cell
}

func isDate(cell string) bool {
	_, _, ok := values.CutDate(cell)
	return ok
}

func holdsDay(header, cell string) bool {
	return isDate(cell) || cell != "" && !values.IsTimeOfDay(cell) && slices.ContainsFunc(values.Words(header), isDateWord)
}

// isPlainTimeOfDay knows the numbers that can be joined to a date: 0830, and those of a unit that the header names.
func isPlainTimeOfDay(header, cell string) bool {
	if _, isWhole := values.WholeNumber(cell); isWhole && len(cell) == len("0830") && values.IsTimeOfDay(cell[:2]+":"+cell[2:]) {
		return true
	}
	clock, days := values.ClockOf(cell, values.HeaderUnit(header))
	return days == 0 && values.IsTimeOfDay(clock)
}

// partner finds the column that goes with the one at a place: one with the same stem, else the nearest before it, else after it.
func partner(headers []string, at int, suits func(other int) bool) (found int, sameStem bool) {
	found = -1
	for other := range headers {
		switch {
		case other == at || !suits(other):
		case stem(headers[other]) == stem(headers[at]):
			return other, true
		case other < at || found < 0:
			found = other
		}
	}
	return found, false
}

// findSplitTimes looks at the rows up to the first that can be read.
func (r *tableReader) findSplitTimes(line int) {
	headers, split := r.table.Header.Cells, splitTimes{line: line}
	cell := func(at int) string { return rows.CellAt(r.cells, at) }
	someHaveDates := false
	for _, role := range instantRoles() {
		c := &r.columns[role]
		at := c.At()
		hasDate := isDate(c.Cell(r.cells))
		onClock, _ := values.ClockOf(cell(at), 0)
		switch someHaveDates = someHaveDates || hasDate; {
		case !c.Exists() || c.IsJoined():
		case hasDate:
			isClock := func(other int) bool {
				isPlainClock := stem(headers[other]) == stem(headers[at]) && isPlainTimeOfDay(headers[other], cell(other))
				return (values.IsTimeOfDay(cell(other)) || isPlainClock) && !r.table.IsValue(other)
			}
			clock, isPaired := partner(headers, at, isClock)
			if !isPaired && at+1 < len(headers) && isClock(at+1) {
				clock, isPaired = at+1, stem(headers[at+1]) == ""
			}
			if isPaired || clock == at+1 {
				split.joins = append(split.joins, join{role: role, date: at, clock: clock, isPaired: isPaired})
			}
		case values.IsTimeOfDay(onClock):
			if date, _ := partner(headers, at, func(other int) bool { return holdsDay(headers[other], cell(other)) }); date >= 0 {
				split.joins = append(split.joins, join{
					role: role, date: date, clock: at, lacksDate: true, firstDate: strings.Clone(dayOf(cell(date))),
				})
			}
		}
	}
	for i := range split.joins {
		split.joins[i].matters = split.joins[i].lacksDate && someHaveDates
	}
	if split.joins != nil || r.table.HasValue(r.cells) {
		r.doubts.split = split
	}
}

// watchDates finds out whether the dates that are not read make a difference. Those of one day, or of one group, do not.
func (r *tableReader) watchDates() {
	for i := range r.doubts.split.joins {
		j := &r.doubts.split.joins[i]
		if !j.lacksDate || j.matters || r.groupColumn.Covers(j.date) {
			continue
		}
		date := dayOf(rows.CellAt(r.cells, j.date))
		j.matters = date != j.firstDate && date != "" || r.times[record.Release].After(r.times[j.role].Fixed)
	}
}

func (r *tableReader) refuseSplitTimes() {
	headers, split := r.table.Header.Cells, r.doubts.split
	var flags []fault.Flag
	var words []string
	var first *join
	for i, j := range split.joins {
		date, clock := fault.Quote(headers[j.date]), fault.Quote(headers[j.clock])
		switch grain := &r.grains[j.role]; {
		case j.lacksDate:
		case !grain.HasDatesAlone():
			continue
		case !j.isPaired:
			r.Notes.Add("column %s has dates alone, which mean midnight; if column %s has their times of day, give %s",
				date, clock, joinFlag(j.role, r.table.Header, j.date, j.clock))
			continue
		}
		if first == nil && (j.matters || !j.lacksDate) {
			first = &split.joins[i]
		}
		flags = append(flags, fault.Flag{Key: j.role.Key(), Value: headers[j.date] + "+" + headers[j.clock]})
		words = append(words, joinFlag(j.role, r.table.Header, j.date, j.clock))
	}
	if first == nil {
		return
	}
	date, clock := fault.Quote(headers[first.date]), fault.Quote(headers[first.clock])
	problem := fmt.Sprintf("column %s has dates alone, and their times of day stand in column %s", date, clock)
	if first.lacksDate {
		problem = fmt.Sprintf("column %s has times of day, whose dates stand in column %s; without them all days would fall into one",
			clock, date)
	}
	if first.lacksDate && !isDate(values.Join(first.firstDate, "00:00")) {
		r.Faults.Overrule(split.line, problem+"; write the days as dates, such as 2024-02-01, or answer for each with --by "+date)
		return
	}
	r.Faults.Overrule(split.line, problem+"; give "+strings.Join(words, " "), flags...)
}

func joinFlag(role record.Role, h table.Header, date, clock int) string {
	return fmt.Sprintf("--%s %q", role.Key(), h.Cells[date]+"+"+h.Cells[clock])
}
