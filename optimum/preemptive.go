package optimum

import (
	"context"
	"math/big"
	"slices"

	"github.com/machmin/machmin/optimum/internal/horn"
	"github.com/machmin/machmin/sim"
)

// ErrTooLarge is wrapped by the error for an instance whose flow or schedule
// would not fit in memory. Either may take 768 MiB and 256 bytes a job. On Linux it may
// take a quarter of the free memory if that is more, but at most half of a limit on the
// process. If the Go runtime has a memory limit (GOMEMLIMIT), it may take half of that instead.
var ErrTooLarge = horn.ErrTooLarge

// A Solution is the preemptive optimum with its proofs.
type Solution struct {
	// Machines is the fewest machines on which every job can meet its deadline.
	Machines int
	// Witness is a list of disjoint intervals, in order of time, into which the jobs
	// force more work than Machines − 1 machines can do. It is empty without jobs.
	Witness []sim.Interval

	jobs   []sim.Job
	copies []int // nil: one of each
}

// Preemptive returns the fewest machines that finish the jobs when they may be
// preempted and may migrate. The result depends on the jobs alone, not on their
// order or on the number of cores. If ctx ends first, it returns ctx's error.
func Preemptive(ctx context.Context, jobs []sim.Job) (*Solution, error) {
	if err := sim.ValidateJobs(jobs); err != nil {
		return nil, err
	}
	machines, witness, err := horn.Solve(ctx, jobs)
	if err != nil {
		return nil, err
	}
	return &Solution{Machines: machines, Witness: witness, jobs: slices.Clone(jobs)}, nil
}

// Schedule returns a schedule on the solution's machines. It is built on each
// call, since it can be far larger than the jobs. For a solution of PreemptiveCounted
// it numbers the copies in order, job by job, and there may be at most sim.MaxJobs.
func (s *Solution) Schedule() (sim.Schedule, error) { return s.ScheduleContext(context.Background()) }

// ScheduleContext is Schedule, but returns ctx's error if ctx ends first.
func (s *Solution) ScheduleContext(ctx context.Context) (sim.Schedule, error) {
	jobs := s.jobs
	if s.copies != nil {
		var err error
		if jobs, err = splitCopies(s.jobs, s.copies); err != nil {
			return nil, err
		}
	}
	return horn.Schedule(ctx, jobs, s.Machines)
}

// MaxWork returns the most work that the machines can do within the jobs'
// windows, with preemption: the maximum flow of Horn's network.
func MaxWork(ctx context.Context, jobs []sim.Job, machines int) (*big.Int, error) {
	if err := sim.ValidateJobs(jobs); err != nil {
		return nil, err
	}
	work, err := horn.MaxWork(ctx, jobs, min(max(machines, 0), len(jobs)))
	if err != nil {
		return nil, err
	}
	return work.Big(), nil
}
