package experiments

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/machmin/machmin/internal/prose"
	"github.com/machmin/machmin/optimum"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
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

// A replay runs a Fixed pool alone on its jobs, up to the first miss.
type replay struct {
	jobs    *Instance
	inParts []sim.Job // the jobs as the policy sees them
	lowest  int       // they fit on no fewer machines
	options sim.Options
}

// newReplay takes the least size in the plain model, or 0 if that is not known. Faster machines may get by with fewer.
func newReplay(ctx context.Context, jobs *Instance, lowest int, options sim.Options) (*replay, error) {
	settings := options.Settings
	settings.Late = sim.LateDrop // the rules agree up to the first miss, and this one has the fast paths
	r := &replay{jobs, jobs.jobs, lowest, sim.Options{StopAtMiss: true, EveryTick: options.EveryTick, Settings: settings}}
	if !(sim.Settings{Speed: settings.Speed}).IsPlain() {
		r.inParts, r.lowest = prose.Map(jobs.jobs, settings.InParts), 0
	}
	if r.lowest > 0 {
		return r, nil
	}
	if err := jobs.refuseTooSlow(settings); err != nil {
		return nil, err
	}
	own, err := optimum.Preemptive(ctx, r.inParts)
	if err == nil {
		r.lowest = own.Machines
	}
	return r, err
}

func (in *Instance) refuseTooSlow(settings sim.Settings) error {
	if job := slices.IndexFunc(in.jobs, func(job sim.Job) bool { return settings.InParts(job).Laxity() < 0 }); job >= 0 {
		return tooSlowError(in.name(sim.JobID(job)))
	}
	return nil
}

// A tooSlowError names a job that no number of machines can finish in time.
type tooSlowError string

func (job tooSlowError) Error() string {
	return fmt.Sprintf("at this --speed job %s takes longer than its window, so no number of machines is enough", string(job))
}

func (tooSlowError) Unwrap() []error { return []error{errNeverEnough, sim.ErrSettings} }

// isMonotone takes a plan at its word only in the plain model. With an overhead, a machine more can mean a preemption more.
func (r *replay) isMonotone(plan sim.Plan) bool {
	return plan.Monotone && r.options.Settings.OnlyScales()
}

// need also returns the run on the size found, or nil if it made none.
func (r *replay) need(ctx context.Context, plan func(machines int) sim.Plan) (found need, sufficed *sim.Result, err error) {
	if len(r.inParts) == 0 {
		return need{}, nil, nil
	}
	const spareFactor = 16 // a rule may leave some of its machines unused
	shortcut := policies.Shortcut(plan(r.lowest), r.inParts)
	found, err = leastSize(r.lowest, spareFactor*len(r.inParts), r.isMonotone(plan(r.lowest)), func(machines int) (bool, error) {
		if !r.options.EveryTick && r.options.Settings.OnlyScales() {
			if suffices, known := shortcut(ctx, machines); known {
				if suffices {
					sufficed = nil
				}
				return suffices, nil
			}
		}
		run, err := r.jobs.Run(ctx, plan(machines), r.options)
		if err != nil || len(run.Misses) > 0 {
			return false, err
		}
		sufficed = run
		return true, nil
	})
	return found, sufficed, err
}

// totalNeed sums the needs of the pools of a run with these options. optimumLower is that of the whole instance.
func totalNeed(ctx context.Context, instance *Instance, run *sim.Result, optimumLower int, options sim.Options) (need, error) {
	var total need
	for i, pool := range run.Pools {
		if pool.Plan.Sizing != sim.Fixed {
			if pool.Missed > 0 { // it chose its own size, so there is no other to try
				return need{}, errNeverEnough
			}
			total.machines += pool.Opened // its peak, unless it opens machines that no job must have
			continue
		}
		jobs, lowest, options := instance, optimumLower, options
		if pool.Parent >= 0 { // its jobs are recorded in parts
			jobs, lowest = NewInstance(pool.Jobs, InstanceOptions{}), 0
			options.Settings.Speed, options.Settings.Overhead = spec.Ratio{}, options.Settings.Overhead*run.Parts
		}
		alone, err := newReplay(ctx, jobs, lowest, options)
		if err != nil {
			return need{}, err
		}
		found, _, err := alone.need(ctx, resizer(pool.Plan))
		isParent := slices.ContainsFunc(run.Pools, func(other sim.PoolResult) bool { return other.Parent == i })
		if err == nil && !isParent && pool.Opened >= alone.lowest {
			err = alone.check(ctx, pool, found)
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

// check holds a pool's need against what the pool did in the run. Only a rule
// that is not monotone can miss above its need, and then it must do so again.
func (r *replay) check(ctx context.Context, pool sim.PoolResult, found need) error {
	missed := pool.Missed > 0
	if missed == (pool.Opened < found.machines) {
		return nil
	}
	if pool.Opened != found.machines && (missed || found.bisected || r.isMonotone(pool.Plan)) {
		again, err := r.jobs.Run(ctx, pool.Plan, r.options)
		switch {
		case err != nil:
			return err
		case missed != (len(again.Misses) > 0):
		case r.isMonotone(pool.Plan):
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
