package formats

import (
	"cmp"
	"errors"
	"strings"

	"github.com/machmin/machmin/workloads/jobfile/internal/record"
	"github.com/machmin/machmin/workloads/jobfile/internal/table"
	"github.com/machmin/machmin/workloads/jobfile/internal/values"
)

// What a machine may be, in sacct output.
const (
	resourceCPU  = "cpu"
	resourceGPU  = "gpu"
	resourceNode = "node"
)

// Resources are the values of --resource.
func Resources() []string { return []string{resourceCPU, resourceGPU, resourceNode} }

// widthColumns lists the fields that may give the width: the allocated counts first, then the requested ones.
func widthColumns(h table.Header, resource string) (columns []table.Column) {
	for _, name := range map[string][]string{
		resourceCPU:  {"AllocCPUS", "NCPUS", "AllocTRES", "ReqCPUS", "ReqTRES"},
		resourceGPU:  {"AllocTRES", "AllocGRES", "ReqTRES", "ReqGRES"},
		resourceNode: {"AllocNodes", "NNodes", "AllocTRES", "ReqNodes", "ReqTRES"},
	}[cmp.Or(resource, resourceCPU)] {
		if c := sacctColumn(h, name); c.Exists() {
			columns = append(columns, c)
		}
	}
	return columns
}

// sacctFields reads the values of one row, and keeps the first fault.
type sacctFields struct {
	*sacctReader
	failed *table.CellError
}

type sacctInstant struct {
	values.Reading
	known bool
}

func (i sacctInstant) time() record.Time { return record.Time{Fixed: i.Fixed, Known: i.known} }

// text returns the cell, and false if it has no value. sacct writes a word for that, such as Unknown, None, UNLIMITED or
// Partition_Limit.
func (f *sacctFields) text(c *table.Column) (text string, ok bool) {
	text = c.Cell(f.cells)
	if text == "" || text[0]-'0' > 9 && strings.Trim(strings.ToLower(text), "abcdefghijklmnopqrstuvwxyz_+") == "" {
		return "", false
	}
	return text, !f.isAligned || !strings.HasSuffix(text, "+") || f.check(c, errCutShort)
}

func (f *sacctFields) check(c *table.Column, err error) bool {
	if err != nil && f.failed == nil {
		f.failed = &table.CellError{Column: c, Err: err}
	}
	return err == nil
}

func (f *sacctFields) record(line int) (job record.Record, key sacctRun, isWanted bool) {
	submit, release := f.instant(&f.submit), f.instant(&f.columns[record.Release])
	start, end := f.instant(&f.columns[record.Start]), f.instant(&f.columns[record.End])
	if !release.known && f.Columns[record.Release] == "" {
		release = submit
	}
	f.text(&f.jobID) // a cut id may have lost the mark of a step
	job = record.Record{
		Line: line, ID: strings.Clone(f.columns[record.ID].Cell(f.cells)), Count: 1, Length: f.length(&f.columns[record.Length]),
		Deadline: f.instant(&f.columns[record.Deadline]).time(),
	}
	if f.Need == record.NeedsRequested || f.AllTimes || !f.isAligned {
		job.Requested = f.length(&f.columns[record.Requested])
	}
	key = sacctRun{cmp.Or(strings.Clone(f.jobID.Cell(f.cells)), job.ID), cmp.Or(submit, release).Fixed, start.Fixed}
	f.Revised = f.Revised || f.isRevised(submit, release, start, end, job.Length)
	f.putInOrder(&release, &start, &end, job.Length)
	job.Release, job.Start, job.End = release.time(), start.time(), end.time()
	if wait := f.length(&f.columns[record.Wait]); wait.Known {
		job.Start, job.End = record.Known(job.Release.Plus(wait.Fixed)), record.Time{}
	}
	if start.known && end.known {
		f.allowForSuspension(&job, start, end)
	}
	job.Width = f.width()
	return job, key, f.failed == nil && (!release.known || f.Out.IsInPeriod(line, &release.Reading))
}

// allowForSuspension relies on Slurm's Elapsed being End − Start − Suspended.
func (f *sacctFields) allowForSuspension(job *record.Record, start, end sacctInstant) {
	span := end.Minus(start.Fixed)
	if !job.Length.Known {
		suspended := f.length(&f.suspended)
		job.Length, f.Corrected = ifNotNegative(span.Minus(suspended.Fixed)), f.Corrected || suspended.Positive()
	}
	// Without a zone, an hour is also missing where the clocks went forward, at about 2 on a Sunday.
	const week, toSunday = 7 * 86400, 3*86400 + 2*3600
	gap, spansSunday := span.Minus(job.Length.Fixed), (start.Whole-toSunday)/week != (end.Whole-toSunday)/week
	job.Paused = gap.Whole > 1 && job.Length.Positive() && (gap.Whole != 3600 || start.Kind != values.KindLocal || !spansSunday)
}

// isRevised tells whether a row may give another job than in the first release, which
// released at Submit, ended at Start plus the length, and took times as they stood.
func (f *sacctFields) isRevised(submit, release, start, end sacctInstant, length record.Time) bool {
	endsElsewhere := f.Need == record.NeedsEnd && end.known && length.Positive() && end.Fixed != start.Plus(length.Fixed)
	return f.tableKey() != "" || release.time() != submit.time() || endsElsewhere ||
		release.Other != 0 || start.Other != 0 || end.Other != 0 || start.known && release.After(start.Fixed)
}

// putInOrder settles the hour that the clocks show twice in autumn, by the order of a job's times and its length.
func (f *sacctFields) putInOrder(release, start, end *sacctInstant, length record.Time) {
	if end.Other != 0 {
		if end.Fixed = end.Earliest(); start.Earliest().Plus(length.Fixed).After(end.Fixed) || release.Earliest().After(start.Earliest()) {
			end.Whole += 3600
		}
	}
	if !start.known || !release.known {
		return
	}
	if start.Other != 0 {
		isLate := release.Earliest().After(start.Earliest()) ||
			end.known && length.Known && !start.Latest().Plus(length.Fixed).After(end.Fixed)
		if start.Fixed = start.Earliest(); isLate {
			start.Whole += 3600
		}
	}
	if latest := release.Latest(); latest.After(start.Fixed) {
		release.Fixed = release.Earliest()
	} else {
		release.Fixed = latest
	}
	const lastChange = 4 * 3600 // clocks go back before this time of day
	switch early := release.Minus(start.Fixed); {
	case !early.Positive():
	case start.Kind == values.KindLocal && early.Whole < 3600 && release.Whole%86400 < lastChange:
		start.Whole += 3600
		f.Notes.Add("a start before its release is taken to lie after the clocks went back; --timezone makes such nights exact")
	case f.Columns[record.Release] == "" && f.columns[record.Release] != f.submit:
		release.Fixed = start.Fixed // a job that has started was eligible
	default:
		start.known, start.Fixed = false, values.Fixed{}
	}
}

func (f *sacctFields) instant(c *table.Column) sacctInstant {
	text, ok := f.text(c)
	if !ok {
		return sacctInstant{}
	}
	r, err := f.Clock.Instant(text, c.Label)
	isSerial := r.Kind == values.KindNumber && values.IsSerialDate(r.Fixed)
	if err == nil && (r.Kind == values.KindDuration || r.Step == values.Day && !f.Clock.SerialDates || isSerial) ||
		errors.Is(err, values.ErrNotTime) {
		err = errTimeFormat
	}
	return sacctInstant{r, f.check(c, err)}
}

// length reads [days-][hours:]minutes:seconds, or the plain number of a Raw field.
func (f *sacctFields) length(c *table.Column) record.Time {
	text, ok := f.text(c)
	if !ok {
		return record.Time{}
	}
	r, err := (&values.Notation{Mark: '.'}).Read(text, values.Minute)
	if err == nil && r.IsDate() {
		err = errors.New("is not a duration")
	}
	if err == nil && r.Kind == values.KindNumber {
		r, err = r.Convert(cmp.Or(c.Unit, f.Clock.Unit, values.Second), values.Second)
	}
	if !f.check(c, err) {
		return record.Time{}
	}
	return ifNotNegative(r.Fixed)
}

func (f *sacctFields) width() int64 {
	if f.widths == nil {
		return 1
	}
	for i := range f.widths {
		if text, ok := f.text(&f.widths[i]); ok {
			count, err := countResource(text, cmp.Or(f.Resource, resourceCPU))
			// A count of 0 falls through to the requested count, except for GPUs: a job that was allocated none used none.
			if f.check(&f.widths[i], err); count > 0 || f.Resource == resourceGPU {
				return count
			}
		}
	}
	return 0
}

// countResource reads a count, or finds it in a list such as cpu=8,gres/gpu:a100=2,gres/gpu=2 or gpu:a100:2.
// An entry for the resource itself is the sum of those for its types.
func countResource(text, resource string) (sum int64, err error) {
	if !strings.ContainsAny(text, "=:") {
		return readSacctCount(text)
	}
	for item := range strings.SplitSeq(text, ",") {
		item, _, _ = strings.Cut(strings.TrimPrefix(item, "gres/"), "(")
		cut := strings.LastIndexAny(item, "=:")
		if cut < 0 || item[:cut] != resource && !strings.HasPrefix(item[:cut], resource+":") {
			continue
		}
		count, err := readSacctCount(item[cut+1:])
		if err != nil || item[:cut] == resource && item[cut] == '=' {
			return count, err
		}
		sum = min(sum+count, 1<<60)
	}
	return sum, nil
}

// readSacctCount knows that without --noconvert, sacct writes 2048 as 2K and 1536 as 1.50K. Only --units makes it round.
func readSacctCount(text string) (int64, error) {
	digits, inK := strings.CutSuffix(text, "K")
	if !inK {
		count, err := (&values.Notation{Mark: '.'}).Count(text)
		return max(count, 0), err
	}
	count, err := values.ParseDecimal(digits)
	if err != nil || count.Whole > 1<<30 || count.Negative() || count.Micro%500_000 != 0 {
		return 0, errors.New("is a rounded count; run sacct with --noconvert")
	}
	return count.Whole*1024 + count.Micro*1024/1_000_000, nil
}
