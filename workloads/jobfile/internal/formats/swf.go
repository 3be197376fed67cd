package formats

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/machmin/machmin/internal/prose"
	"github.com/machmin/machmin/internal/textfile"
	"github.com/machmin/machmin/workloads/jobfile/internal/evidence"
	"github.com/machmin/machmin/workloads/jobfile/internal/record"
	"github.com/machmin/machmin/workloads/jobfile/internal/rows"
	"github.com/machmin/machmin/workloads/jobfile/internal/table"
	"github.com/machmin/machmin/workloads/jobfile/internal/values"
)

// The fields of the Standard Workload Format that matter here, counted from 0.
const (
	swfID            = 0
	swfSubmit        = 1
	swfWait          = 2
	swfRun           = 3
	swfAllocated     = 4
	swfRequestedCPUs = 7
	swfRequestedTime = 8
	swfStatus        = 10
	swfFields        = 18
)

// swfHeader names the fields, for messages and filters.
func swfHeader() []string {
	return []string{
		"job", "submit time", "wait time", "run time", "allocated processors", "CPU time", "used memory",
		"requested processors", "requested time",
		"requested memory", "status", "user", "group", "executable", "queue", "partition", "preceding job", "think time",
	}
}

func isSWFComment(firstCell string) bool {
	return strings.HasPrefix(firstCell, ";") || strings.HasPrefix(firstCell, "#")
}

// swfDelimiter finds what separates 18 numbers on some early line: blanks, or what a spreadsheet has put in their place.
func swfDelimiter(head string) (delimiter byte, found bool) {
	notNumber := func(cell string) bool { return !values.IsNumber(strings.Replace(cell, ",", ".", 1)) }
	for _, delimiter := range []byte{rows.Blanks, ',', ';'} {
		source := rows.Split(textfile.LinesOf(head), delimiter, false)
		row, ok := source.Next()
		for tried := 0; tried < 10 && ok; row, ok = source.Next() {
			if len(row.Cells) >= swfFields && !slices.ContainsFunc(row.Cells[:swfFields], notNumber) {
				return delimiter, true
			}
			if row.Cells[0] != "" && !isSWFComment(row.Cells[0]) {
				tried++
			}
		}
	}
	return rows.Blanks, false
}

func claimSWF(t *Task) claim {
	if _, found := swfDelimiter(t.In.Head); found && t.tableKey() == "" && !t.hasOwnHeader() {
		return likely
	}
	if strings.HasPrefix(strings.TrimSpace(t.In.Head), "; ") {
		return lastResort
	}
	return never
}

// hasOwnHeader tells whether names stand above the numbers, and put the release or the length elsewhere than SWF does.
func (t *Task) hasOwnHeader() bool {
	h, _ := t.findTable()
	if len(h.Cells) < swfFields || h.HoldsValues() || isSWFComment(h.Cells[0]) || h.Cells[0] == "" {
		return false
	}
	isRelease, _ := evidence.MayMean(h.Cells[swfSubmit])
	_, isLength := evidence.MayMean(h.Cells[swfRun])
	hasLength := slices.ContainsFunc(h.Cells, func(header string) bool { _, isLength := evidence.MayMean(header); return isLength })
	return hasLength && !isLength || (!isRelease || !isLength) && !strings.Contains(t.In.Head, "-1")
}

type swfReader struct {
	*Task
	startTime int64 // from the header
	startZone string

	// A job that ran in pieces may have a row for the whole, anywhere in the log. So from the first piece on, rows wait for the end.
	held        []swfRow
	wholeNumber []int64 // the ids of the rows for whole jobs
	wholeName   map[string]bool
	job         swfRow
}

type swfRow struct {
	record.Record
	sink    record.Sink
	isPiece bool
	wait    record.Time
}

func readSWF(t *Task) {
	if t.In.Lines == nil {
		t.refuseKey("format", "swf is for text, and this file is none; drop it")
	}
	if t.Faults.Headers = swfHeader(); !t.startFixedLog("observed") {
		return
	}
	t.Out.Begin(record.Layout{Header: table.Header{Row: rows.Row{Cells: swfHeader()}}, IsLog: true})
	if t.Faults.Any() {
		return
	}
	delimiter, _ := swfDelimiter(t.In.Head)
	source, r := rows.Split(t.In.Lines, delimiter, false), swfReader{Task: t, wholeName: map[string]bool{}}
	t.Clock.Notation.UsualMark = '.'
	inBody, hasTitle := false, false
	for row, ok := source.Next(); ok && !t.Faults.Stopped(); row, ok = source.Next() {
		switch first := row.Cells[0]; {
		case isSWFComment(first) || first == "" && delimiter == ';':
			r.readComment(strings.Join(row.Cells, " "))
		case !inBody && !values.IsNumber(first) && !isSWFRow(row.Cells):
			hasTitle = hasTitle || len(row.Cells) < swfFields
		default:
			inBody = true
			r.readRow(row.Line, row.Cells)
		}
	}
	rows.Report(source.Err(), t.Faults)
	if !inBody && hasTitle {
		t.Faults.Stop(0, "no line has the %d numbers of an SWF row", swfFields)
	}
	r.addHeld()
	names := swfHeader()
	t.listLogUses(names[swfID], names[swfSubmit], names[swfRun], names[swfWait], names[swfRequestedTime], names[swfAllocated])
}

// isSWFRow reports whether the cells are a job and not column names. It ignores the id, which need not be a number.
func isSWFRow(cells []string) bool {
	return len(cells) >= swfFields && values.IsNumber(cells[swfSubmit]) && values.IsNumber(cells[swfRun])
}

func (r *swfReader) readComment(text string) {
	key, value, _ := strings.Cut(strings.TrimLeft(text, ";# "), ":")
	switch value = strings.TrimSpace(value); key {
	case "UnixStartTime":
		r.startTime, _ = values.WholeNumber(value)
	case "TimeZoneString":
		r.startZone = value
	case "MaxProcs":
		number, _, _ := strings.Cut(value, " ") // the partitions' sizes may follow
		r.setMachines(number)
	}
}

// setEpoch dates the log's time 0, unless its submit times are Unix times already.
func (r *swfReader) setEpoch(submit values.Fixed) {
	if r.startTime <= 1<<33 && submit.Whole < r.startTime && r.Clock.Epoch == nil {
		zone, err := time.LoadLocation(r.startZone)
		if err != nil || r.startZone == "Local" {
			zone = time.UTC
		}
		r.Clock.Epoch = new(time.Unix(r.startTime, 0).In(cmp.Or(r.Clock.Notation.Zone, zone)))
	}
	r.startTime = 0
}

func (r *swfReader) readRow(line int, cells []string) {
	if len(cells) < swfFields {
		r.Out.Unsorted().Refuse(line, reasonShape, "%s, but a row of SWF has %d", prose.Count(len(cells), "field"), swfFields)
		return
	}
	job := &r.job
	*job = swfRow{Record: record.Record{Line: line, ID: cells[swfID], Count: 1}, isPiece: isPieceStatus(cells[swfStatus])}
	if number, isNumber := values.WholeNumber(job.ID); isNumber && !job.isPiece {
		r.wholeNumber = append(r.wholeNumber, number)
	} else if !job.isPiece {
		r.wholeName[strings.Clone(job.ID)] = true
	}
	if job.sink = r.Out.Select(line, cells); job.sink == nil || !r.readFields(job, cells) {
		return
	}
	if job.Release.Known {
		if r.startTime > 0 {
			r.setEpoch(job.Release.Fixed)
		}
		if !r.Out.IsInPeriod(line, &values.Reading{Fixed: job.Release.Fixed}) {
			return
		}
	}
	if job.isPiece || r.held != nil {
		job.ID = strings.Clone(job.ID)
		r.held = append(r.held, *job)
	} else {
		job.sink.Add(&job.Record)
	}
}

func isPieceStatus(text string) bool {
	if len(text) == 1 {
		return text >= "2" && text <= "4"
	}
	status, _ := strconv.ParseFloat(text, 64)
	return status >= 2 && status <= 4
}

func (r *swfReader) readFields(job *swfRow, cells []string) bool {
	var fields [swfRequestedTime + 1]record.Time
	for _, field := range [...]int{swfSubmit, swfWait, swfRun, swfAllocated, swfRequestedCPUs, swfRequestedTime} {
		value, err := r.readField(job.Line, field, cells[field])
		if err != nil {
			r.badCell(job.sink, job.Line, fmt.Sprintf("%d (%s)", field+1, swfHeader()[field]), cells[field], err)
			return false
		}
		fields[field] = value
	}
	job.Release, job.wait, job.Length, job.Requested = fields[swfSubmit], fields[swfWait], fields[swfRun], fields[swfRequestedTime]
	if job.Width = cmp.Or(fields[swfAllocated].Whole, fields[swfRequestedCPUs].Whole); fields[swfWait].Known {
		job.Start = record.Known(job.Release.Plus(fields[swfWait].Fixed))
	}
	return true
}

func (r *swfReader) readField(line, field int, text string) (record.Time, error) {
	if text == "-1" {
		return record.Time{}, nil
	}
	if whole, ok := values.WholeNumber(text); ok {
		return record.Known(values.Fixed{Whole: whole}), nil
	}
	if field == swfAllocated || field == swfRequestedCPUs {
		count, err := r.Clock.Notation.Count(text)
		return ifNotNegative(values.Fixed{Whole: count}), err
	}
	value, err := r.Clock.Notation.Number(text)
	if errors.Is(err, values.ErrMissing) {
		return record.Time{}, nil
	}
	r.Clock.CountRounding(line, value)
	return ifNotNegative(value.Fixed), err
}

func (r *swfReader) addHeld() {
	if r.held != nil {
		slices.Sort(r.wholeNumber)
	}
	latest := map[string]*swfRow{}
	for i := range r.held {
		job := &r.held[i]
		number, isNumber := values.WholeNumber(job.ID)
		if _, found := slices.BinarySearch(r.wholeNumber, number); job.isPiece && (isNumber && found || r.wholeName[job.ID]) {
			job.sink.Skip(job.Line, record.ReasonPiece)
			job.sink = nil
		} else if job.isPiece && !r.join(latest[job.ID], job) {
			latest[job.ID] = job
		}
	}
	for i := 0; i < len(r.held) && !r.Faults.Stopped(); i++ {
		if job := &r.held[i]; job.sink != nil {
			job.sink.Add(&job.Record)
		}
	}
}

// join adds a piece to the job so far. Only the first piece has a submit time, and each other waits from the end of the one before.
// A piece on another number of processors stays a job of its own, released at that end.
func (r *swfReader) join(job, piece *swfRow) bool {
	if job == nil || !job.Release.Known || piece.Release.Known && piece.Release != job.Release {
		return false
	}
	r.Corrected = true
	end := cmp.Or(job.End.Fixed, job.Release.Later(job.Start.Fixed).Plus(job.Length.Fixed))
	start := end.Plus(piece.wait.Fixed)
	if piece.Release.Known { // it repeats the submit time, and waits from there
		start = end.Later(piece.Start.Fixed)
	}
	if piece.Width > 0 && piece.Width != job.Width {
		piece.Release, piece.Start = record.Known(end), record.Time{Fixed: start, Known: job.Start.Known}
		return false
	}
	job.Length, job.Paused = record.Known(job.Length.Plus(piece.Length.Fixed)), job.Paused || job.Start.Known && start != end
	job.End, piece.sink = record.Time{Fixed: start.Plus(piece.Length.Fixed), Known: job.Start.Known}, nil
	if r.Out.LeaveOut(piece.Line, "a later piece of a job, added to its first"); job.Paused && r.AllTimes {
		r.Notes.Add(notePaused)
	}
	return true
}
