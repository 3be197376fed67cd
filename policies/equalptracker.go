package policies

import (
	"context"
	"errors"

	"github.com/machmin/machmin/internal/minheap"
	"github.com/machmin/machmin/optimum"
	"github.com/machmin/machmin/sim"
)

// An equalPTracker follows the non-preemptive m(t) of jobs with equal processing
// times. It solves afresh only when a new job does not fit at the end of the
// last schedule, and forgets jobs once no later job can meet them.
type equalPTracker struct {
	ctx     context.Context
	jobs    []sim.Job // since the last time that no window was open
	horizon int64     // their latest deadline
	placed  int       // how many of them the schedule holds
	ends    minheap.Indexed[int]
}

func newEqualPTracker(pool *sim.Pool) tracker { return &equalPTracker{ctx: pool.Context()} }

func (t *equalPTracker) Add(job sim.Job) {
	if job.Release >= t.horizon && t.placed == len(t.jobs) {
		t.jobs, t.placed = t.jobs[:0], 0
	}
	t.jobs, t.horizon = append(t.jobs, job), max(t.horizon, job.Deadline)
}

// Exceeds must be asked about numbers that never fall.
func (t *equalPTracker) Exceeds(machines int) (bool, error) {
	for t.placed < len(t.jobs) && t.append(t.jobs[t.placed], machines) {
		t.placed++
	}
	if t.placed == len(t.jobs) {
		return false, nil
	}
	m, err := t.Optimum()
	return m > machines, err
}

// append puts the job on the machine that is free first, if it fits there.
func (t *equalPTracker) append(job sim.Job, machines int) bool {
	machine, start := t.ends.Len(), job.Release
	if machine >= machines {
		first, end := t.ends.Min()
		machine, start = first, max(start, end.Major)
	}
	if start+job.Processing > job.Deadline {
		return false
	}
	t.ends.Set(machine, minheap.Key{Major: start + job.Processing})
	return true
}

// Optimum is m(t) at the first release and whenever Exceeds has just said true,
// since the forgotten jobs then need fewer machines than these.
func (t *equalPTracker) Optimum() (int, error) {
	best, err := optimum.NonPreemptive(t.ctx, t.jobs, optimum.Budget{})
	if err != nil {
		return 0, err
	}
	if !best.Exact() {
		return 0, errors.New("the non-preemptive optimum is not exact")
	}
	t.placed = len(t.jobs)
	t.ends.Clear()
	for machine := range best.Upper {
		t.ends.Set(machine, minheap.Key{})
	}
	for _, slice := range best.Schedule {
		t.ends.Set(slice.Machine, minheap.Key{Major: max(slice.End, t.ends.Key(slice.Machine).Major)})
	}
	return best.Upper, nil
}
