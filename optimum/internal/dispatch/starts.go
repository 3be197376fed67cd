// Package dispatch holds the list rules for non-preemptive jobs, and what all the
// searches share. A schedule is here just a start time for each job: intervals
// can always be dealt out to as many machines as overlap at the busiest time.
package dispatch

import "github.com/machmin/machmin/sim"

// Assign gives each job a machine, using as few as the start times allow.
func Assign(jobs []sim.Job, starts []int64) sim.Schedule {
	schedule := make(sim.Schedule, len(jobs))
	deal(jobs, starts, func(j, machine int) {
		schedule[j] = sim.Slice{Job: sim.JobID(j), Machine: machine, Start: starts[j], End: starts[j] + jobs[j].Processing}
	})
	return schedule
}

// Peak is the most jobs that run at one time.
func Peak(jobs []sim.Job, starts []int64) int {
	return deal(jobs, starts, func(int, int) {})
}

func deal(jobs []sim.Job, starts []int64, place func(job, machine int)) (machines int) {
	free := make(Heap, 0, min(len(jobs), 32))
	for _, start := range ByTime(starts) {
		busy := Entry{start.Time + jobs[start.Index].Processing, len(free)}
		if len(free) > 0 && free[0].Time <= start.Time {
			busy.Index = free[0].Index
			free.ReplaceTop(busy)
		} else {
			free.Push(busy)
		}
		place(start.Index, busy.Index)
	}
	return len(free)
}

// Releases starts every job at its release, as EarlyFit does.
func Releases(jobs []sim.Job) []int64 {
	starts := make([]int64, len(jobs))
	for j, job := range jobs {
		starts[j] = job.Release
	}
	return starts
}
