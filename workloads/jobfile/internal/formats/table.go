package formats

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/machmin/machmin/internal/prose"
	"github.com/machmin/machmin/workloads/jobfile/internal/evidence"
	"github.com/machmin/machmin/workloads/jobfile/internal/fault"
	"github.com/machmin/machmin/workloads/jobfile/internal/record"
	"github.com/machmin/machmin/workloads/jobfile/internal/rows"
	"github.com/machmin/machmin/workloads/jobfile/internal/table"
	"github.com/machmin/machmin/workloads/jobfile/internal/values"
)

// A tableReader reads any table with named columns: CSV, a sheet of a workbook, or JSON records.
type tableReader struct {
	*Task
	table       *table.Table
	columns     [record.Roles]table.Column
	extras      [record.Roles]table.Column // times that the rule does not need, so that a fault in them costs no job
	grains      [record.Roles]values.Grain
	sample      evidence.Sample
	unread      values.Clock // as the options set it
	groupColumn table.Column

	offered int      // the last line that was offered to the sample
	cells   []string // of the row that is being read
	job     record.Record
	times   [record.Roles]values.Reading

	rows      int // that were readable
	hashed    int // of them, those that start with #
	overnight int // and those that end on the day after their date
}

// claimTable takes any file that no other format claims, since the error messages for tables help most.
func claimTable(t *Task) claim {
	if _, complete := t.findTable(); complete {
		return sure
	}
	return lastResort
}

func readTable(t *Task) {
	h, complete := t.findTable()
	t.Faults.Format = cmp.Or(t.In.Format, t.Faults.Format)
	if !complete && nameOtherFormat(t) {
		return
	}
	if h.Line == 0 {
		t.Notes.Add("the file is empty")
		return
	}
	if t.Faults.Headers = h.Cells; t.Resource != "" {
		t.refuseKey("resource", "is for sacct output; in a table, name the column of processors with --width-column")
	}
	r := &tableReader{Task: t, unread: *t.Clock}
	r.locateColumns(h)
	if r.table = (&table.Table{Header: h, Notation: &t.Clock.Notation, Faults: t.Faults}); t.Faults.Any() {
		r.table.Source = t.In.Below(h.Place)
		r.proposeColumns()
		return
	}
	t.Out.Begin(record.Layout{
		Header: h, HasIDs: r.columns[record.ID].Exists(), IsAmounts: t.RateText != "", Show: r.show, Step: r.roundingStep(),
	})
	if t.Faults.Any() {
		return
	}
	if t.GroupedBy != "" {
		r.groupColumn = h.Find(t.GroupedBy, t.Faults)
	}
	r.settleUnit()
	r.adoptColumns()
	r.table.Source, r.table.ShortWay = t.In.Below(h.Place), r.shortWay(h)
	r.table.Walk(r.readRow)
	r.check()
	r.listUses()
	r.addNotes()
}

func (r *tableReader) adoptColumns() {
	r.table.Values, r.Clock.Labels = nil, nil
	for role := record.Release; role < record.Roles; role++ {
		c := r.columns[role]
		if !c.Exists() {
			continue
		}
		r.table.Values = append(r.table.Values, c)
		if role < record.Width && (role != record.Length || r.RateText == "") {
			r.Clock.Labels = append(r.Clock.Labels, c.Label)
		}
	}
}

func (r *tableReader) addNotes() {
	if r.table.Assumed != "" {
		r.Notes.Add("%s", r.table.Assumed)
	}
	if r.hashed > 0 && r.hashed < r.rows {
		r.Notes.Add("a row whose id starts with # is read as a job, not as a comment: %s", prose.Count(r.hashed, "row"))
	}
	if r.overnight > 0 {
		r.Notes.Add("a time of day before the release, under the same date, is read as on the next day: %s",
			prose.Count(r.overnight, "time"))
	}
}

func (r *tableReader) readRow(row rows.Row, final bool) (doubt error) {
	line, cells := row.Line, row.Cells
	r.cells = cells
	if r.table.MayHaveShifted(cells) {
		if !strings.HasPrefix(cells[0], "#") || !r.table.IsDecoration(cells) {
			r.Out.Unsorted().Refuse(line, reasonShape, "%s", r.table.DescribeShift(cells))
		}
		return nil
	}
	if !r.table.HasValue(cells) && (r.table.IsDecoration(cells) || r.takesUnits(cells)) {
		return nil
	}
	sink := r.Out.Select(line, cells)
	if sink == nil {
		return nil
	}
	r.Clock.StartRow(line)
	failed := r.readInstant(record.Release)
	if failed == nil && !r.Out.IsInPeriod(line, &r.times[record.Release]) {
		return nil
	}
	if failed == nil {
		failed = r.readValues(line)
	}
	r.offer(line, cells)
	if failed != nil {
		return r.readOddRow(sink, line, failed, final)
	}
	if r.isTotals(cells[0], r.job.Length.Fixed, r.rows) {
		r.Out.LeaveOut(line, reasonTotals)
		return nil
	}
	if r.columns[record.ID].At() == 0 && strings.HasPrefix(r.job.ID, "#") {
		r.hashed++
	}
	r.rows++
	sink.Add(&r.job)
	return nil
}

func (r *tableReader) readOddRow(sink record.Sink, line int, failed *table.CellError, final bool) (doubt error) {
	text := failed.Column.Cell(r.cells)
	switch {
	case values.IsDoubt(failed.Err) && !final:
		return failed.Err
	case r.table.IsDecoration(r.cells):
	case isTotalLabel(r.cells[0]) && (errors.Is(failed.Err, values.ErrMissing) || failed.Column.At() == 0):
		r.Out.LeaveOut(line, reasonTotals)
	default:
		r.badCell(sink, line, failed.Column.Name, text, failed.Err)
	}
	return nil
}

// readValues fills the record from a row whose release has been read.
func (r *tableReader) readValues(line int) (failed *table.CellError) {
	job := &r.job
	*job = record.Record{Line: line, ID: r.columns[record.ID].Cell(r.cells), Width: 1, Count: 1}
	for role := record.Length; role < record.Roles; role++ {
		if r.columns[role].Exists() {
			if failed := r.readCell(role); failed != nil {
				return failed
			}
		}
	}
	r.settleRepeatedHour()
	known := func(role record.Role) record.Time {
		return record.Time{Fixed: r.times[role].Fixed, Known: r.columns[role].Exists()}
	}
	job.Release, job.Length, job.Deadline = known(record.Release), known(record.Length), known(record.Deadline)
	if r.Need != record.NeedsDeadline || !job.Length.Known {
		job.Start, job.End, job.Requested = known(record.Start), known(record.End), known(record.Requested)
	}
	if r.columns[record.Wait].Exists() {
		job.Start = record.Known(job.Release.Plus(r.times[record.Wait].Fixed))
	}
	if r.Clock.MeansNever(job.Start.Fixed, job.End.Fixed) && job.Start.Known {
		return &table.CellError{Column: &r.columns[record.Start], Err: values.ErrNever}
	}
	if r.Clock.MeansNotYet(job.End.Fixed) && job.End.Known {
		return &table.CellError{Column: &r.columns[record.End], Err: values.ErrNotYet}
	}
	if !job.Length.Known {
		job.Length = record.Known(job.End.Minus(job.Start.Fixed))
	}
	if r.DeadlineMeans == record.MeansStart {
		job.Deadline.Fixed = job.Deadline.Plus(job.Length.Fixed)
	}
	// Release, length and deadline are each rounded, which can leave the window of a job without laxity one millionth too short.
	end := job.Release.Plus(job.Length.Fixed)
	if r.Clock.RowWasRounded() && job.Deadline.Known && end == job.Deadline.Plus(values.Fixed{Micro: 1}) {
		job.Deadline.Fixed = end
	}
	if r.AllTimes {
		r.readExtras()
	}
	return nil
}

func (r *tableReader) readCell(role record.Role) *table.CellError {
	c := &r.columns[role]
	var err error
	switch {
	case role == record.Deadline && r.DeadlineMeans == record.MeansWindow:
		r.times[role], err = r.Clock.Length(c.Cell(r.cells), c.Label)
		r.times[role].Fixed = r.times[role].Plus(r.times[record.Release].Fixed)
	case role == record.Deadline || role == record.Start || role == record.End:
		return r.readInstant(role)
	case role == record.Width:
		r.job.Width, err = r.Clock.Notation.Count(c.Cell(r.cells))
	case role == record.Count && c.Cell(r.cells) == "":
	case role == record.Count:
		r.job.Count, err = r.Clock.Notation.Count(c.Cell(r.cells))
	case role != record.Length:
		r.times[role], err = r.Clock.Length(c.Cell(r.cells), c.Label)
	case r.RateText != "":
		r.times[role], err = r.Clock.Amount(c.Cell(r.cells), r.Rate)
	default:
		r.times[role], err = r.Clock.Work(c.Cell(r.cells), c.Label)
	}
	if err != nil {
		return &table.CellError{Column: c, Err: err}
	}
	if role < record.Width {
		r.grains[role].Add(&r.times[role])
	}
	return nil
}

func (r *tableReader) readInstant(role record.Role) *table.CellError {
	c, at, release := &r.columns[role], &r.times[role], &r.times[record.Release]
	var err error
	if *at, err = r.Clock.Instant(c.Cell(r.cells), c.Label); err != nil {
		return &table.CellError{Column: c, Err: err}
	}
	r.addDaysOver(c, at)
	if c.IsJoined() && at.IsDate() && release.Earliest().After(at.Latest()) && c.SharesDate(&r.columns[record.Release], r.cells) {
		at.Fixed = r.Clock.DaysAfter(at.Fixed, 1)
		r.overnight++
	}
	r.grains[role].Add(at)
	return nil
}

func (r *tableReader) addDaysOver(c *table.Column, at *values.Reading) {
	if !c.IsJoined() || !at.IsDate() {
		return
	}
	if days := c.DaysOver(r.cells); days > 0 {
		at.Fixed = r.Clock.DaysAfter(at.Fixed, days)
	}
}

// settleRepeatedHour takes the other meaning of a time that the clocks showed twice, where the row makes no sense without.
func (r *tableReader) settleRepeatedHour() {
	if r.Clock.Notation.Zone == nil {
		return
	}
	var length values.Fixed
	if r.columns[record.Length].Exists() {
		length = r.times[record.Length].Fixed
	}
	stretch := func(from, to record.Role, least values.Fixed) {
		first, last := &r.times[from], &r.times[to]
		if r.columns[from].Exists() && r.columns[to].Exists() && first.Plus(least).After(last.Fixed) {
			first.Fixed, last.Fixed, first.Other, last.Other = first.Earliest(), last.Latest(), 0, 0
		}
	}
	stretch(record.Start, record.End, length)
	stretch(record.Release, record.Start, values.Fixed{})
	stretch(record.Release, record.End, length)
	stretch(record.Release, record.Deadline, length)
}

// readExtras reads the times that the deadline rule does not need. It works on a copy of the clock, so that they cannot change
// how the jobs are read.
func (r *tableReader) readExtras() {
	job := &r.job
	read := func(role record.Role, into *record.Time, from values.Fixed) {
		c := &r.extras[role]
		if into.Known || !c.Exists() {
			return
		}
		clock := *r.Clock
		parse := clock.Length
		if role == record.Start || role == record.End {
			parse = clock.Instant
		}
		value, err := parse(c.Cell(r.cells), c.Label)
		if err == nil && !value.Negative() {
			r.addDaysOver(c, &value)
			*into = record.Known(from.Plus(value.Fixed))
		} else if err != nil && !errors.Is(err, values.ErrMissing) && r.Columns[role] != "" {
			r.Notes.Add("some cells of column %s cannot be read, and count as not recorded", c.Name)
		}
	}
	read(record.Requested, &job.Requested, values.Fixed{})
	if !job.Start.Known {
		var start record.Time
		read(record.Start, &start, values.Fixed{})
		read(record.Wait, &start, job.Release.Fixed)
		if start.Known && !job.Release.After(start.Fixed) {
			job.Start = start
		}
	}
}

func (r *tableReader) show(role record.Role) string {
	c := &r.columns[role]
	switch {
	case role == record.ID:
		return "column " + c.Name
	case role == record.Length && !c.Exists():
		return fmt.Sprintf("the time from %s to %s", r.show(record.Start), r.show(record.End))
	case !c.Exists():
		return ""
	}
	shown := strings.Trim(c.Name, `"`) + " " + strings.Trim(fault.Quote(c.Cell(r.cells)), `"`)
	if role == record.Length && r.RateText != "" && r.job.Length.Positive() {
		line := values.Timeline{Unit: r.Clock.RealUnit()}
		shown += fmt.Sprintf(", which takes %s at --rate %s,", line.FormatDuration(r.job.Length.Ticks(0)), r.RateText)
	}
	return shown
}

// roundingStep gives the coarser of the lengths' last digit and the timestamps' second or minute, or 0 without timestamps.
func (r *tableReader) roundingStep() func() values.Unit {
	if r.RateText != "" || !r.columns[record.Length].Exists() {
		return nil
	}
	return func() (step values.Unit) {
		if !r.Clock.IsDated() || !r.Clock.HasUnits() {
			return 0
		}
		for _, role := range [...]record.Role{record.Release, record.Length, record.Deadline, record.End} {
			step = max(step, r.grains[role].Step())
		}
		return step
	}
}
