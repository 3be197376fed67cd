// Package jobfile reads jobs from the files that people have: CSV as any
// spreadsheet saves it, workbooks, JSON records, and the cluster logs SWF, sacct and Batsim JSON, plain
// or gzipped. It also reads and writes schedules in those files' own ids and times.
//
// Times become ticks exactly: a tick is the file's unit, or the finest decimal
// place in use, down to the sixth. A value that can be read in two ways is an
// error that names the option to settle it; what was rounded or assumed is in File.Notes.
//
// Input takes one path through the packages below internal: rows makes cells of bytes, a
// reader in formats makes records of them with table and values, and builder makes the jobs.
// Package evidence holds the reading of a table against its rows, and proposes a better one.
package jobfile

import (
	"cmp"
	"encoding/json"
	"slices"
	"strconv"
	"time"

	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/workloads/jobfile/internal/builder"
	"github.com/machmin/machmin/workloads/jobfile/internal/formats"
	"github.com/machmin/machmin/workloads/jobfile/internal/jobids"
	"github.com/machmin/machmin/workloads/jobfile/internal/values"
)

// A File is the jobs of one input, in the order of its rows, with what it takes to speak of them in its own terms.
type File struct {
	Jobs []sim.Job

	ids      jobids.List
	timeline values.Timeline
	shapes   []builder.Shape // one for each job of an unsplit file; nil if no row says more than its job
	account  Account         // without its Span, which Account adds
	notes    []string
	lost     int // rows whose work is missing
	machines int // of the log's own cluster, or 0

	deadlinesTellRunTimes bool
	revised, corrected    bool
}

func newFile(r *builder.Result, task *formats.Task, rule builder.Rule) *File {
	return &File{
		Jobs: r.Jobs, ids: r.IDs, timeline: r.Timeline, shapes: r.Shapes, account: newAccount(r, task), notes: r.Notes,
		deadlinesTellRunTimes: rule.TellsRunTimes(), revised: isRevised(r, task), machines: task.Machines, lost: r.Lost(),
		corrected: task.Corrected || task.In.Format == "workbook",
	}
}

// A SkipReason counts the rows that were left out for one reason.
type SkipReason struct {
	Reason    string `json:"reason"`
	Rows      int    `json:"rows"`
	FirstLine int    `json:"first_line"`
}

// ID returns the job's id in the file, or its row number from 0 if there are no
// ids. The k jobs made from one row are ID#1 to ID#k.
func (f *File) ID(job sim.JobID) string { return string(f.ids.AppendName(nil, job)) }

// Skipped counts the rows that were left out.
func (f *File) Skipped() int { return countRows(f.account.Skipped) }

// SkipReasons says why rows were left out, in the order in which the reasons first came up.
func (f *File) SkipReasons() []SkipReason { return slices.Clone(f.account.Skipped) }

// Notes are sentences on how the file was read that a user should see beside any result, such as that wide jobs were split.
func (f *File) Notes() []string { return slices.Clone(f.notes) }

// FormatTime writes a tick in the file's own unit, or as an ISO 8601 timestamp if the file has dates.
func (f *File) FormatTime(tick int64) string { return string(f.timeline.AppendTime(nil, tick)) }

// JSONTime is FormatTime as a JSON value: a number where the file has numbers, else a string.
func (f *File) JSONTime(tick int64) json.RawMessage {
	if text := f.timeline.AppendTime(nil, tick); json.Valid(text) {
		return text
	}
	return strconv.AppendQuote(nil, f.FormatTime(tick))
}

// FormatDuration writes a length of time as 1h30m where the file is known to count seconds, else in the file's own unit.
func (f *File) FormatDuration(ticks int64) string { return f.timeline.FormatDuration(ticks) }

// Tick is how long a tick lasts. If the file's numbers have no unit, it is not known, and they count as seconds.
func (f *File) Tick() (tick time.Duration, known bool) {
	tick = time.Duration(cmp.Or(f.timeline.Unit, values.Second))
	for range f.timeline.Places {
		tick /= 10
	}
	return max(tick, 1), f.timeline.Unit != 0
}

// Date is FormatTime, except that it also gives a timestamp for an SWF log whose header says when it starts.
func (f *File) Date(tick int64) string { return f.timeline.Date(tick) }

// Time is the date of a tick, if the file has dates. Timestamps without a zone come in a nameless one at offset 0.
func (f *File) Time(tick int64) (date time.Time, ok bool) { return f.timeline.Time(tick) }
