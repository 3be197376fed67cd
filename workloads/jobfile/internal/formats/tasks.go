package formats

import (
	"cmp"
	"errors"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/workloads/internal/periodic"
	"github.com/machmin/machmin/workloads/jobfile/internal/record"
	"github.com/machmin/machmin/workloads/jobfile/internal/rows"
	"github.com/machmin/machmin/workloads/jobfile/internal/table"
	"github.com/machmin/machmin/workloads/jobfile/internal/values"
)

type taskColumns [record.Period + 1]table.Column

// findTasks returns the header, and the column of each role: the one that a flag names, or the one with the likeliest name.
func (t *Task) findTasks() (h table.Header, columns taskColumns) {
	locate := func(h table.Header) (wanted []string) {
		names := make([]string, len(h.Cells))
		for at, cell := range h.Cells {
			names[at] = strings.TrimSuffix(values.WithoutUnit(taskLetter.ReplaceAllString(cell, "")), "time")
		}
		columns = taskColumns{}
		for role, known := range [...]string{
			record.ID: "id name task taskid taskname", record.Release: "offset phase release o oi φ", record.Count: "count",
			record.Length:   "wcet c ci processing execution exec worstcaseexecution computation cost run duration",
			record.Deadline: "deadline relativedeadline d di", record.Period: "period t ti",
		} {
			for _, name := range slices.Backward(strings.Fields(known)) {
				if at := slices.Index(names, name); at >= 0 {
					columns[role] = h.ColumnAt(at)
					columns[role].Unit = values.HeaderUnit(taskLetter.ReplaceAllString(h.Cells[at], ""))
				}
			}
		}
		return []string{cmp.Or(t.Columns[record.Length], columns[record.Length].Header, "C"), cmp.Or(columns[record.Period].Header, "T")}
	}
	h, _ = table.FindHeader(t.In, locate)
	locate(h)
	return h, columns
}

var (
	taskLetter   = regexp.MustCompile(`\([CTDO]_?i?\)`) // as in "Deadline (D)", which names no days
	namesRelease = regexp.MustCompile(`(?i)release|arriv|submit|start|begin`)
	looksDated   = regexp.MustCompile(`\d[-/.]\d+[-/.]\d|\d:\d\d`)
)

// claimTasks takes a table with a period and no release. A column T is a period only beside C or WCET, since it may be a time.
func claimTasks(t *Task) claim {
	h, columns := t.findTasks()
	period, length := values.WithoutUnit(columns[record.Period].Header), values.WithoutUnit(columns[record.Length].Header)
	if period == "" || length == "" && t.Columns[record.Length] == "" ||
		!strings.HasPrefix(period, "period") && !slices.Contains([]string{"c", "ci", "wcet"}, length) {
		return never
	}
	if sample := t.In.Sample(h.Place); len(sample) > 0 && slices.ContainsFunc(sample[0].Cells, looksDated.MatchString) {
		return never
	}
	if slices.ContainsFunc(h.Cells, namesRelease.MatchString) || t.Columns[record.Release] != "" || t.Columns[record.Start] != "" {
		hint := "if the rows are periodic tasks, --format tasks repeats them by column " + columns[record.Period].Name
		t.Notes.Add("%s", hint)
		t.Faults.Advise(hint)
		return never
	}
	return sure
}

type tasksReader struct {
	*Task
	table   *table.Table
	columns taskColumns
	sinks   []record.Sink
	sets    map[record.Sink][]taskRow // each group of --by has its own hyperperiod
	places  int
	read    int
}

type taskRow struct {
	record.Record // its deadline counts from the release
	period        values.Fixed
}

func readTasks(t *Task) {
	h, columns := t.findTasks()
	if t.Faults.Headers = h.Cells; t.RateText != "" || t.Resource != "" || t.Need == record.NeedsEnd || t.Need == record.NeedsRequested {
		t.Faults.Stop(0, "periodic tasks take no --rate, --resource, --deadline observed or --deadline requested")
	}
	for role, name := range t.Columns {
		if name != "" {
			columns[role] = h.Require(name, "", t.Faults)
		}
	}
	if !columns[record.Length].Exists() || !columns[record.Period].Exists() {
		t.Faults.Stop(h.Line, "periodic tasks need the columns C or wcet (or --processing-column), and T or period; %s", h.Listing())
	}
	if t.Out.Begin(record.Layout{Header: h, Show: func(role record.Role) string { return "its " + role.String() }}); t.Faults.Any() {
		return
	}
	r := &tasksReader{Task: t, columns: columns, sets: map[record.Sink][]taskRow{}}
	r.table = &table.Table{
		Header: h, Source: t.In.Below(h.Place), Notation: &t.Clock.Notation, Faults: t.Faults, Values: columns[record.Release:],
	}
	t.Clock.Labels = []values.Label{columns[record.Period].Label, columns[record.Length].Label, columns[record.Deadline].Label}
	t.Clock.StartRow(h.Line)
	_, _ = t.Clock.Instant("0", t.Clock.Labels[0]) // which cannot fail, and makes the periods' unit that of the file
	if r.table.Walk(r.readRow); r.table.Assumed != "" {
		t.Notes.Add("%s", r.table.Assumed)
	}
	for _, sink := range r.sinks {
		r.unroll(sink)
	}
	for _, role := range []record.Role{record.Length, record.Period, record.Deadline, record.Release} {
		if c := columns[role]; c.Exists() {
			t.use(role, c.Header, t.Clock.LengthUnit(c.Label).String())
		}
	}
}

func (r *tasksReader) readRow(row rows.Row, final bool) (doubt error) {
	if r.table.IsDecoration(row.Cells) {
		return nil
	}
	if r.table.MayHaveShifted(row.Cells) {
		r.Out.Unsorted().Refuse(row.Line, reasonShape, "%s", r.table.DescribeShift(row.Cells))
		return nil
	}
	sink := r.Out.Select(row.Line, row.Cells)
	if sink == nil {
		return nil
	}
	r.Clock.StartRow(row.Line)
	var of [record.Period + 1]values.Fixed
	for _, role := range []record.Role{record.Period, record.Length, record.Deadline, record.Release, record.Width, record.Count} {
		value, err := r.readCell(role, row.Cells)
		if values.IsDoubt(err) && !final {
			return err
		} else if errors.Is(err, values.ErrMissing) && isTotalLabel(row.Cells[0]) {
			r.Out.LeaveOut(row.Line, reasonTotals)
			return nil
		} else if err != nil {
			r.badCell(sink, row.Line, r.columns[role].Name, r.columns[role].Cell(row.Cells), err)
			return nil
		}
		of[role], r.places = value, max(r.places, value.Places())
	}
	if r.isTotals(row.Cells[0], of[record.Length], r.read) {
		r.Out.LeaveOut(row.Line, reasonTotals)
		return nil
	}
	task := taskRow{period: of[record.Period], Record: record.Record{
		Line: row.Line, ID: strings.Clone(r.columns[record.ID].Cell(row.Cells)), Release: record.Known(of[record.Release]),
		Length: record.Known(of[record.Length]), Deadline: record.Known(cmp.Or(of[record.Deadline], of[record.Period])),
		Width: cmp.Or(of[record.Width].Whole, 1), Count: cmp.Or(of[record.Count].Whole, 1),
	}}
	task.ID, r.read = cmp.Or(task.ID, strconv.Itoa(r.read)), r.read+1
	if r.Need == record.NeedsDeadline && task.Length.After(task.Deadline.Fixed) {
		sink.Refuse(row.Line, "more work than fits in a task's deadline", "the task takes %s, but must be done within %s",
			task.Length.Append(nil), task.Deadline.Append(nil))
	} else if r.sets[sink] = append(r.sets[sink], task); len(r.sets[sink]) == 1 {
		r.sinks = append(r.sinks, sink)
	}
	return nil
}

// readCell gives 0 where a cell that may be empty is so.
func (r *tasksReader) readCell(role record.Role, cells []string) (values.Fixed, error) {
	var value values.Reading
	var err error
	switch c := &r.columns[role]; {
	case values.IsMissing(c.Cell(cells)) && role != record.Period && role != record.Length:
		return values.Fixed{}, nil
	case role == record.Width || role == record.Count:
		value.Whole, err = r.Clock.Notation.Count(c.Cell(cells))
	default:
		value, err = r.Clock.Work(c.Cell(cells), c.Label)
	}
	if err == nil && !value.Positive() && (role != record.Release || value.Negative()) {
		err = errors.New("is not positive")
	}
	return value.Fixed, err
}

// unroll adds the jobs of one hyperperiod. That starts at 0, or at the last offset that skips a whole period.
func (r *tasksReader) unroll(sink record.Sink) {
	inUnit := func(ticks int64) record.Time { return record.Known(values.FromTicks(ticks, r.places)) }
	var tasks []periodic.Task
	var start, span, jobs int64 = 0, 1, 0
	utilization, reachesPast := 0.0, false
	for _, row := range r.sets[sink] {
		task := periodic.Task{
			Size: row.Length.Ticks(r.places), Period: row.period.Ticks(r.places),
			Window: row.Deadline.Ticks(r.places), Offset: row.Release.Ticks(r.places),
		}
		factor := task.Period / new(big.Int).GCD(nil, nil, big.NewInt(span), big.NewInt(task.Period)).Int64()
		if factor > sim.MaxTime/span || float64(jobs)*float64(factor)+float64(span*factor/task.Period) > sim.MaxJobs {
			r.Faults.Stop(row.Line, "with the period %s, the hyperperiod passes the limit of 20 million jobs or 2^60 ticks; "+
				"round the periods, so that their least common multiple is smaller", row.period.Append(nil))
			return
		}
		if span, jobs = span*factor, jobs*factor+span*factor/task.Period; task.Offset >= task.Period {
			start = max(start, task.Offset)
		}
		tasks, reachesPast = append(tasks, task), reachesPast || task.Offset+task.Window > task.Period
		utilization += float64(task.Size) / float64(task.Period) * float64(row.Width) * float64(row.Count)
	}
	if r.GroupedBy == "" {
		r.Notes.Add("the rows are periodic tasks of utilization %.6g, run from %s for their hyperperiod of %s",
			utilization, inUnit(start).Append(nil), inUnit(span).Append(nil))
	}
	if reachesPast {
		r.Notes.Add("some windows reach past the hyperperiod, so tasks that run for ever may need more machines")
	}
	for i, task := range tasks {
		job := r.sets[sink][i].Record
		task.Offset += task.Count(start) * task.Period
		for number, ticks := range task.Jobs(start + span) {
			job.ID = r.sets[sink][i].ID + "." + strconv.FormatInt(number, 10)
			if job.Release, job.Deadline = inUnit(ticks.Release), inUnit(ticks.Deadline); r.Faults.Stopped() {
				return
			}
			if r.Out.IsInPeriod(job.Line, &values.Reading{Fixed: job.Release.Fixed}) {
				sink.Add(&job)
			}
		}
	}
}
