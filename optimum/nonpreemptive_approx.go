package optimum

import (
	"context"
	"fmt"

	"github.com/machmin/machmin/optimum/internal/dispatch"
	"github.com/machmin/machmin/sim"
)

// ApproximateEqualP schedules jobs of one processing time p without preemption on at
// most four times the optimum (Theorem 13; the 3 in its proof is a misprint). A job is
// critical if its window holds just one multiple of p, and starts at its release. The
// others are rounded inwards to multiples of p and scheduled optimally as unit jobs, on
// machines of their own. NonPreemptive finds the optimum itself.
func ApproximateEqualP(jobs []sim.Job) (sim.Schedule, error) {
	if err := sim.ValidateJobs(jobs); err != nil {
		return nil, err
	}
	var critical, rounded []sim.Job
	var criticalRows, roundedRows []sim.JobID
	for row, job := range jobs {
		p := jobs[0].Processing
		if job.Processing != p {
			return nil, fmt.Errorf("job %d has processing time %d and job 0 has %d; the approximation needs them all equal", row, job.Processing, p)
		}
		inner := sim.Job{Release: (job.Release + p - 1) / p * p, Processing: p, Deadline: job.Deadline / p * p}
		if inner.Window() == 0 {
			critical, criticalRows = append(critical, job), append(criticalRows, sim.JobID(row))
		} else {
			rounded, roundedRows = append(rounded, inner), append(roundedRows, sim.JobID(row))
		}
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
