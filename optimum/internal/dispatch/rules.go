package dispatch

import (
	"math"
	"slices"

	"github.com/machmin/machmin/internal/minheap"
	"github.com/machmin/machmin/optimum/internal/solve"
	"github.com/machmin/machmin/sim"
)

// A Rule drafts start times for a number of machines in about O(n log n). A job
// that finds no machine in time is forced: it starts at its latest start all the same.
// So a draft always keeps the windows, and it overloads only near the forced jobs.
// The rule gives up, with no starts, once it has forced more than limit jobs.
type Rule func(meter *solve.Meter, machines, limit int) (starts []int64, forced int)

// A rule that scans and moves more than wordsAJob words of memory, as some would on very wide
// windows or very many machines, gives up for good and reports tooSlow forced jobs. So it does if
// the meter is cancelled, on which it spends no steps.
const (
	wordsAJob = 4000
	tooSlow   = math.MaxInt
)

// Rules returns the list rules for the jobs, each backwards and forwards in time.
// A rule sorts the jobs when it is first used.
func Rules(jobs []sim.Job) []Rule {
	var rules []Rule
	for _, build := range []func([]sim.Job) Rule{backfill, patient, eager} {
		rules = append(rules, lazily(jobs, backwards(build)), lazily(jobs, build))
	}
	return rules
}

func lazily(jobs []sim.Job, build func([]sim.Job) Rule) Rule {
	var rule Rule
	return func(meter *solve.Meter, machines, limit int) ([]int64, int) {
		if rule == nil {
			rule = build(jobs)
		}
		starts, forced := rule(meter, machines, limit)
		if forced == tooSlow {
			rule = func(*solve.Meter, int, int) ([]int64, int) { return nil, tooSlow }
		}
		return starts, forced
	}
}

func backwards(build func([]sim.Job) Rule) func([]sim.Job) Rule {
	return func(jobs []sim.Job) Rule {
		rule := build(Mirror(jobs))
		return func(meter *solve.Meter, machines, limit int) ([]int64, int) {
			starts, forced := rule(meter, machines, limit)
			return Unmirror(jobs, starts), forced
		}
	}
}

// eager never idles a machine while a job waits, and takes the job that must start first.
func eager(jobs []sim.Job) Rule {
	releases := ByRelease(jobs)
	return func(meter *solve.Meter, machines, limit int) (starts []int64, forced int) {
		starts = make([]int64, len(jobs))
		free, ready := make(minheap.Heap[int], machines), make(minheap.Heap[int], 0, min(len(jobs), 32))
		var now int64
		for next := 0; next < len(jobs) || len(ready) > 0; {
			if now = max(now, free[0].Major); len(ready) == 0 {
				now = max(now, releases[next].Time)
			}
			for ; next < len(jobs) && releases[next].Time <= now; next++ {
				ready.Push(At(LatestStart(jobs[releases[next].Value]), releases[next].Value))
			}
			if meter.Cancelled() {
				return nil, tooSlow
			}
			j := ready.Pop().Item
			if starts[j] = min(now, LatestStart(jobs[j])); starts[j] < now {
				if forced++; forced > limit {
					return nil, forced
				}
			}
			free.ReplaceMin(At(starts[j]+jobs[j].Processing, 0))
		}
		return starts, forced
	}
}

// patient takes the jobs by latest start, released or not, so a machine may wait
// for an urgent job. Each goes to the machine on which it leaves the least idle time.
func patient(jobs []sim.Job) Rule {
	order := ByLatestStart(jobs)
	return func(meter *solve.Meter, machines, limit int) (starts []int64, forced int) {
		starts = make([]int64, len(jobs))
		free, allowance := make([]int64, machines), wordsAJob*len(jobs)
		for _, entry := range order {
			job := jobs[entry.Value]
			idle, _ := slices.BinarySearch(free, job.Release+1)
			machine := max(0, idle-1)
			start := max(job.Release, free[machine])
			if start > LatestStart(job) {
				if forced++; forced > limit {
					return nil, forced
				}
				start = LatestStart(job)
			}
			starts[entry.Value] = start
			if allowance -= Postpone(free, machine, max(free[machine], start+job.Processing)); allowance < 0 || meter.Cancelled() {
				return nil, tooSlow
			}
		}
		return starts, forced
	}
}

// Postpone raises one of the sorted times at which machines come free, and keeps them
// sorted. It returns how many others that moved.
func Postpone(free []int64, machine int, until int64) (passed int) {
	passed, _ = slices.BinarySearch(free[machine+1:], until)
	copy(free[machine:], free[machine+1:machine+1+passed])
	free[machine+passed] = until
	return passed
}
