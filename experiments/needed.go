package experiments

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/machmin/machmin/policies"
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

// poolNeed replays a Fixed pool alone on its jobs, which fit on no fewer than lowest
// machines. It also returns the run on the size found, or nil if it made none.
func poolNeed(
	ctx context.Context, jobs *Instance, plan func(machines int) sim.Plan, lowest int, everyTick bool,
) (found need, sufficed *sim.Result, err error) {
	if len(jobs.jobs) == 0 {
		return need{}, nil, nil
	}
	const spareFactor = 16 // a rule may leave some of its machines unused
	shortcut := policies.Shortcut(plan(lowest), jobs.jobs)
	found, err = leastSize(lowest, spareFactor*len(jobs.jobs), plan(lowest).Monotone, func(machines int) (bool, error) {
		if !everyTick {
			if suffices, known := shortcut(ctx, machines); known {
				if suffices {
					sufficed = nil
				}
				return suffices, nil
			}
		}
		run, err := jobs.Run(ctx, plan(machines), sim.Options{StopAtMiss: true, EveryTick: everyTick})
		if err != nil || len(run.Misses) > 0 {
			return false, err
		}
		sufficed = run
		return true, nil
	})
	return found, sufficed, err
}

// totalNeed sums the needs of a run's pools. optimumLower is that of the whole instance.
func totalNeed(ctx context.Context, instance *Instance, run *sim.Result, optimumLower int, everyTick bool) (need, error) {
	var total need
	for i, pool := range run.Pools {
		if pool.Plan.Sizing != sim.Fixed {
			if pool.Missed > 0 { // it chose its own size, so there is no other to try
				return need{}, errNeverEnough
			}
			total.machines += pool.Opened // its peak, unless it opens machines that no job must have
			continue
		}
		jobs, lowest := instance, optimumLower
		if pool.Parent >= 0 {
			jobs = NewInstance(pool.Jobs, InstanceOptions{})
			own, err := jobs.Preemptive(ctx)
			if err != nil {
				return need{}, err
			}
			lowest = own.Machines
		}
		found, _, err := poolNeed(ctx, jobs, resizer(pool.Plan), lowest, everyTick)
		isParent := slices.ContainsFunc(run.Pools, func(other sim.PoolResult) bool { return other.Parent == i })
		if err == nil && !isParent && pool.Opened >= lowest {
			err = checkReplay(ctx, jobs, pool, found)
		}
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

// checkReplay holds a pool's need against what the pool did in the run. Only a rule
// that is not monotone can miss above its need, and then it must do so again.
func checkReplay(ctx context.Context, jobs *Instance, pool sim.PoolResult, found need) error {
	missed := pool.Missed > 0
	if missed == (pool.Opened < found.machines) {
		return nil
	}
	if pool.Opened != found.machines && (missed || found.bisected || pool.Plan.Monotone) {
		again, err := jobs.Run(ctx, pool.Plan, sim.Options{StopAtMiss: true})
		switch {
		case err != nil:
			return err
		case missed != (len(again.Misses) > 0):
		case pool.Plan.Monotone:
			return fmt.Errorf("it needs %d machines, yet misses %d jobs on %d; its plan should not set Monotone",
				found.machines, pool.Missed, pool.Opened)
		default:
			return nil
		}
	}
	return fmt.Errorf("it needs %d machines, yet missed %d jobs on %d in the run, so %w",
		found.machines, pool.Missed, pool.Opened, ErrNotDeterministic)
}

func resizer(plan sim.Plan) func(machines int) sim.Plan {
	return func(machines int) sim.Plan {
		plan.Machines = machines
		return plan
	}
}

// sizesOnline reports whether the policy chose the size of some pool by an estimate of its own. A
// policy that is not told the optimum did so for every Fixed pool, whatever its plan's Sizing says.
// To resize such a pool in hindsight would credit the policy with a size that it never found.
func sizesOnline(policy policies.Choice, run *sim.Result) bool {
	return slices.ContainsFunc(run.Pools, func(pool sim.PoolResult) bool {
		return pool.Plan.Sizing == sim.Online || pool.Plan.Sizing == sim.Fixed && policy.Entry().Online != nil
	})
}
