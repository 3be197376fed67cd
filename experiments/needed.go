package experiments

import (
	"context"
	"errors"
	"fmt"

	"github.com/machmin/machmin/optimum"
	"github.com/machmin/machmin/sim"
)

// scanLength is how many sizes are tried one by one before bisection takes over.
const scanLength = 64

// errNeverEnough is for a rule that misses on far more machines than it has jobs, or although it may open any number.
var errNeverEnough = errors.New("it misses a deadline on every number of machines tried")

// A need is the size that a pool, or all pools together, must have.
type need struct {
	machines int
	bisected bool // although not known to be monotone
}

// leastSize finds the least size from lowest up that suffices. Only a monotone
// rule may be bisected from the start. It gives up, with errNeverEnough, past highest.
func leastSize(lowest, highest int, monotone bool, suffices func(machines int) (bool, error)) (need, error) {
	failed := lowest - 1
	for ; !monotone && failed < lowest+scanLength-1; failed++ {
		if ok, err := suffices(failed + 1); ok || err != nil {
			return need{machines: failed + 1}, err
		}
	}
	// Gallop until a size suffices, then bisect.
	for stride, enough := 1, 0; ; stride *= 2 {
		if enough == failed+1 {
			return need{enough, !monotone}, nil
		}
		size := failed + (enough-failed)/2
		if enough == 0 {
			if failed >= highest {
				return need{}, fmt.Errorf("%w, up to %d", errNeverEnough, failed)
			}
			size = min(failed+stride, highest)
		}
		switch ok, err := suffices(size); {
		case err != nil:
			return need{}, err
		case ok:
			enough = size
		default:
			failed = size
		}
	}
}

// poolNeed replays a Fixed pool alone on its jobs, which fit on no fewer than lowest machines.
func poolNeed(ctx context.Context, plan func(machines int) sim.Plan, jobs []sim.Job, lowest int, everyTick bool) (need, error) {
	if len(jobs) == 0 {
		return need{}, nil
	}
	const spareFactor = 16 // a rule may leave some of its machines unused
	return leastSize(lowest, spareFactor*len(jobs), plan(lowest).Monotone, func(machines int) (bool, error) {
		run, err := sim.Run(ctx, plan(machines), sim.List(jobs), sim.Options{StopAtMiss: true, EveryTick: everyTick})
		return err == nil && len(run.Misses) == 0, err
	})
}

// totalNeed sums the needs of a run's pools. optimumLower is that of all the jobs.
func totalNeed(ctx context.Context, run *sim.Result, jobs []sim.Job, optimumLower int, everyTick bool) (need, error) {
	var total need
	for _, pool := range run.Pools {
		if pool.Plan.Sizing != sim.Fixed {
			if pool.Missed > 0 { // it chose its own size, so there is no other to try
				return need{}, errNeverEnough
			}
			total.machines += pool.Opened // its peak, unless it opens machines that no job must have
			continue
		}
		poolJobs, lowest := jobs, optimumLower
		if pool.Parent >= 0 {
			own, err := optimum.Preemptive(ctx, pool.Jobs)
			if err != nil {
				return need{}, err
			}
			poolJobs, lowest = pool.Jobs, own.Machines
		}
		found, err := poolNeed(ctx, resizer(pool.Plan), poolJobs, lowest, everyTick)
		if fault, ok := errors.AsType[*sim.Fault](err); ok && pool.Parent >= 0 {
			err = errors.New(fault.Error()) // its job is numbered within the pool, not the instance
		}
		if err != nil {
			return need{}, fmt.Errorf("pool %q, replayed alone: %w", pool.Plan.Name, err)
		}
		total = need{total.machines + found.machines, total.bisected || found.bisected}
	}
	return total, nil
}

func resizer(plan sim.Plan) func(machines int) sim.Plan {
	return func(machines int) sim.Plan {
		plan.Machines = machines
		return plan
	}
}

func sizesOnline(run *sim.Result) bool {
	for _, pool := range run.Pools {
		if pool.Plan.Sizing == sim.Online {
			return true
		}
	}
	return false
}
