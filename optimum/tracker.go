package optimum

import (
	"context"
	"slices"

	"github.com/machmin/machmin/sim"
)

// A Tracker follows m(t), the preemptive optimum of the jobs released so far.
// The zero value is ready for use.
type Tracker struct {
	jobs    []sim.Job
	solved  int
	optimum int
	ends    []int64
	peak    int
}

// Add takes the next job, in order of release.
func (t *Tracker) Add(job sim.Job) {
	t.jobs = append(t.jobs, job)
	t.ends = append(slices.DeleteFunc(t.ends, func(end int64) bool { return end <= job.Release }), job.Release+job.Processing)
	t.peak = max(t.peak, len(t.ends))
}

// Exceeds reports whether the jobs so far need more than that many machines.
func (t *Tracker) Exceeds(machines int) (bool, error) {
	if min(t.peak, t.optimum+len(t.jobs)-t.solved) <= machines {
		return false, nil
	}
	optimum, err := t.Optimum()
	return optimum > machines, err
}

// Optimum returns m(t).
func (t *Tracker) Optimum() (int, error) {
	if t.solved < len(t.jobs) {
		solution, err := Preemptive(context.Background(), t.jobs)
		if err != nil {
			return 0, err
		}
		t.optimum, t.solved = solution.Machines, len(t.jobs)
	}
	return t.optimum, nil
}
