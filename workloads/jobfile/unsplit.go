package jobfile

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/machmin/machmin/internal/overlap"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/workloads/jobfile/internal/builder"
	"github.com/machmin/machmin/workloads/jobfile/internal/jobids"
	"github.com/machmin/machmin/workloads/jobfile/internal/values"
)

func copiesOf(s builder.Shape) int { return int(s.Count) * int(s.Width) }

// Copies says, for a file that was read unsplit, how many jobs of one machine each of Jobs stands for: its
// row's count times its width. It is nil if each stands for one, and for a file that is split already.
func (f *File) Copies() []int {
	if !slices.ContainsFunc(f.shapes, func(s builder.Shape) bool { return copiesOf(s) > 1 }) {
		return nil
	}
	copies := make([]int, len(f.shapes))
	for i, s := range f.shapes {
		copies[i] = copiesOf(s)
	}
	return copies
}

// Pieces counts the jobs of one machine that the file stands for, whether or not it is split.
func (f *File) Pieces() int64 {
	total := int64(len(f.Jobs))
	for _, s := range f.shapes {
		total += int64(copiesOf(s)) - 1
	}
	return total
}

// ErrTooManyJobs is in the error of Split or Whole if they would make more than sim.MaxJobs.
var ErrTooManyJobs = errors.New("past the limit of 20 million jobs")

// Split returns the file as it reads without Options.Unsplit: each row's copies follow each other, in the order of the rows.
func (f *File) Split() (*File, error) {
	split, err := f.expand(copiesOf)
	if err == nil {
		split.notes = f.SplitNotes()
	}
	return split, err
}

// SplitNotes are the Notes of Split's file, also where that is too large to make.
func (f *File) SplitNotes() []string {
	wide := f.WideRows()
	if wide == 0 {
		return f.Notes()
	}
	return append(f.Notes(), fmt.Sprintf("wide jobs (%d of %d) were split into one independent job a processor, "+
		"so the optimum is a lower bound for jobs that must hold all their processors at once", wide, len(f.Jobs)))
}

// WideRows counts the rows whose job holds several processors at once, in a file that was read unsplit.
func (f *File) WideRows() (rows int) {
	for _, s := range f.shapes {
		if s.Width > 1 {
			rows++
		}
	}
	return rows
}

func (f *File) expand(copies func(builder.Shape) int) (*File, error) {
	expanded, total := *f, int64(0)
	for _, s := range f.shapes {
		total += int64(copies(s))
	}
	if total > sim.MaxJobs {
		return nil, fmt.Errorf("the rows make %d jobs, which is %w", total, ErrTooManyJobs)
	}
	if expanded.shapes = nil; total <= int64(len(f.Jobs)) {
		return &expanded, nil
	}
	expanded.ids = f.ids.WithCopies(func(row int) int { return copies(f.shapes[row]) })
	expanded.Jobs = make([]sim.Job, 0, total)
	for row, job := range f.Jobs {
		for range copies(f.shapes[row]) {
			expanded.Jobs = append(expanded.Jobs, job)
		}
	}
	return &expanded, nil
}

// WholeJobs are jobs that hold all their processors at once. A row with a count makes that many.
type WholeJobs struct {
	*File
	Widths []int // of each of Jobs
	// Requested is the time that each job asked for, in ticks, or 0. It is nil if no job asked for any.
	Requested []int64
	// ObservedPeak is the most processors that these jobs kept busy in the log itself, or 0 if it does not say when they ran.
	ObservedPeak int
	// ObservedWaits is how long each job waited in the log itself, in ticks, or -1. It is nil if no job's start is recorded.
	ObservedWaits []float64
	// ObservedMachines is the size that the log gives for its whole cluster, or 0.
	ObservedMachines int
	// DeadlinesTellRunTimes is set if a rule made the deadlines from the true run times.
	DeadlinesTellRunTimes bool
}

// Whole returns the jobs of a file that was read unsplit, with their widths. In any other, every job has the width 1.
func (f *File) Whole() (*WholeJobs, error) {
	peak := f.observedPeak()
	f = f.joinGangs()
	file, err := f.expand(func(s builder.Shape) int { return int(s.Count) })
	if err != nil {
		return nil, err
	}
	w := &WholeJobs{File: file, ObservedPeak: peak, ObservedMachines: f.machines, DeadlinesTellRunTimes: f.deadlinesTellRunTimes}
	if f.shapes == nil {
		w.Widths = slices.Repeat([]int{1}, len(f.Jobs))
	}
	hasRequests := slices.ContainsFunc(f.shapes, func(s builder.Shape) bool { return s.Requested.Positive() })
	hasStarts := slices.ContainsFunc(f.shapes, func(s builder.Shape) bool { return s.End.Positive() })
	for row, s := range f.shapes {
		for range s.Count {
			if hasStarts {
				w.ObservedWaits = append(w.ObservedWaits, f.observedWait(row))
			}
			if w.Widths = append(w.Widths, int(s.Width)); hasRequests {
				w.Requested = append(w.Requested, min(s.Requested.Ticks(f.timeline.Places), sim.MaxTime))
			}
		}
	}
	return w, nil
}

// observedWait keeps the parts of a tick, since a start may have more decimals than the jobs need.
func (f *File) observedWait(row int) float64 {
	wait := f.shapes[row].Start.Minus(values.FromTicks(f.Jobs[row].Release, f.timeline.Places))
	if wait.Negative() || !f.shapes[row].End.Positive() {
		return -1
	}
	ticks := math.Pow10(f.timeline.Places)
	return float64(float64(wait.Whole)*ticks) + float64(wait.Micro)*ticks/1e6
}

// observedPeak is a lower bound if jobs were paused: no log says when, so such a job counts only by itself.
func (f *File) observedPeak() int {
	widestPaused := 0
	for _, s := range f.shapes {
		if s.Paused {
			widestPaused = max(widestPaused, copiesOf(s))
		}
	}
	return max(widestPaused, overlap.Peak(len(f.shapes), sim.MaxMachines, func(row int) (start, end int64, machines int) {
		if s := f.shapes[row]; !s.Paused {
			return s.Start.Ticks(f.timeline.Places), s.End.Ticks(f.timeline.Places), copiesOf(s)
		}
		return 0, 0, 0
	}))
}

// joinGangs makes one job of the rows that must start together. It has the first one's id, and the latest of each of their times.
func (f *File) joinGangs() *File {
	if !slices.ContainsFunc(f.shapes, func(s builder.Shape) bool { return s.Gang > 0 }) {
		return f
	}
	joined, places := *f, map[int32]int{}
	joined.Jobs, joined.shapes, joined.ids = nil, nil, jobids.List{}
	joined.notes = append(f.Notes(), "the parts of a heterogeneous job start together, and count as one job as long as the longest")
	for row, s := range f.shapes {
		at, isPart := places[s.Gang]
		if !isPart || s.Gang == 0 {
			places[s.Gang] = len(joined.Jobs)
			joined.Jobs, joined.shapes = append(joined.Jobs, f.Jobs[row]), append(joined.shapes, s)
			joined.ids.Add(f.ids.ID(row))
			continue
		}
		job, part, shape := &joined.Jobs[at], f.Jobs[row], &joined.shapes[at]
		job.Release, job.Processing = max(job.Release, part.Release), max(job.Processing, part.Processing)
		job.Deadline = max(job.Deadline, part.Deadline, job.Release+job.Processing)
		shape.Width, shape.Requested = int32(min(int64(shape.Width)+int64(s.Width), math.MaxInt32)), shape.Requested.Later(s.Requested)
	}
	return &joined
}
