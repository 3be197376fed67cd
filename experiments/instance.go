package experiments

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/big"
	"strconv"
	"sync"
	"time"

	"github.com/machmin/machmin/optimum"
	"github.com/machmin/machmin/sim"
)

// InstanceOptions say how an instance comes by its optima.
type InstanceOptions struct {
	// Steps and TimeLimit end the search for the non-preemptive optimum. With
	// neither it has optimum.DefaultSteps. Only steps give the same bracket on every run.
	Steps     int64
	TimeLimit time.Duration
	// KnownOptimum, unless 0, is trusted as the optimum both with and without preemption.
	KnownOptimum int
	// Terms, unless nil, word the job and the time of a policy's illegal move.
	Terms Terms
	// TicksPerUnit, unless 0, is the number of ticks in the unit of the jobs' file, in which the tardiness is given.
	TicksPerUnit int64
}

// An Instance is a list of jobs that computes each of its optima once, when first asked. It is safe for concurrent use.
type Instance struct {
	jobs          []sim.Job
	options       InstanceOptions
	preemptive    lazy[optimum.Solution]
	nonPreemptive lazy[optimum.Bracket]

	// Of whole jobs.
	widths    []int
	requested []int64
	tick      time.Duration
}

// NewInstance keeps jobs, which the caller must not change afterwards.
func NewInstance(jobs []sim.Job, options InstanceOptions) *Instance {
	if options.Steps == 0 && options.TimeLimit == 0 {
		options.Steps = optimum.DefaultSteps
	}
	return &Instance{jobs: jobs, options: options}
}

// Jobs returns the jobs, which the caller must not change.
func (in *Instance) Jobs() []sim.Job { return in.jobs }

// name words a job for a message.
func (in *Instance) name(job sim.JobID) string {
	if in.options.Terms == nil {
		return strconv.Itoa(int(job))
	}
	return strconv.Quote(in.options.Terms.ID(job))
}

// Run simulates a plan on the jobs, and words a fault in the instance's Terms.
func (in *Instance) Run(ctx context.Context, plan sim.Plan, options sim.Options) (run *sim.Result, err error) {
	if plan.Whole || in.widths != nil {
		run, err = sim.RunWhole(ctx, plan, *in.Whole(), options)
	} else if err = in.refuseLongSchedule(ctx, plan, options); err == nil {
		run, err = sim.Run(ctx, plan, sim.List(in.jobs), options)
	}
	if fault, ok := errors.AsType[*sim.Fault](err); ok && fault.Job >= 0 && int(fault.Job) < len(in.jobs) {
		err = InTerms(in.options.Terms, err)
	}
	return run, err
}

// refuseLongSchedule spares recording a schedule up to the limit. Each preemption ends a slice, and a run that records
// nothing counts those of LLF in closed form. No schedule has more slices than work, so most jobs need no such run.
func (in *Instance) refuseLongSchedule(ctx context.Context, plan sim.Plan, options sim.Options) error {
	if !options.RecordSchedule || !options.Settings.OnlyScales() {
		return nil
	}
	limit, work := int64(cmp.Or(options.MaxSlices, sim.DefaultMaxSlices)), int64(0)
	for i := 0; i < len(in.jobs) && work <= limit; i++ {
		work += options.Settings.InParts(in.jobs[i]).Processing
	}
	if work <= limit {
		return nil
	}
	run, err := sim.Run(ctx, plan, sim.List(in.jobs), sim.Options{Settings: options.Settings, StopAtMiss: options.StopAtMiss})
	if err == nil && run.Preemptions.Cmp(big.NewInt(limit)) > 0 {
		return fmt.Errorf("%w: %v preemptions end one each, and the limit is %d", sim.ErrScheduleTooLong, run.Preemptions, limit)
	}
	return nil // the run itself reports any other error
}

// Preemptive returns the preemptive optimum with its proofs.
func (in *Instance) Preemptive(ctx context.Context) (*optimum.Solution, error) {
	return in.preemptive.get(ctx, func() (*optimum.Solution, error) { return optimum.Preemptive(ctx, in.jobs) })
}

// NonPreemptive returns the bracket on the non-preemptive optimum. If ctx ends
// first that is an error, so that no figure depends on when a run was interrupted.
func (in *Instance) NonPreemptive(ctx context.Context) (*optimum.Bracket, error) {
	return in.nonPreemptive.get(ctx, func() (*optimum.Bracket, error) {
		limited := ctx
		if in.options.TimeLimit > 0 {
			var cancel context.CancelFunc
			limited, cancel = context.WithTimeout(ctx, in.options.TimeLimit)
			defer cancel()
		}
		bracket, err := optimum.NonPreemptive(limited, in.jobs, optimum.Budget{Steps: in.options.Steps})
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		return bracket, err
	})
}

// bracket returns proved bounds on the optimum, with or without preemption.
func (in *Instance) bracket(ctx context.Context, nonPreemptive bool) (lower, upper int, err error) {
	if known := in.options.KnownOptimum; known > 0 {
		return known, known, nil
	}
	if nonPreemptive {
		bracket, err := in.NonPreemptive(ctx)
		if err != nil {
			return 0, 0, err
		}
		return bracket.Lower, bracket.Upper, nil
	}
	solution, err := in.Preemptive(ctx)
	if err != nil {
		return 0, 0, err
	}
	return solution.Machines, solution.Machines, nil
}

// A lazy value is computed once. Unlike sync.OnceValues it does not keep an error, such as a cancellation.
type lazy[T any] struct {
	mutex sync.Mutex
	value *T
}

func (l *lazy[T]) get(ctx context.Context, compute func() (*T, error)) (*T, error) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if l.value == nil {
		if ctx.Err() != nil { // it may have ended while another caller held the lock
			return nil, context.Cause(ctx)
		}
		value, err := compute()
		if err != nil {
			return nil, err
		}
		l.value = value
	}
	return l.value, nil
}
