package shrink

import (
	"slices"

	"github.com/machmin/machmin/internal/prose"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

// eventTimes lists 0, the releases and the deadlines, in rising order.
func eventTimes(jobs []sim.Job) []int64 {
	times := []int64{0}
	for _, job := range jobs {
		times = append(times, job.Release, job.Deadline)
	}
	slices.Sort(times)
	return slices.Compact(times)
}

func end(jobs []sim.Job) (last int64) {
	for _, job := range jobs {
		last = max(last, job.Deadline)
	}
	return last
}

// A refit gives the work of a job whose window has become shorter.
type refit func(job sim.Job, window int64) int64

func keepWork(job sim.Job, _ int64) int64        { return job.Processing }
func keepLaxity(job sim.Job, window int64) int64 { return window - job.Laxity() }

// keepFill keeps the share of the window that is work, or a little less, so that a loose job stays loose.
func keepFill(job sim.Job, window int64) int64 {
	return spec.NewRatio(job.Processing, job.Window()).Floor(window)
}

func keepSmaller(job sim.Job, window int64) int64 {
	if job.Processing <= job.Laxity() {
		return keepWork(job, window)
	}
	return keepLaxity(job, window)
}

// retimed moves the releases and deadlines, and keeps each job valid.
func retimed(jobs []sim.Job, move func(time int64) int64, work refit) []sim.Job {
	return prose.Map(jobs, func(job sim.Job) sim.Job {
		release := move(job.Release)
		window := max(move(job.Deadline)-release, 1)
		return sim.Job{Release: release, Processing: max(1, min(work(job, window), window)), Deadline: release + window}
	})
}

// cut removes that many ticks from a time on.
func cut(jobs []sim.Job, from, ticks int64, work refit) []sim.Job {
	return retimed(jobs, func(time int64) int64 { return max(time-ticks, min(time, from)) }, work)
}

// scaleDown starts the jobs at 0, and then looks for the earliest end to which they can all be scaled.
func (s *shrinker) scaleDown() {
	first := sim.MaxTime
	for _, job := range s.jobs {
		first = min(first, job.Release)
	}
	s.spend(cut(s.jobs, 0, first, keepWork))
	last := end(s.jobs)
	for target := int64(1); target < last && s.effort > 0; target += 1 + target/8 {
		scale := spec.NewRatio(target, last)
		for _, work := range []refit{
			func(job sim.Job, _ int64) int64 { return scale.Floor(job.Processing) },
			func(job sim.Job, _ int64) int64 { return scale.Ceil(job.Processing) },
			func(job sim.Job, window int64) int64 { return window - scale.Ceil(job.Laxity()) },
			keepFill,
		} {
			if s.spend(retimed(s.jobs, scale.Floor, work)) {
				return
			}
		}
	}
}

// scaleWithCopies is for many jobs with late times. With no job to spare, such jobs pass the test so narrowly that any rounding
// fails it. Copies give them a margin for the scaling, and most can be dropped again. They stay only if the times fall far.
func (s *shrinker) scaleWithCopies() {
	s.scaleDown()
	before := s.jobs
	if s.effort <= 0 || end(before) <= 8*int64(len(before)) {
		return
	}
	for row := len(before) - 1; row >= 0; row -= 2 {
		s.spend(slices.Insert(slices.Clone(s.jobs), row, s.jobs[row]))
	}
	if s.scaleDown(); end(s.jobs) > end(before)/8 {
		s.jobs = before
	}
}

// lower applies a change by as much as it can, up to most.
func (s *shrinker) lower(most int64, change func(by int64) []sim.Job) {
	for by := most; by > 0 && s.effort > 0; by = min(by-by/2, by-1, most) {
		if s.spend(change(by)) {
			most -= by
		}
	}
}

// cutGaps shortens the time between one release or deadline and the next.
func (s *shrinker) cutGaps() {
	for _, work := range []refit{keepSmaller, keepWork, keepLaxity} {
		times := eventTimes(s.jobs)
		for i := len(times) - 1; i > 0; i-- {
			s.lower(times[i]-times[i-1], func(by int64) []sim.Job { return cut(s.jobs, times[i-1], by, work) })
		}
	}
}

// directions are the ways to lower one job's times.
func directions() []sim.Job {
	return []sim.Job{{Release: 1, Deadline: 1}, {Processing: 1, Deadline: 1}, {Deadline: 1}, {Processing: 1}, {Release: 1}}
}

// lowerJobs goes in each direction with all jobs together, as some classes require, and then with each alone.
func (s *shrinker) lowerJobs() {
	for _, direction := range directions() {
		lowerRows := func(from, to int) {
			s.lower(room(s.jobs[from], direction), func(by int64) []sim.Job { return lowered(s.jobs, from, to, direction, by) })
		}
		lowerRows(0, len(s.jobs))
		for row := range s.jobs {
			lowerRows(row, row+1)
		}
	}
}

// room is how far a job can go in a direction and stay valid.
func room(job, direction sim.Job) int64 {
	switch {
	case direction.Release > 0:
		return job.Release
	case direction.Processing > 0:
		return job.Processing - 1
	}
	return job.Laxity()
}

func lowered(jobs []sim.Job, from, to int, direction sim.Job, by int64) []sim.Job {
	jobs = slices.Clone(jobs)
	for row := from; row < to; row++ {
		jobs[row].Release -= by * direction.Release
		jobs[row].Processing -= by * direction.Processing
		jobs[row].Deadline -= by * direction.Deadline
	}
	return jobs
}
