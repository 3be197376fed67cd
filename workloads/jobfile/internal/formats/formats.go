// Package formats has one reader a format, which makes records of rows. A new format is a file here and a line in all.
package formats

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/machmin/machmin/spec"
	"github.com/machmin/machmin/workloads/jobfile/internal/evidence"
	"github.com/machmin/machmin/workloads/jobfile/internal/fault"
	"github.com/machmin/machmin/workloads/jobfile/internal/record"
	"github.com/machmin/machmin/workloads/jobfile/internal/rows"
	"github.com/machmin/machmin/workloads/jobfile/internal/rows/jsonrecords"
	"github.com/machmin/machmin/workloads/jobfile/internal/values"
)

// all lists the formats. Of equal claims to a file, the first wins.
func all() []format {
	return []format{
		{name: "batsim", claimJSON: claimBatsim, read: readBatsim},
		{name: "sacct", claim: claimSacct, claimJSON: claimSacctJSON, read: readSacct},
		{name: "swf", claim: claimSWF, read: readSWF},
		{name: "tasks", claim: claimTasks, read: readTasks},
		{name: "csv", claim: claimTable, read: readTable},
	}
}

// A format has claim, claimJSON or both.
type format struct {
	name string
	// claim looks at the start of text or of a table, and uses nothing up.
	claim func(*Task) claim
	// claimJSON has the file left whole in Task.In.JSON. JSON that no format claims is read as a table of records.
	claimJSON func(jsonrecords.Outline) bool
	read      func(*Task)
}

type claim int

const (
	never claim = iota
	lastResort
	likely
	sure
)

// Names are the values of --format.
func Names() (names []string) {
	for _, f := range all() {
		names = append([]string{f.name}, names...)
	}
	return names
}

// IsOnlyJSON reports whether the format of that name is JSON and nothing else.
func IsOnlyJSON(name string) bool {
	return slices.ContainsFunc(all(), func(f format) bool { return f.name == name && f.claim == nil })
}

// OfJSON names the format that claims JSON with this start, or is "".
func OfJSON(start []byte) string {
	outline := jsonrecords.OutlineOf(start)
	for _, f := range all() {
		if f.claimJSON != nil && f.claimJSON(outline) {
			return f.name
		}
	}
	return ""
}

// Settings are the options that concern the readers, checked and parsed.
type Settings struct {
	Format    string
	Columns   [record.Roles]string // the headers that the user has named
	Rule      string               // the value of --deadline, for messages
	Need      record.Need
	RateText  string
	Rate      spec.Ratio
	Resource  string
	GroupedBy string // the column of --by

	DeadlineMeans string

	IgnoreIDs, IgnoreWidth, AsGiven bool
	// AllTimes asks for starts and requested times even where the rule needs none.
	AllTimes bool
}

// A Task is the reading of one file.
type Task struct {
	Settings
	In     *rows.Input
	Out    record.Output
	Clock  *values.Clock
	Faults *fault.List
	Notes  *fault.Notes

	Uses    []record.Use // filled by the reader
	Advised []fault.Flag // that the file probably needs, though it reads without them
	// Machines is the size that a log gives for its cluster, or 0.
	Machines int
	Doubts   []string // the checks that the reading failed
	// Revised says that a rule applied which the first release lacked, and which may change a job.
	Revised bool
	// Corrected says the same of the second release.
	Corrected bool

	table      *foundTable  // once it has been looked for
	lengthsSum values.Fixed // of the rows so far, to recognise a row of totals
}

func (t *Task) setMachines(text string) {
	if count, ok := values.WholeNumber(text); ok && count <= math.MaxInt32 {
		t.Machines = int(count)
	}
}

// Read gives the input to the reader of its format, whose name it leaves in t.Faults.Format.
func Read(t *Task) {
	name := t.Format
	if t.In.JSON != nil {
		name = cmp.Or(name, t.In.Format)
	}
	chosen, best := format{}, never
	for _, f := range all() {
		if f.name == name {
			chosen = f
		} else if name == "" && f.claim != nil && best < sure {
			if c := f.claim(t); c > best {
				chosen, best = f, c
			}
		}
	}
	t.Faults.Format = chosen.name
	if t.DeadlineMeans != "" && (chosen.name != "csv" || t.Need != record.NeedsDeadline) {
		t.refuseKey("deadline-means", "is for a table whose deadlines come from a column; drop it")
		return
	}
	chosen.read(t)
}

func (t *Task) use(role record.Role, header, unit string) {
	t.Uses = append(t.Uses, record.Use{Role: role, Header: header, Unit: unit})
}

// tableKey returns the key of a given option that applies only to tables, such as a column or a unit; or "" if there is none.
func (t *Task) tableKey() string {
	for role, header := range t.Columns {
		if header != "" {
			return record.Role(role).Key()
		}
	}
	switch {
	case t.RateText != "":
		return "rate"
	case t.Clock.Unit != 0:
		return "time-unit"
	case t.Clock.SerialDates:
		return "serial-dates"
	}
	return ""
}

// refuseKey stops at an option that does not go with the file.
func (t *Task) refuseKey(key, message string) {
	t.Faults.Overrule(0, "--"+key+" "+message, fault.Flag{Key: key})
}

// hasRule reports whether reading may go on. It refuses a cluster log that was given no rule for its deadlines.
func (t *Task) hasRule(suggested string) bool {
	if t.Need == record.NeedsDeadline && t.Columns[record.Deadline] == "" {
		t.Faults.Overrule(0, "a cluster log ("+t.Faults.Format+") holds no deadlines; "+
			"give --deadline RULE: observed, requested, stretch=2 or slack=1h",
			fault.Flag{Key: "deadline", Value: suggested, Check: evidence.RuleCheck})
	}
	return !t.Faults.Stopped()
}

// startFixedLog checks the options for a log whose fields are fixed, and count seconds.
func (t *Task) startFixedLog(suggestedRule string) bool {
	if key := t.tableKey(); key != "" {
		t.refuseKey(key, "is for CSV, and this is a cluster log ("+t.Faults.Format+"); drop it, or give --format csv")
	}
	if t.Resource != "" && t.Resource != resourceCPU {
		t.refuseKey("resource", "is for sacct output; this log ("+t.Faults.Format+") counts only processors")
	}
	t.Clock.CountSeconds()
	return t.hasRule(suggestedRule)
}

const notePaused = "some jobs were suspended or ran in pieces; the log's own peak leaves them out, and so may be too low"

// ifNotNegative treats a negative field of a log as not recorded.
func ifNotNegative(f values.Fixed) record.Time {
	if f.Negative() {
		return record.Time{}
	}
	return record.Known(f)
}

const (
	reasonUnreadable = "a value that cannot be read"
	reasonShape      = "the wrong number of fields"
)

// badCell deals with a value that could not be read. A limit or a doubt about the notation is never skipped.
func (t *Task) badCell(sink record.Sink, line int, column, text string, err error) {
	const format = "column %s: %s %v"
	_, isConflict := errors.AsType[values.Conflict](err)
	ask := func(key, question string, answers ...[2]string) {
		t.Faults.Stop(line, format, column, fault.Quote(text), err)
		t.Faults.Question = &fault.Question{Text: question + " in " + fault.Quote(text) + "?"}
		for _, answer := range answers {
			flags := []fault.Flag{{Key: key, Value: answer[0]}}
			t.Faults.Question.Answers = append(t.Faults.Question.Answers, fault.Answer{Text: answer[1], Flags: flags})
			t.Faults.Suggest(flags...)
		}
	}
	switch {
	case errors.Is(err, values.ErrMark):
		ask("decimal", "Which is the decimal mark", [2]string{"point", "it is the point"}, [2]string{"comma", "it is the comma"})
	case errors.Is(err, values.ErrDateOrder):
		ask("date-order", "What is first", [2]string{values.DayFirst, "the day is"}, [2]string{values.MonthFirst, "the month is"})
	case errors.Is(err, values.ErrTwoParts):
		ask("time-unit", "What is first", [2]string{"h", "the hours are"}, [2]string{"min", "the minutes are"})
	case isConflict, errors.Is(err, values.ErrPastLimit):
		t.Faults.Add(line, format, column, fault.Quote(text), err)
	case errors.Is(err, values.ErrMissing):
		sink.Refuse(line, "no value in column "+column, format, column, fault.Quote(text), err)
	default:
		sink.Refuse(line, reasonUnreadable, format, column, fault.Quote(text), err)
	}
}

// listLogUses records which fields of a log are read, for the account. Times count seconds, and "" is a field that the log lacks.
func (t *Task) listLogUses(id, submit, run, wait, requested, width string) {
	seconds := values.Second.String()
	if !t.IgnoreIDs && id != "" {
		t.use(record.ID, id, "")
	}
	t.use(record.Release, submit, seconds)
	t.use(record.Length, run, seconds)
	if t.Need == record.NeedsEnd && wait != "" {
		t.use(record.Wait, wait, seconds)
	}
	if t.Need == record.NeedsRequested {
		t.use(record.Requested, requested, seconds)
	}
	if !t.IgnoreWidth && width != "" {
		t.use(record.Width, width, "")
	}
}
