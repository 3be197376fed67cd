// Package toll decides whether jobs fit on m machines by putting tolls on ticks of time.
// Each job pays at least the tolls of its cheapest start, and a machine pays each toll
// at most once. If the jobs must pay more than m machines can, they do not fit.
//
// Equal tolls on one interval give the energetic bound; the best tolls give the bound of
// the time-indexed linear program. They are found as in traffic assignment: each job
// spreads itself over its starts and shifts towards the cheapest, and a toll rises while
// the load stays above m (an augmented Lagrangian). Only ticks that were once overloaded
// have a gate that takes toll, so the cost does not follow the size of the times.
// Where the tolls prove nothing, the search branches on the start of a job that is
// spread widely. All arithmetic is in whole numbers.
package toll

import (
	"github.com/machmin/machmin/optimum/internal/dispatch"
	"github.com/machmin/machmin/optimum/internal/effort"
	"github.com/machmin/machmin/sim"
)

var RootSweeps, NodeSweeps, Calm, Restart, Batch, Every = 200, 8, 12, 4, 32, 4

// A Search can be taken up again where it stopped.
type Search struct {
	*spread
	jobs       []sim.Job
	rootSweeps int // those that are left before the first guess

	trail    []change
	failures int // since the last restart
	patience int // the failures after which to restart
	batch    int // the guesses that are made at once
	forced   []int32
}

// NewSearch begins from a draft's start times.
func NewSearch(meter *effort.Meter, jobs []sim.Job, draft []int64, machines int) *Search {
	return &Search{
		spread: newSpread(meter, jobs, draft, machines), jobs: jobs,
		rootSweeps: RootSweeps, patience: Restart, batch: 1 + len(jobs)/Batch,
	}
}

// Refutes reports whether tolls alone, with no branching, prove that the jobs do not fit.
// It is for use before Run. With steps left over, false is its last word.
func (s *Search) Refutes() bool {
	for s.rootSweeps > 0 && !s.meter.Exhausted() {
		if !s.propagate() {
			return true
		}
		switch s.settle(NodeSweeps, whole/64) {
		case refuted:
			return true
		case calm:
			s.rootSweeps = 0
		case restless:
			s.rootSweeps -= NodeSweeps
		}
	}
	return false
}

// Run searches until it decides or the steps run out.
func (s *Search) Run() ([]int64, effort.Outcome) {
	if s.Refutes() {
		return nil, effort.Infeasible
	}
	for !s.meter.Exhausted() {
		if s.propagate() && s.settle(NodeSweeps, whole/int64(Calm)) != refuted {
			if starts := s.round(); starts != nil {
				return starts, effort.Feasible
			}
			if s.meter.Exhausted() || s.split() {
				continue
			}
		}
		if !s.backtrack() {
			return nil, effort.Infeasible
		}
	}
	return nil, effort.Undecided
}

// Draft returns each job's mean start.
func (s *Search) Draft() []int64 {
	starts := make([]int64, len(s.tasks))
	for j := range s.tasks {
		starts[j] = s.tasks[j].meanStart()
	}
	return starts
}

// round starts the jobs in the order of their mean starts, and returns nil if one comes
// too late. If no job is spread and no tick is overloaded, it cannot fail.
func (s *Search) round() []int64 {
	s.meter.Spend(8 * len(s.jobs))
	starts, free := s.Draft(), make(dispatch.Heap, s.machines)
	for _, next := range dispatch.ByTime(starts) {
		job := s.jobs[next.Index]
		start := max(job.Release, free[0].Time)
		if start > dispatch.LatestStart(job) {
			return nil
		}
		starts[next.Index] = start
		free.ReplaceTop(dispatch.Entry{Time: start + job.Processing})
	}
	return starts
}
