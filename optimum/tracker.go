package optimum

import (
	"cmp"
	"context"
	"fmt"

	"github.com/machmin/machmin/optimum/internal/horn"
	"github.com/machmin/machmin/sim"
)

// A Tracker follows m(t), the preemptive optimum of the jobs released so far. It
// keeps a proof that they fit the machines last asked about, extends it in
// O(log n) for most jobs, and solves a flow only near where it breaks.
// The zero value is ready for use. A Tracker must not be copied after that.
type Tracker struct {
	arrivals arrivals
	online   horn.Online
}

// NewTrackerContext returns a Tracker whose questions fail with ctx's error if ctx ends while they are computed.
func NewTrackerContext(ctx context.Context) *Tracker { return &Tracker{arrivals: arrivals{ctx: ctx}} }

// Add takes the next job, in order of release. A job that is not valid or out
// of order makes every later question fail.
func (t *Tracker) Add(job sim.Job) {
	if t.arrivals.accept(job) {
		t.online.Add(job)
	}
}

// Exceeds reports whether the jobs so far need more than that many machines. It
// is cheapest when the numbers asked about never fall.
func (t *Tracker) Exceeds(machines int) (bool, error) {
	if t.arrivals.err != nil {
		return false, t.arrivals.err
	}
	if machines < t.online.Lower() {
		return true, nil
	}
	needed, err := t.online.AtLeast(t.arrivals.context(), machines)
	return err == nil && needed > machines, err
}

// Optimum returns m(t). It costs nothing when Exceeds has just found that m(t) has risen.
func (t *Tracker) Optimum() (int, error) {
	if t.arrivals.err != nil {
		return 0, t.arrivals.err
	}
	return t.online.AtLeast(t.arrivals.context(), 0)
}

// arrivals checks that jobs are valid and in order of release, and keeps the first fault.
type arrivals struct {
	ctx    context.Context // nil if nothing can cancel
	count  int
	latest int64
	err    error
}

func (a *arrivals) context() context.Context { return cmp.Or(a.ctx, context.Background()) }

func (a *arrivals) accept(job sim.Job) bool {
	switch err := job.Validate(); {
	case a.err != nil:
	case err != nil:
		a.err = fmt.Errorf("job %d: %w", a.count, err)
	case job.Release < a.latest:
		a.err = fmt.Errorf("job %d: release %d comes after release %d; add jobs in order of release", a.count, job.Release, a.latest)
	case a.count == sim.MaxJobs:
		a.err = fmt.Errorf("more jobs than the limit of %d", sim.MaxJobs)
	}
	a.count, a.latest = a.count+1, job.Release
	return a.err == nil
}
