package jobfile

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/machmin/machmin/internal/cell"
	"github.com/machmin/machmin/internal/prose"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/workloads/jobfile/internal/builder"
	"github.com/machmin/machmin/workloads/jobfile/internal/fault"
	"github.com/machmin/machmin/workloads/jobfile/internal/jobids"
	"github.com/machmin/machmin/workloads/jobfile/internal/rows"
	"github.com/machmin/machmin/workloads/jobfile/internal/table"
	"github.com/machmin/machmin/workloads/jobfile/internal/values"
)

// ReadSchedule reads a CSV with the columns job, machine, start and end, in f's ids and times. It
// does not check the schedule; sim.Schedule.Check does. Slices that name a row of copies by its bare id are
// dealt out to the copies, validly if that can be done. If the schedule has finer decimals than the
// jobs, ticks become finer too, and f.Jobs is replaced by the same jobs in those: take f.Jobs afterwards.
func (f *File) ReadSchedule(r io.Reader, name string) (sim.Schedule, error) {
	s := &scheduleReader{file: f, faults: fault.List{Name: name}, places: f.timeline.Places, bareRows: map[sim.JobID]int{}}
	in, err := open(r, "", "")
	if rows.Report(err, &s.faults); err == nil {
		defer in.close()
		s.read(in.Input)
	}
	if err := s.faults.Err(); err != nil {
		return nil, err
	}
	finer := *f
	if s.places > f.timeline.Places {
		finer.Jobs = slices.Clone(f.Jobs)
		builder.Magnify(finer.Jobs, s.places-f.timeline.Places)
		finer.timeline.Places = s.places
		if sim.ValidateJobs(finer.Jobs) != nil {
			return nil, fmt.Errorf("%s: at its %s, the jobs' times are past the limit of 2^60 ticks",
				name, prose.Count(s.places, "decimal"))
		}
	}
	if err := s.dealCopies(finer.Jobs); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if s.places > f.timeline.Places {
		*f = finer
	}
	return s.schedule, nil
}

type scheduleReader struct {
	file                     *File
	faults                   fault.List
	table                    *table.Table
	index                    *jobids.Index
	job, machine, start, end table.Column

	// A slice may name a whole row of copies. Until dealCopies, its Job is ^first, where first is the first copy of the row.
	schedule sim.Schedule
	bareRows map[sim.JobID]int // the number of copies of each such row, by its first copy
	places   int
}

func (s *scheduleReader) read(in *rows.Input) {
	wanted := []string{"job", "machine", "start", "end"}
	h, _ := table.FindHeader(in, func(table.Header) []string { return wanted })
	if h.Line == 0 {
		what := "is empty"
		if in.JSON != nil {
			what = "is a log of jobs"
		}
		s.faults.Stop(0, "the file %s; a schedule starts with the line job,machine,start,end", what)
		return
	}
	for i, col := range []*table.Column{&s.job, &s.machine, &s.start, &s.end} {
		*col = h.Require(wanted[i], "", &s.faults)
	}
	if s.faults.Any() {
		return
	}
	s.index = s.file.ids.Index(func(int, int) {})
	s.table = &table.Table{
		Header: h, Source: in.Below(h.Place), Notation: &values.Notation{Zone: s.file.timeline.Zone},
		Faults: &s.faults, Values: []table.Column{s.start, s.end},
	}
	s.table.Walk(s.readRow)
}

func (s *scheduleReader) readRow(row rows.Row, final bool) (doubt error) {
	line, cells := row.Line, row.Cells
	slice, failed := s.readSlice(cells)
	switch {
	case failed == nil && !s.table.MayHaveShifted(cells):
		s.schedule = append(s.schedule, slice)
	case failed != nil && values.IsDoubt(failed.Err) && !final:
		return failed.Err
	case s.table.IsDecoration(cells):
	case s.table.MayHaveShifted(cells):
		s.faults.Add(line, "%s", s.table.DescribeShift(cells))
	case values.IsDoubt(failed.Err):
		s.faults.Stop(line, "column %s: %s can be read in two ways; write numbers as 1234.5 and dates as 2024-02-01",
			failed.Column.Name, fault.Quote(failed.Column.Cell(cells)))
	default:
		s.faults.Add(line, "column %s: %s %v", failed.Column.Name, fault.Quote(failed.Column.Cell(cells)), failed.Err)
	}
	return nil
}

func (s *scheduleReader) readSlice(cells []string) (sim.Slice, *table.CellError) {
	job, err := s.findJob(s.job.Cell(cells))
	if err != nil {
		return sim.Slice{}, &table.CellError{Column: &s.job, Err: err}
	}
	machine, err := s.table.Notation.Number(s.machine.Cell(cells))
	if err != nil || machine.Micro != 0 || max(machine.Whole, -machine.Whole) > math.MaxInt {
		return sim.Slice{}, &table.CellError{Column: &s.machine, Err: errors.New("is not a machine's number; they count from 0")}
	}
	start, err := s.readTime(s.start.Cell(cells))
	if err != nil {
		return sim.Slice{}, &table.CellError{Column: &s.start, Err: err}
	}
	end, err := s.readTime(s.end.Cell(cells))
	if err != nil {
		return sim.Slice{}, &table.CellError{Column: &s.end, Err: err}
	}
	s.refine(max(start.Places(), end.Places()))
	return sim.Slice{Job: job, Machine: int(machine.Whole), Start: start.Ticks(s.places), End: end.Ticks(s.places)}, nil
}

// findJob takes an id as WriteSchedule escapes it, as the jobs file has it, or as 7.0 where a program took it for a number.
func (s *scheduleReader) findJob(name string) (sim.JobID, error) {
	job, copies, err := s.file.ids.Find(s.index, cell.Unescape(name))
	if errors.Is(err, jobids.ErrUnknownJob) {
		job, copies, err = s.file.ids.Find(s.index, name)
	}
	if errors.Is(err, jobids.ErrUnknownJob) {
		if number, notNumber := values.ParseDecimal(name); notNumber == nil && number.Micro == 0 && strings.ContainsAny(name, ".eE") {
			job, copies, err = s.file.ids.Find(s.index, strconv.FormatInt(number.Whole, 10))
		}
	}
	if copies > 1 {
		s.bareRows[job] = copies
		return ^job, nil
	}
	return job, err
}

func (s *scheduleReader) readTime(text string) (values.Fixed, error) {
	timeline := &s.file.timeline
	r, err := s.table.Notation.Read(text, values.Hour)
	if err == nil && r.Kind != timeline.Kind && (r.IsDate() || timeline.Kind >= values.KindLocal) {
		if r.Kind == values.KindNumber && values.IsSerialDate(r.Fixed) {
			return values.Fixed{}, errors.New("looks like a spreadsheet's serial date; format the column as dates, and save again")
		}
		return values.Fixed{}, fmt.Errorf("is %v, but a time in the jobs file is %v", r.Kind, timeline.Kind)
	}
	if err == nil && r.Kind == values.KindDuration {
		r, err = r.Convert(values.Second, cmp.Or(timeline.Unit, values.Second))
	}
	if err == nil && r.Precision == values.Rounded {
		err = errors.New("has more than six decimals, so the schedule cannot be checked exactly")
	}
	return r.Fixed, err
}

func (s *scheduleReader) refine(places int) {
	if more := places - s.places; more > 0 {
		for i := range s.schedule {
			slice := &s.schedule[i]
			slice.Start, slice.End = values.Magnify(slice.Start, more), values.Magnify(slice.End, more)
		}
		s.places = places
	}
}

// dealCopies replaces the slices that named a row of copies by slices of the copies.
func (s *scheduleReader) dealCopies(jobs []sim.Job) error {
	if len(s.bareRows) == 0 {
		return nil
	}
	named, isNamed, byRow := sim.Schedule{}, make([]bool, len(jobs)), map[sim.JobID]sim.Schedule{}
	for _, slice := range s.schedule {
		if slice.Job < 0 {
			slice.Job = ^slice.Job
			byRow[slice.Job] = append(byRow[slice.Job], slice)
		} else {
			named, isNamed[slice.Job] = append(named, slice), true
		}
	}
	s.schedule = named
	for _, first := range slices.Sorted(maps.Keys(byRow)) {
		d := dealer{copies: s.bareRows[first], processing: jobs[first].Processing, dealt: s.schedule}
		copies := s.file.ids.NameCopies(first, d.copies)
		if slices.Contains(isNamed[first:][:d.copies], true) {
			return fmt.Errorf("a row of the jobs file makes %s; name the copy in all of their slices, or in none", copies)
		}
		if d.deal(byRow[first]); len(d.dealt) > maxDealt {
			return fmt.Errorf("a row of the jobs file makes %s; name them so, as there are too many slices to deal out", copies)
		}
		s.schedule = d.dealt
	}
	return nil
}
