package formats

import (
	"cmp"

	"github.com/machmin/machmin/workloads/jobfile/internal/evidence"
	"github.com/machmin/machmin/workloads/jobfile/internal/record"
)

// This file hands a sample of the rows to package evidence, and passes on what it finds.

// offer takes a line once, though a doubt about the notation has it read twice.
func (r *tableReader) offer(line int, cells []string) {
	isPlain := r.table.ShortWay != nil && r.sample.HasFirstRows() && r.Clock.IsPlain() && !r.Faults.Any() // as those of the fast path
	if !isPlain && line != r.offered && !isTotalLabel(cells[0]) {
		c := &r.columns
		r.sample.Add(cells, 0, c[record.Release].Cell(cells), c[record.Length].Cell(cells), c[record.End].Cell(cells))
	}
	r.offered = line
}

// sampleRest goes on where faults have ended the reading, but not through all of a long file.
func (r *tableReader) sampleRest() {
	const enough = 200_000
	for range enough {
		row, ok := r.table.Next()
		if !ok {
			return
		}
		if !r.table.MayHaveShifted(row.Cells) && !r.table.IsDecoration(row.Cells) && !isTotalLabel(row.Cells[0]) {
			r.sample.Add(row.Cells, row.Line)
		}
	}
}

// given is the reading that the options make, or with onlyNamed just what they spell out.
func (r *tableReader) given(onlyNamed bool) evidence.Given {
	given := evidence.Given{Rule: r.Rule, Means: r.DeadlineMeans, Group: r.groupColumn, IgnoreWidth: r.IgnoreWidth}
	given.Start, given.End = r.extras[record.Start], r.extras[record.End]
	if r.RateText != "" {
		given.Rate = r.Rate.Float()
	}
	for role, c := range r.columns {
		if r.Columns[role] != "" && !c.Exists() && onlyNamed {
			c = r.extras[role]
		}
		if r.Columns[role] != "" || !onlyNamed {
			given.Columns[role] = c
		}
	}
	return given
}

func (r *tableReader) profile(sample *evidence.Sample) *evidence.Profile {
	if delimiter := r.table.Header.Delimiter; delimiter == ',' || delimiter == 0 {
		r.unread.Notation.UsualMark = '.'
	}
	return evidence.NewProfile(r.table.Header, sample, r.unread)
}

// settleUnit gives plain lengths the unit in which the first rows show them to be the time from start to end.
func (r *tableReader) settleUnit() {
	length, given := &r.columns[record.Length], r.given(false)
	start, end := cmp.Or(r.columns[record.Start], given.Start), cmp.Or(r.columns[record.End], given.End)
	if !length.Exists() || length.Unit != 0 || !start.Exists() || !end.Exists() || r.columns[record.Deadline].Covers(end.At()) {
		return
	}
	var head evidence.Sample
	for _, row := range r.In.Sample(r.table.Header.Place) {
		head.Add(row.Cells, row.Line)
	}
	if unit := r.profile(&head).SettledUnit(given); unit != 0 {
		length.Unit, r.Corrected = unit, true
		r.Notes.Add("column %s is read as %s, in which it equals the time from start to end", length.Name, unit)
	}
}

// proposeColumns is for a header that lacks a column. It replaces a name that the header does not have.
func (r *tableReader) proposeColumns() {
	if r.Faults.Stopped() {
		return
	}
	if r.sampleRest(); !r.sample.IsEmpty() {
		proposal := r.profile(&r.sample).Propose(r.given(true))
		r.Faults.Propose(proposal.Flags, proposal.Question, proposal.Against)
	}
}

// check holds the reading against the rows. A misreading is named in the place of the faults that it made in them.
func (r *tableReader) check() {
	if r.sampleRest(); r.sample.IsEmpty() || r.table.Source.Err() != nil {
		return
	}
	profile := r.profile(&r.sample)
	findings, refuted := profile.Check(r.given(false))
	isRefused, isMended := false, false
	for _, f := range findings {
		switch {
		case f.Severity >= evidence.Suspicion && !r.AsGiven:
			r.Faults.Overrule(0, f.Evidence+"; --as-given reads the file as it is", f.Flags...)
			isRefused, isMended = true, isMended || !isRefused && f.Flags != nil
		case f.Severity == evidence.Note, f.Severity == evidence.Suspicion:
			r.Notes.Add("%s", f.Evidence)
		default:
			r.Doubts, r.Advised = append(r.Doubts, f.Evidence), append(r.Advised, f.Flags...)
			r.Faults.Advise("doubt: " + f.Evidence)
		}
	}
	if isMended || !r.Faults.Any() || !isRefused && refuted <= 0.1 && r.Faults.Question == nil {
		return
	}
	if p := profile.Propose(r.given(true)); p.Flags != nil || p.Question != nil || p.Against != "" && refuted > 0.25 && r.rows > 0 {
		r.Faults.Propose(p.Flags, p.Question, p.Against)
	}
}
