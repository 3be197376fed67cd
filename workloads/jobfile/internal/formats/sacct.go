package formats

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/machmin/machmin/internal/prose"
	"github.com/machmin/machmin/workloads/jobfile/internal/fault"
	"github.com/machmin/machmin/workloads/jobfile/internal/record"
	"github.com/machmin/machmin/workloads/jobfile/internal/rows"
	"github.com/machmin/machmin/workloads/jobfile/internal/rows/jsonrecords"
	"github.com/machmin/machmin/workloads/jobfile/internal/table"
	"github.com/machmin/machmin/workloads/jobfile/internal/values"
)

// Without --duplicates sacct hides the earlier runs of a requeued job, and without --starttime it starts at midnight.
const sacctCommand = "sacct --allusers --allocations --duplicates --parsable2 --noconvert --starttime now-30days " +
	"--format=JobID,Partition,Submit,Eligible,Start,End,Elapsed,Timelimit,AllocCPUS,AllocTRES,State"

// findSacct finds the header. The layout is nil for output that a spreadsheet has saved again, which is read like any table.
func findSacct(in *rows.Input) (h table.Header, layout *sacctLayout) {
	if found, ok := findSacctLayout(in.Head); ok && in.Lines != nil {
		return found.header, &found
	}
	h, _ = table.FindHeader(in, func(table.Header) []string { return []string{"JobID", "Submit"} })
	return h, nil
}

// claimSacct is sure of a header with sacct's own names for an id and a width, whatever columns the flags name.
// It also claims output that lacks a field, so that the message can say what to run.
func claimSacct(t *Task) claim {
	if head := strings.ToLower(t.In.Head); !strings.Contains(head, "submit") && !strings.Contains(head, "job") && t.In.Top == nil {
		return never
	}
	h, layout := findSacct(t.In)
	_, isSWF := swfDelimiter(t.In.Head) // which may have such names above it
	has := func(names ...string) bool { return sacctColumn(h, names...).Header != "" }
	known := 0
	for _, name := range []string{
		"Submit", "Eligible", "Elapsed", "ElapsedRaw", "AllocCPUS", "NCPUS", "ReqCPUS", "AllocTRES", "Timelimit", "ExitCode", "End",
	} {
		if has(name) {
			known++
		}
	}
	id := sacctColumn(h, "JobID", "JobIDRaw")
	isOwn := layout != nil && layout.delimiter != "," && layout.delimiter != ";" && layout.delimiter != "\t"
	hasWidth := has("AllocCPUS", "NCPUS", "ReqCPUS", "AllocTRES", "ReqTRES", "NNodes", "AllocNodes")
	hasSacctID := id.Exists() && !strings.ContainsAny(id.Header, " _-")
	switch {
	case known < 2 || isSWF || !id.Exists() && !isOwn:
		return never
	case hasSacctID && (hasWidth || isOwn && has("Elapsed", "ElapsedRaw")) && has("Submit", "Eligible", "Start") && !h.Has("release"):
		return sure
	case t.tableKey() == "":
		return likely
	}
	return never
}

// claimSacctJSON claims the output of sacct --json, so that the message can say what to run instead.
func claimSacctJSON(o jsonrecords.Outline) bool {
	return o.Has("/meta/slurm") || o.Has("/meta/Slurm") || o.Has("/jobs/0/tres")
}

// sacctColumn returns the first of the fields that the header has.
func sacctColumn(h table.Header, names ...string) table.Column {
	for _, name := range names {
		if at := slices.IndexFunc(h.Cells, func(cell string) bool {
			return strings.EqualFold(fieldName(cell), name) || name == "TimelimitRaw" && cell == "TimelimitR" // cut when aligned
		}); at >= 0 {
			return h.ColumnAt(at)
		}
	}
	return table.Column{}
}

type sacctReader struct {
	*Task
	table     *table.Table
	isAligned bool
	cells     []string // of the row that is being read

	columns              [record.Roles]table.Column
	jobID, submit, state table.Column
	suspended            table.Column
	widths               []table.Column // the first that has a value counts

	held  []heldRun
	known map[sacctRun]int // in held
}

// A sacctRun is one start of one job. A job is listed again in each period that it touches, so joined outputs repeat it.
type sacctRun struct {
	id            string
	submit, start values.Fixed
}

// A heldRun waits for the end of the file, where a later row may show it finished.
type heldRun struct {
	record.Record
	sink              record.Sink
	running, isRepeat bool
	jobID             string
}

func readSacct(t *Task) {
	if t.In.JSON != nil {
		t.Faults.Stop(0, "this is JSON, as from sacct --json, which is not read; run %s", sacctCommand)
		return
	}
	h, layout := findSacct(t.In)
	r := &sacctReader{Task: t, isAligned: layout != nil && layout.spans != nil, known: map[sacctRun]int{}}
	if h.Line == 0 && t.hasRule("observed") {
		t.Notes.Add("the file is empty")
	}
	if t.Faults.Headers = h.Cells; t.RateText != "" {
		t.refuseKey("rate", "is for CSV, and this is a cluster log (sacct); drop it, or give --format csv")
	}
	if h.Line == 0 || h.HoldsValues() && nameOtherFormat(t) || !t.hasRule("observed") || !r.locateFields(h) {
		return
	}
	r.table = &table.Table{Header: h, Notation: &t.Clock.Notation, Faults: t.Faults}
	for _, role := range instantRoles() {
		r.table.Values = append(r.table.Values, r.columns[role])
	}
	if layout != nil {
		r.table.Source = newSacctRows(*layout, t.In.Lines)
	} else {
		r.table.Source = t.In.Below(h.Place)
	}
	t.Clock.Labels = []values.Label{{Unit: values.Second}} // with SLURM_TIME_FORMAT=%s
	t.Out.Begin(record.Layout{Header: h, IsLog: true, Show: func(role record.Role) string { return "its " + r.columns[role].Header }})
	if !t.Faults.Any() {
		r.table.Walk(r.readRow)
		r.addRuns()
		own, isOwn := r.table.Source.(*sacctRows)
		t.Revised = t.Revised || isOwn && own.mended
		r.listUses()
	}
}

func (r *sacctReader) locateFields(h table.Header) bool {
	for role, names := range map[record.Role][]string{
		record.ID: {"JobID", "JobIDRaw"}, record.Release: {"Eligible", "Submit"}, record.Start: {"Start"}, record.End: {"End"},
		record.Length: {"ElapsedRaw", "Elapsed"}, record.Requested: {"Timelimit", "TimelimitRaw"},
	} {
		r.columns[role] = sacctColumn(h, names...)
	}
	r.jobID = r.columns[record.ID] // a flag may name the jobs otherwise, but this field tells the steps
	r.submit, r.state, r.widths = sacctColumn(h, "Submit"), sacctColumn(h, "State"), widthColumns(h, r.Resource)
	for role, name := range r.Columns {
		if name != "" {
			r.columns[role] = h.Require(name, "", r.Faults)
		}
	}
	if named := cmp.Or(r.columns[record.Width], r.columns[record.Count]); named.Exists() {
		r.widths = []table.Column{named}
	}
	for role := range r.columns {
		if c := &r.columns[role]; slices.Contains(instantRoles(), record.Role(role)) {
			c.Unit = values.Second
		} else if name := fieldName(c.Header); strings.HasPrefix(name, "timelimitr") || name == "timelimit" && r.Clock.Unit == 0 {
			c.Unit = values.Minute // as sacct --completion prints it
		}
	}
	r.submit.Unit, r.suspended = values.Second, sacctColumn(h, "Suspended")
	has := func(role record.Role) bool { return r.columns[role].Exists() }
	var missing []string
	need := func(name string, isMissing bool) {
		if isMissing {
			missing = append(missing, name)
		}
	}
	need("JobID", !has(record.ID))
	need("Submit", !has(record.Release))
	need("Elapsed", !has(record.Length) && (!has(record.Start) || !has(record.End)))
	need("Start", r.Need == record.NeedsEnd && !has(record.Start) && !has(record.End) && !has(record.Wait))
	need("Timelimit", r.Need == record.NeedsRequested && !has(record.Requested))
	need("AllocCPUS (or give --ignore-width)", r.widths == nil && !r.IgnoreWidth && cmp.Or(r.Resource, resourceCPU) == resourceCPU)
	need("AllocTRES", r.widths == nil && cmp.Or(r.Resource, resourceCPU) != resourceCPU)
	if missing != nil && !r.Faults.Any() {
		r.Faults.Add(h.Line, "no column %s; %s; run %s", strings.Join(missing, ", "), h.Listing(), sacctCommand)
	}
	return !r.Faults.Any()
}

func (r *sacctReader) listUses() {
	for role := range record.Width {
		c, unit := r.columns[role], ""
		isForEnd := role == record.End || role == record.Start || role == record.Wait
		switch {
		case !c.Exists(), role == record.ID && r.IgnoreIDs, role == record.Requested && r.Need != record.NeedsRequested,
			isForEnd && r.Need != record.NeedsEnd && r.columns[record.Length].Exists():
			continue
		case slices.Contains(instantRoles(), role):
			unit = describeInstants(r.Clock, c.Label)
		case role != record.ID:
			unit = "durations"
		}
		r.use(role, c.Header, unit)
	}
	if r.widths != nil && !r.IgnoreWidth {
		r.use(record.Width, r.widths[0].Header, map[string]string{resourceGPU: "GPUs", resourceNode: "nodes"}[r.Resource])
	}
}

func (r *sacctReader) readRow(row rows.Row, final bool) (doubt error) {
	line, cells := row.Line, row.Cells
	r.cells = cells
	if (!r.table.HasValue(cells) || len(cells) != len(r.table.Header.Cells)) && r.table.IsDecoration(cells) {
		return nil
	}
	if len(cells) < len(r.table.Header.Cells) && !r.hasAllFields(cells) || r.table.MayHaveShifted(cells) {
		r.Out.Unsorted().Refuse(line, reasonShape, "%s, but the header has %d",
			prose.Count(len(cells), "field"), len(r.table.Header.Cells))
		return nil
	}
	if strings.Contains(r.jobID.Cell(cells), ".") {
		r.Out.LeaveOut(line, "a step such as .batch, which is part of a job")
		r.Notes.Add("job steps such as .batch are parts of jobs, and were left out")
		return nil
	}
	sink := r.Out.Select(line, cells)
	if sink == nil {
		return nil
	}
	r.Clock.StartRow(line)
	fields := sacctFields{sacctReader: r}
	job, key, isWanted := fields.record(line)
	switch failed := fields.failed; {
	case failed == nil && isWanted && job.Width == 0 && r.Resource == resourceGPU:
		r.passOverWithoutGPU(sink, line)
	case failed == nil && isWanted:
		state := r.state.Cell(cells)
		r.hold(heldRun{Record: job, sink: sink, jobID: key.id, running: state == "RUNNING" || state == "SUSPENDED"}, key)
	case failed == nil:
	case values.IsDoubt(failed.Err) && !final:
		return failed.Err
	case errors.Is(failed.Err, errTimeFormat), errors.Is(failed.Err, errCutShort):
		r.Faults.Stop(line, "column %s: %s %v", failed.Column.Name, fault.Quote(failed.Column.Cell(cells)), failed.Err)
	default:
		r.badCell(sink, line, failed.Column.Name, failed.Column.Cell(cells), failed.Err)
	}
	return nil
}

// passOverWithoutGPU tells a job without a GPU from one on a share of it. How many shares make a GPU is in gres.conf, not in the log.
func (r *sacctReader) passOverWithoutGPU(sink record.Sink, line int) {
	isShare := func(c table.Column) bool { return sharedGPU.MatchString(c.Cell(r.cells)) }
	if !slices.ContainsFunc(r.widths, isShare) {
		r.Out.LeaveOut(line, "no GPU in use")
		return
	}
	sink.Skip(line, "a share of a GPU (gres/shard or gres/mps)")
	r.Notes.Add("jobs on gres/shard or gres/mps are skipped, since the log does not say how much of a GPU that is; add the shared GPUs")
	r.Corrected = true
}

// hasAllFields reports whether a row with too few cells still has every field that is read, whole. In a sheet it always has,
// since a sheet leaves out only empty cells at the end.
func (r *sacctReader) hasAllFields(cells []string) bool {
	mayBeCut := func(c table.Column) bool { return c.At() >= len(cells)-1 }
	return r.table.Header.Delimiter == 0 || !r.isAligned && !slices.ContainsFunc(slices.Concat(r.columns[:], r.widths), mayBeCut)
}

// hold keeps a run once, with the longest time that any row gives it: an older output may show it unfinished.
func (r *sacctReader) hold(run heldRun, key sacctRun) {
	if at, isRepeat := r.known[key]; isRepeat {
		earlier := &r.held[at]
		r.Revised = r.Revised || run.Length.After(earlier.Length.Fixed)
		if run.Length.After(earlier.Length.Fixed) || !earlier.End.Known {
			earlier.Length.Fixed, earlier.End, earlier.Paused = earlier.Length.Later(run.Length.Fixed), run.End, run.Paused
		}
		earlier.running, run.isRepeat = earlier.running && run.running, true
	} else if run.Length.Positive() {
		r.known[key] = len(r.held)
	}
	r.held = append(r.held, run)
}

func (r *sacctReader) addRuns() {
	running, runsOf, gangs := 0, map[string]int{}, map[string]int32{}
	for i := 0; i < len(r.held) && !r.Faults.Stopped(); i++ {
		run := &r.held[i]
		if run.isRepeat {
			run.sink.Skip(run.Line, "the same job and start as an earlier row")
			continue
		}
		if run.running && run.Length.Positive() {
			running++
		}
		// The parts of a heterogeneous job are 7+0, 7+1 and so on. If it was requeued, their n-th runs belong together.
		if leader, _, isPart := strings.Cut(run.jobID, "+"); isPart && run.Length.Positive() {
			runsOf[run.jobID]++
			gang := fmt.Sprint(leader, " ", runsOf[run.jobID])
			gangs[gang] = cmp.Or(gangs[gang], int32(len(gangs)+1))
			run.Gang, r.Corrected = gangs[gang], true
		}
		if run.Paused && r.AllTimes {
			r.Notes.Add(notePaused)
		}
		// Without a zone, an end after the clocks went back looks too early.
		if run.End.Known {
			run.End.Fixed = run.End.Later(run.Release.Later(run.Start.Fixed).Plus(run.Length.Fixed))
		}
		run.sink.Add(&run.Record)
	}
	if running > 0 {
		r.Notes.Add("jobs that had not ended count with their run time so far: %s", prose.Count(running, "row"))
	}
	if r.Resource == resourceNode {
		r.Notes.Add("a job counts all the nodes that it ran on, even those that it shared")
	}
}

var (
	errTimeFormat = errors.New("is not a date with a time; run sacct with SLURM_TIME_FORMAT=standard")
	errCutShort   = fmt.Errorf("is cut short, as in sacct's aligned columns; run %s", sacctCommand)
)
