// Package builder makes jobs of records: it filters them, gives them deadlines, trims
// them, brings them to ticks, and keeps the account of what was left out. It knows no format.
package builder

import (
	"math"

	"github.com/machmin/machmin/internal/prose"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/workloads/jobfile/internal/fault"
	"github.com/machmin/machmin/workloads/jobfile/internal/record"
	"github.com/machmin/machmin/workloads/jobfile/internal/values"
)

// Settings are the options that concern the builder, checked and parsed.
type Settings struct {
	Rule        Rule
	Where       []Condition
	From, Until string
	By          string // the column whose values make the groups, or ""

	SkipInvalid, Trim, IgnoreWidth, IgnoreIDs bool
	// Unsplit puts the limit on the rows, and not on the jobs that they stand for.
	Unsplit bool
}

// A Builder is the record.Output of one file.
type Builder struct {
	Settings
	clock  *values.Clock
	faults *fault.List
	notes  *fault.Notes
	layout record.Layout

	filter   filter
	main     *group // without By, the only one
	groups   map[string]*group
	leftOut  Tally
	slack    *values.Fixed // of --deadline slack=, in the file's unit; nil until a row has shown that unit
	expected int           // rows, a guess
	seen     int64         // rows so far, whatever became of them
	total    int64         // what counts against the limit on jobs
}

// New returns a builder for about so many rows, whose times the clock reads.
func New(s Settings, clock *values.Clock, faults *fault.List, notes *fault.Notes, expected int) *Builder {
	b := &Builder{
		Settings: s, clock: clock, faults: faults, notes: notes, groups: map[string]*group{}, expected: min(expected, sim.MaxJobs),
	}
	b.main = &group{Builder: b}
	return b
}

// Begin finds the columns that the filters name.
func (b *Builder) Begin(layout record.Layout) {
	b.layout = layout
	if b.beginFilter(); b.takesAll() {
		b.main.Jobs = make([]sim.Job, 0, b.expected)
		b.main.IDs.Expect(b.expected)
	}
}

// Unsorted takes the rows whose group cannot be told.
func (b *Builder) Unsorted() record.Sink { return b.main }

// LeaveOut counts a row that is no job of its own, or was not asked for.
func (b *Builder) LeaveOut(line int, reason string) { b.leftOut.add(line, reason) }

// Plain returns the sink for the fast path, which needs a single group whose tick is the unit of the file; else nil.
func (b *Builder) Plain() record.PlainSink {
	if !b.takesAll() || b.main.Timeline.Places > 0 || b.main.Shapes != nil {
		return nil
	}
	return b.main
}

// A group gathers the jobs of one answer. The size of a tick is known only
// after the last row, so all that is rounded up to a tick waits until then.
type group struct {
	*Builder
	Result
	lines     lineIndex
	amounts   []exactJob // one for each job, if --rate is given
	overruns  []overrun
	plainTail int // so many jobs at the end came by AddPlain, and need no second look
}

// An exactJob is what has yet to be rounded up to a tick.
type exactJob struct{ length, deadline values.Fixed }

// maxCopies bounds what one row may stand for, so that sums over rows cannot overflow.
const maxCopies = math.MaxInt32

func (g *group) Add(job *record.Record) {
	if g.IgnoreWidth && job.Width > 0 {
		job.Width = 1
	}
	if !g.isComplete(job) || !g.hasSlack(job.Line) {
		return
	}
	deadline, places := g.Rule.deadline(job, *g.slack)
	length, fits := g.fit(job, deadline)
	if !fits || !g.hasRoom(job) {
		return
	}
	if places = max(places, job.Release.Places()); g.layout.IsAmounts {
		g.amounts = append(g.amounts, exactJob{length, deadline})
	} else {
		places = max(places, length.Places())
	}
	g.Refine(places)
	g.plainTail = 0
	if job.ID == "" || g.IgnoreIDs {
		g.IDs.AddNumbers(g.seen, 1)
	} else {
		g.IDs.Add(job.ID)
	}
	g.addShape(job, length)
	places = g.Timeline.Places
	g.keep(job.Line, sim.Job{Release: job.Release.Ticks(places), Processing: length.Ticks(places), Deadline: deadline.Ticks(places)})
}

func (g *group) Room() int { return int(sim.MaxJobs - g.total) }

func (g *group) AddPlain(firstLine int, jobs []sim.Job, firstID int64, text []byte) {
	switch {
	case len(jobs) == 0:
		return
	case firstID >= 0:
		g.IDs.AddNumbers(firstID, len(jobs))
	case text != nil:
		g.IDs.Add(string(text))
	default:
		g.IDs.AddNumbers(g.seen, len(jobs))
	}
	g.total += int64(len(jobs))
	g.plainTail += len(jobs)
	g.keep(firstLine, jobs...)
}

func (g *group) keep(firstLine int, jobs ...sim.Job) {
	g.lines.add(len(g.Jobs), firstLine)
	g.lines.nextLine = firstLine + len(jobs)
	g.Jobs = append(g.Jobs, jobs...)
	g.seen += int64(len(jobs))
}

func (g *group) hasSlack(line int) bool {
	if g.slack == nil && g.Rule.kind != ruleSlack {
		g.slack = new(values.Fixed)
	} else if g.slack == nil {
		slack, err := g.clock.InBase(g.Rule.slack)
		if err != nil {
			g.faults.Stop(line, "--deadline %s %v", g.Rule.text, err)
			return false
		}
		if g.slack = &slack; g.Rule.slack.Kind == values.KindNumber && slack.Positive() && (g.layout.IsLog || g.clock.IsDated()) {
			g.notes.Add("--deadline %s names no unit, and counts %s; give one, as in slack=4h",
				g.Rule.text, g.clock.LengthUnit(values.Label{}))
		}
	}
	return true
}

func (g *group) hasRoom(job *record.Record) bool {
	copies := int64(math.MaxInt64)
	if job.Width <= maxCopies && job.Count <= maxCopies || job.Width == 1 || job.Count == 1 {
		copies = job.Width * job.Count
	}
	counted := copies
	if g.Unsplit && copies <= maxCopies {
		counted = 1
	}
	if counted <= sim.MaxJobs-g.total {
		g.total += counted
		return true
	}
	remedy := ""
	if (g.layout.IsLog || job.Width > 1) && !g.IgnoreWidth {
		remedy = "; --ignore-width reads each row as one job"
		g.faults.Suggest(fault.Flag{Key: "ignore-width", Value: "true", Check: "whether a job on many processors may count as one"})
	}
	limit := "takes the file past the limit of 20 million jobs"
	if g.Unsplit && copies > maxCopies {
		limit = "is past the limit of 2147483647 for one row"
	}
	g.faults.Stop(job.Line, "this row makes %s, which %s%s", prose.Count(int(copies), "job"), limit, remedy)
	return false
}

func (g *group) addShape(job *record.Record, length values.Fixed) {
	shape := Shape{Width: int32(job.Width), Count: int32(job.Count)}
	if g.Unsplit {
		shape.Requested, shape.Gang, shape.Paused = job.Requested.Later(values.Fixed{}), job.Gang, job.Paused
	}
	if g.Unsplit && job.Start.Known {
		shape.Start, shape.End = job.Start.Fixed, job.Start.Plus(length).Later(job.End.Fixed)
	}
	if g.Shapes == nil && shape == (Shape{Width: 1, Count: 1}) {
		return
	}
	for len(g.Shapes) < len(g.Jobs) {
		g.Shapes = append(g.Shapes, Shape{Width: 1, Count: 1})
	}
	g.Shapes = append(g.Shapes, shape)
}

func (g *group) Skip(line int, reason string) {
	g.seen++
	g.Skipped.add(line, reason)
}

func (g *group) Refuse(line int, reason, format string, args ...any) {
	if g.SkipInvalid {
		g.Skip(line, reason)
		return
	}
	g.faults.Add(line, format, args...)
	g.faults.Advise(skipAdvice)
	g.faults.Suggest(fault.Flag{
		Key: "skip-invalid", Value: "true", Check: "that few rows are skipped, since each can only lower the answer",
	})
}

const skipAdvice = "--skip-invalid skips and counts the rows that cannot be jobs"
