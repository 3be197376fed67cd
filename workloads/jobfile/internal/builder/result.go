package builder

import (
	"cmp"
	"slices"

	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/workloads/jobfile/internal/jobids"
	"github.com/machmin/machmin/workloads/jobfile/internal/record"
	"github.com/machmin/machmin/workloads/jobfile/internal/values"
)

// A Result is the jobs of one group, one a row.
type Result struct {
	Group    string
	Jobs     []sim.Job
	IDs      jobids.List
	Shapes   []Shape // one for each job; nil if no row says more than its job
	Timeline values.Timeline

	Skipped, Trimmed, LeftOut Tally
	Notes                     []string
}

// A Shape is what a row says beside its job. Its times are in the file's unit, and 0 where unknown.
type Shape struct {
	Width, Count          int32
	Requested, Start, End values.Fixed
	Gang                  int32
	Paused                bool
}

// Lost counts the rows whose work is missing from the jobs. One that held no machine, was only rounded or is part of another has lost none.
func (r *Result) Lost() int {
	isHarmless := func(r Reason) bool {
		return r.Reason == reasonNoWidth || r.Reason == reasonRounding || r.Reason == record.ReasonPiece
	}
	return slices.DeleteFunc(slices.Concat(r.Skipped, r.Trimmed), isHarmless).Rows()
}

// Refine makes a tick 10^-places of the unit, unless it is finer already.
func (r *Result) Refine(places int) {
	if more := places - r.Timeline.Places; more > 0 {
		Magnify(r.Jobs, more)
		r.Timeline.Places = places
	}
}

// Magnify gives the jobs so many more decimals.
func Magnify(jobs []sim.Job, more int) {
	for i, job := range jobs {
		jobs[i] = sim.Job{
			Release: values.Magnify(job.Release, more), Processing: values.Magnify(job.Processing, more),
			Deadline: values.Magnify(job.Deadline, more),
		}
	}
}

// A Tally counts rows by reason, in the order in which the reasons first came up.
type Tally []Reason

// A Reason counts the rows that it holds for.
type Reason struct {
	Reason          string
	Rows, FirstLine int
}

func (t *Tally) add(line int, reason string) {
	at := slices.IndexFunc(*t, func(r Reason) bool { return r.Reason == reason })
	if at < 0 {
		at, *t = len(*t), append(*t, Reason{Reason: reason, FirstLine: line})
	}
	(*t)[at].Rows++
	if at > 0 && line < (*t)[at-1].FirstLine || line < (*t)[at].FirstLine { // a row that was decided late
		(*t)[at].FirstLine = min((*t)[at].FirstLine, line)
		slices.SortStableFunc(*t, func(a, b Reason) int { return cmp.Compare(a.FirstLine, b.FirstLine) })
	}
}

// Rows is the sum over the reasons.
func (t Tally) Rows() (total int) {
	for _, r := range t {
		total += r.Rows
	}
	return total
}
