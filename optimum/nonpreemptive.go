package optimum

import (
	"context"
	"errors"
	"fmt"

	"github.com/machmin/machmin/optimum/internal/bracket"
	"github.com/machmin/machmin/optimum/internal/horn"
	"github.com/machmin/machmin/sim"
)

// DefaultSteps is a budget that suits sweeps: a few tenths of a second if it is all spent.
const DefaultSteps int64 = 50_000_000

// A Budget limits the search for the non-preemptive optimum.
type Budget struct {
	// Steps counts work, not time: the same jobs and steps give the same bracket and
	// schedule on every machine. With 0 the search goes on until the context ends.
	// The flow, the list rules and the method for equal processing times cost no steps.
	Steps int64
}

// A StopReason says why the search for the non-preemptive optimum ended.
type StopReason string

// The reasons for which a search ends.
const (
	Solved      StopReason = "solved"
	OutOfSteps  StopReason = "out of steps"
	OutOfTime   StopReason = "out of time"
	Interrupted StopReason = "interrupted"
)

// A Bracket holds the non-preemptive optimum between two proved bounds.
type Bracket struct {
	Lower, Upper int
	// Schedule runs every job in one piece on Upper machines.
	Schedule sim.Schedule
	// Preemptive is the preemptive optimum, at most Lower, and Witness is its proof for
	// CheckWitness. They are 0 and nil if the flow was cancelled or too large to hold.
	Preemptive int
	Witness    []sim.Interval
	Stopped    StopReason
}

// Exact reports whether the bounds meet, so that both are the optimum.
func (b *Bracket) Exact() bool { return b.Lower == b.Upper }

// NonPreemptive brackets the fewest machines on which every job runs in one piece. For
// equal processing times it is exact in polynomial time. Otherwise the problem is strongly
// NP-hard, and the bracket tightens until it closes, the budget is spent or ctx ends.
// None of these is an error: the result is then the best bracket so far.
func NonPreemptive(ctx context.Context, jobs []sim.Job, budget Budget) (*Bracket, error) {
	if budget.Steps < 0 {
		return nil, fmt.Errorf("a budget of %d steps is negative; give 0 for no limit", budget.Steps)
	}
	if err := sim.ValidateJobs(jobs); err != nil {
		return nil, err
	}
	result, search := &Bracket{}, bracket.New(jobs)
	search.Sketch(ctx)
	// The flow can only be cancelled or be too large, and the other bounds hold without it.
	if machines, witness, err := horn.Solve(ctx, jobs); err == nil {
		result.Preemptive, result.Witness = machines, witness
		search.Raise(machines)
	}
	search.Tighten(ctx, budget.Steps)
	result.Lower, result.Upper, result.Schedule = search.Lower(), search.Upper(), search.Schedule()
	result.Stopped = stopReason(ctx, result)
	return result, nil
}

func stopReason(ctx context.Context, result *Bracket) StopReason {
	switch {
	case result.Exact():
		return Solved
	case ctx.Err() == nil:
		return OutOfSteps
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		return OutOfTime
	}
	return Interrupted
}
