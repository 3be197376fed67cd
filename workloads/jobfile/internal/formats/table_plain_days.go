package formats

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/machmin/machmin/workloads/jobfile/internal/fault"
	"github.com/machmin/machmin/workloads/jobfile/internal/record"
	"github.com/machmin/machmin/workloads/jobfile/internal/rows"
	"github.com/machmin/machmin/workloads/jobfile/internal/table"
	"github.com/machmin/machmin/workloads/jobfile/internal/values"
)

// plainDays is about releases that are plain numbers beside a column of dates. They may be times of day, as 8.5, 510 or 0830.
// Releases that count on from one origin keep the days apart, while times of day start again with each date.
type plainDays struct {
	date     table.Column // absent once the releases cannot be times of day
	line     int
	isPaired bool // the headers show that the dates are those of the releases
	days     map[string]*plainDay
	notHHMM  bool
}

type plainDay struct {
	midnight    int64   // 0 if the date is in doubt
	first, last float64 // of its releases
}

// Times of day written as 2359 or 235959 are below these.
const hhmm, hhmmss = 2400, 240000

func (r *tableReader) findPlainDays() {
	headers, release := r.table.Header.Cells, &r.columns[record.Release]
	if r.Clock.Kind() != values.KindNumber {
		return
	}
	cell := func(at int) string { return rows.CellAt(r.cells, at) }
	at, sameStem := partner(headers, release.At(), func(other int) bool {
		return !r.table.IsValue(other) && isDate(values.Join(cell(other), "00:00"))
	})
	if at < 0 || r.groupColumn.Covers(at) {
		return
	}
	namesDay := slices.ContainsFunc(values.Words(headers[at]),
		func(word string) bool { return isDateWord(word) || strings.HasSuffix(word, "datum") })
	if !namesDay && !sameStem && !isDate(cell(at)) {
		return
	}
	// If the release column is called just "release", a column such as "due date" or "export date" probably dates something else.
	isPaired := sameStem || namesDay && (stem(headers[at]) == "" || !strings.EqualFold(release.Header, record.Release.String()))
	r.doubts.days = plainDays{date: r.table.Header.ColumnAt(at), line: r.job.Line, isPaired: isPaired, days: map[string]*plainDay{}}
}

func (r *tableReader) watchPlainDays() {
	d, release := &r.doubts.days, r.job.Release.Float()
	if !d.date.Exists() {
		return
	}
	const enoughDays = 1000
	if release >= hhmmss || release >= hhmm && !d.isPaired {
		*d = plainDays{}
		return
	}
	d.notHHMM = d.notHHMM || len(r.columns[record.Release].Cell(r.cells)) != len("0830") ||
		r.job.Release.Micro != 0 || release >= hhmm || r.job.Release.Whole%100 >= 60
	text := dayOf(d.date.Cell(r.cells))
	if day := d.days[text]; day != nil {
		day.first, day.last = min(day.first, release), max(day.last, release)
	} else if text != "" && len(d.days) < enoughDays {
		notation := r.Clock.Notation // a copy, since this column settles nothing for the others
		midnight, _ := notation.Read(values.Join(text, "00:00"), values.Hour)
		d.days[strings.Clone(text)] = &plainDay{midnight.Whole, release, release}
	}
}

// fold tells whether the days lie on top of each other, and gives the last release. With a release or two a day they may miss
// each other by chance, so it is also enough that they are out of order, or all within 24 hours.
func (d *plainDays) fold(unit values.Unit) (folded bool, last float64) {
	days := slices.SortedFunc(maps.Values(d.days), func(a, b *plainDay) int {
		return cmp.Or(cmp.Compare(a.first, b.first), cmp.Compare(a.last, b.last))
	})
	clashes, latest, last := 0, days[0].midnight, days[0].last
	for _, day := range days[1:] {
		if day.first <= last || day.midnight != 0 && day.midnight < latest {
			clashes++
		}
		latest, last = max(latest, day.midnight), max(last, day.last)
	}
	inOneDay := unit >= values.Minute && last*float64(unit) < float64(values.Day) && days[0].first > 0
	return 2*clashes >= len(days)-1 || inOneDay, last
}

func (r *tableReader) refusePlainDays() {
	d, release := &r.doubts.days, &r.columns[record.Release]
	if len(d.days) < 2 {
		return
	}
	folded, last := d.fold(cmp.Or(release.Unit, r.Clock.Unit))
	if !folded || !d.isPaired {
		if last < hhmm {
			r.Notes.Add("the dates in column %s are not read; "+
				"if the releases are times of day, all days fall into one, and --by %[1]s keeps them apart", d.date.Name)
		}
		return
	}
	headers := r.table.Header.Cells
	var flags []fault.Flag
	var words []string
	for _, role := range instantRoles() {
		if c := &r.columns[role]; c.Exists() {
			date, _ := partner(headers, c.At(), func(other int) bool { return other == d.date.At() || r.isDayColumn(other, c.At()) })
			flags = append(flags, fault.Flag{Key: role.Key(), Value: headers[date] + "+" + headers[c.At()]})
			words = append(words, joinFlag(role, r.table.Header, date, c.At()))
		}
	}
	remedy := "give " + strings.Join(words, " ")
	if release.Unit == 0 && d.notHHMM {
		flags, remedy = nil, fmt.Sprintf("write them as 08:30, or name each column's unit in its header, as in %s, and %s",
			fault.Quote(release.Header+" (h)"), remedy)
	}
	r.Faults.Overrule(d.line, fmt.Sprintf("column %s seems to have times of day, whose dates stand in column %s; "+
		"without them all days would fall into one; %s. "+
		"Or answer for each day with --by %[2]s. If the dates do not belong to the releases, delete their column",
		release.Name, d.date.Name, remedy), flags...)
}

// isDayColumn tells whether a header names the date of another, as "End date" does for "End hour".
func (r *tableReader) isDayColumn(at, of int) bool {
	headers := r.table.Header.Cells
	return !r.table.IsValue(at) && stem(headers[at]) == stem(headers[of]) && slices.ContainsFunc(values.Words(headers[at]), isDateWord)
}
