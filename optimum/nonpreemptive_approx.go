package optimum

import (
	"context"
	"fmt"
	"sort"

	"github.com/machmin/machmin/internal/minheap"
	"github.com/machmin/machmin/optimum/internal/dispatch"
	"github.com/machmin/machmin/sim"
)

// ApproximateEqualP schedules jobs of one processing time p without preemption on at
// most four times the optimum (Theorem 13; the 3 in its proof is a misprint). A job is
// critical if its window holds just one multiple of p, and starts at its release. The
// others are rounded inwards to multiples of p and scheduled optimally as unit jobs, on
// machines of their own. NonPreemptive finds the optimum itself.
func ApproximateEqualP(jobs []sim.Job) (sim.Schedule, error) {
	critical, rounded, criticalRows, roundedRows, err := roundToSlots(jobs)
	if err != nil {
		return nil, err
	}
	unit, err := NonPreemptive(context.Background(), rounded, Budget{})
	if err != nil {
		return nil, err
	}
	schedule := make(sim.Schedule, len(jobs))
	merge := func(pool sim.Schedule, rows []sim.JobID, firstMachine int) {
		for _, slice := range pool {
			slice.Job, slice.Machine = rows[slice.Job], firstMachine+slice.Machine
			schedule[slice.Job] = slice
		}
	}
	merge(unit.Schedule, roundedRows, 0)
	merge(dispatch.Assign(critical, dispatch.Releases(critical)), criticalRows, unit.Upper)
	return schedule, nil
}

// ApproximateEqualPShared is ApproximateEqualP with both kinds of job on the same machines, and takes
// at most twice the optimum. It finds the least M at which EDF starts every rounded job in time, when a
// slot has room for M less the critical jobs that run in it. By Lemma 9, M = 2m will do. It costs O(n log² n).
func ApproximateEqualPShared(jobs []sim.Job) (sim.Schedule, error) {
	critical, rounded, _, roundedRows, err := roundToSlots(jobs)
	if err != nil || len(jobs) == 0 {
		return nil, err
	}
	p, taken := jobs[0].Processing, map[int64]int{} // by the start of a slot
	for _, job := range critical {
		taken[job.Release/p*p]++
		taken[job.Release/p*p+p]++
	}
	starts, byRelease := dispatch.Releases(jobs), dispatch.ByTime(dispatch.Releases(rounded))
	fits := func(machines int) bool {
		var waiting minheap.Heap[int]
		for next, slot := 0, int64(0); next < len(rounded) || len(waiting) > 0; slot += p {
			if len(waiting) == 0 {
				slot = byRelease[next].Time
			}
			for ; next < len(rounded) && byRelease[next].Time <= slot; next++ {
				waiting.Push(minheap.At(rounded[byRelease[next].Value].Deadline, byRelease[next].Value))
			}
			if waiting[0].Major <= slot {
				return false
			}
			for room := machines - taken[slot]; room > 0 && len(waiting) > 0; room-- {
				starts[roundedRows[waiting.Pop().Item]] = slot
			}
		}
		return true
	}
	fits(1 + sort.Search(len(jobs), func(less int) bool { return fits(less + 1) }))
	return dispatch.Assign(jobs, starts), nil
}

// roundToSlots parts the critical jobs from the others, whose windows it rounds inward to multiples of p.
func roundToSlots(jobs []sim.Job) (critical, rounded []sim.Job, criticalRows, roundedRows []sim.JobID, err error) {
	if err := sim.ValidateJobs(jobs); err != nil {
		return nil, nil, nil, nil, err
	}
	for row, job := range jobs {
		p := jobs[0].Processing
		if job.Processing != p {
			return nil, nil, nil, nil, fmt.Errorf("job %d has processing time %d and job 0 has %d; the approximation needs them all equal",
				row, job.Processing, p)
		}
		inner := sim.Job{Release: (job.Release + p - 1) / p * p, Processing: p, Deadline: job.Deadline / p * p}
		if inner.Window() == 0 {
			critical, criticalRows = append(critical, job), append(criticalRows, sim.JobID(row))
		} else {
			rounded, roundedRows = append(rounded, inner), append(roundedRows, sim.JobID(row))
		}
	}
	return critical, rounded, criticalRows, roundedRows, nil
}
