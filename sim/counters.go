package sim

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/machmin/machmin/internal/wide"
)

// counters hold the counts and records from which a Result is made.
type counters struct {
	released              int
	opened, busy, peak    int
	preemptions           int64
	migrations, tardiness int64
	migrationsUnknown     bool
	work, lostWork        wide.Uint
	misses                []Miss
	completions           []int64
	usage                 []Usage
	slices                int
}

func (e *engine) recordCompletion(job *jobState) {
	if e.whole != nil && e.now > job.due {
		e.recordMiss(job)
	}
	e.futile, e.counters.tardiness = 0, max(e.counters.tardiness, e.now-job.due)
	e.emit(JobFinished, job.ID, job.pool, job.machine)
	if e.options.RecordCompletions {
		e.counters.completions = extendTo(e.counters.completions, int(job.ID))
		e.counters.completions[job.ID] = e.now
	}
}

// recordSlice ends the slice that the job has under way.
func (e *engine) recordSlice(job *jobState) {
	if !e.options.RecordSchedule || job.since == e.now {
		return
	}
	if e.counters.slices++; e.counters.slices > cmp.Or(e.options.MaxSlices, DefaultMaxSlices) {
		e.fail(ErrScheduleTooLong)
	}
	job.ranIn.schedule = append(job.ranIn.schedule, Slice{job.ID, job.ranOn, job.since, e.now})
}

func (e *engine) closeInstant() {
	c := &e.counters
	c.peak = max(c.peak, c.busy)
	if last := len(c.usage) - 1; e.options.RecordUsage && (last < 0 || c.usage[last].Busy != c.busy || c.usage[last].Opened != c.opened) {
		c.usage = append(c.usage, Usage{e.now, c.busy, c.opened})
	}
}

func (e *engine) result() *Result {
	c := &e.counters
	result := &Result{Jobs: c.released, Misses: c.misses, Opened: c.opened, Peak: c.peak, Usage: c.usage}
	result.Parts, result.MaxTardiness, result.Migrations, result.WorkDone = e.parts, c.tardiness, c.migrations, 1
	if c.migrationsUnknown {
		result.Migrations = -1
	}
	if c.lostWork != (wide.Uint{}) {
		result.WorkDone, _ = new(big.Rat).SetFrac(c.work.Sub(c.lostWork).Big(), c.work.Big()).Float64()
	}
	slices.SortFunc(result.Misses, func(a, b Miss) int { return cmp.Or(cmp.Compare(a.Time, b.Time), cmp.Compare(a.Job, b.Job)) })
	if e.options.RecordCompletions {
		result.Completions = extendTo(c.completions, len(e.jobs.slotOf)-1)
	}
	preemptions, firstMachine := wide.From(c.preemptions), 0
	for _, pool := range e.pools {
		if pool.llf != nil {
			preemptions = preemptions.Add(pool.llf.Preemptions())
		}
		for _, s := range pool.slots { // left by Options.StopAtMiss
			if job := &e.jobs.slots[s]; job.ranIn != nil {
				e.recordSlice(job)
			}
		}
		for _, slice := range pool.schedule {
			slice.Machine += firstMachine
			result.Schedule = append(result.Schedule, slice)
		}
		used := max(len(pool.machines.states), pool.peak)
		result.Pools = append(result.Pools, PoolResult{
			Plan: pool.plan, Parent: pool.parent, Created: pool.created, Opened: pool.machines.opened, Peak: pool.peak, Missed: pool.missed,
			FirstMachine: firstMachine, UsedMachines: used, Jobs: pool.received,
		})
		firstMachine += used
	}
	result.Preemptions = preemptions.Big()
	slices.SortFunc(result.Schedule, func(a, b Slice) int {
		return cmp.Or(cmp.Compare(a.Start, b.Start), cmp.Compare(a.Machine, b.Machine))
	})
	return result
}
