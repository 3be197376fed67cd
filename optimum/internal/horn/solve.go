package horn

import (
	"cmp"
	"context"
	"sync"

	"github.com/machmin/machmin/internal/wide"
	"github.com/machmin/machmin/sim"
)

const (
	// The parts are divided among at most mostWorkers solvers that run side by side, with
	// at least workerGroups groups each. The division does not depend on the number of cores.
	// Each solver has a memory budget of its own, so there are few.
	mostWorkers  = 2
	workerGroups = 1 << 15
)

// A solver raises a number of machines until the jobs fit, and never further
// than a witness proves.
type solver struct {
	network
	machines int
	residual []group
	profile  profile
}

// Solve returns the optimum, and intervals whose forced load proves it.
func Solve(ctx context.Context, jobs []sim.Job) (machines int, witness []sim.Interval, err error) {
	return solveGroups(ctx, groupJobs(jobs))
}

// SolveCounted is Solve for copies[i] copies of jobs[i], at most sim.MaxMachines in all.
func SolveCounted(ctx context.Context, jobs []sim.Job, copies []int) (machines int, witness []sim.Interval, err error) {
	groups, err := groupCounted(jobs, copies)
	if err != nil {
		return 0, nil, err
	}
	return solveGroups(ctx, groups)
}

func solveGroups(ctx context.Context, groups []group) (machines int, witness []sim.Interval, err error) {
	parts := splitParts(groups)
	machines, witness = raiseToAverages(parts, 0)
	workers := splitAmongWorkers(parts)
	var others sync.WaitGroup
	for i := 1; i < len(workers); i++ {
		least := machines
		others.Go(func() { workers[i].solve(ctx, least) })
	}
	workers[0].solve(ctx, machines)
	others.Wait()
	for _, w := range workers {
		if err = cmp.Or(err, w.err); w.machines > machines {
			machines, witness = w.machines, w.witness
		}
	}
	return machines, witness, cmp.Or(err, ctx.Err())
}

// A worker holds the parts of one solver, and what it has found.
type worker struct {
	parts    []part
	machines int
	witness  []sim.Interval
	err      error
}

func (w *worker) solve(ctx context.Context, least int) {
	s := solver{machines: least}
	w.witness, w.err = s.raiseToFit(ctx, w.parts, strideGroups)
	w.machines = s.machines
}

// splitAmongWorkers cuts the parts into at least one run of about equal size.
func splitAmongWorkers(parts []part) (workers []worker) {
	left := 0
	for i := range parts {
		left += len(parts[i].groups)
	}
	enough := max(left/mostWorkers, workerGroups)
	first, size := 0, 0
	for i := range parts {
		size, left = size+len(parts[i].groups), left-len(parts[i].groups)
		if size >= enough && left >= workerGroups && len(workers) < mostWorkers-1 {
			workers, first, size = append(workers, worker{parts: parts[first : i+1]}), i+1, 0
		}
	}
	return append(workers, worker{parts: parts[first:]})
}

// raiseToAverages raises a number of machines to each part's average load. Like every
// raise, it returns the witness of the new number, or nil if the old one stands.
func raiseToAverages(parts []part, machines int) (raised int, witness []sim.Interval) {
	for i := range parts {
		p := &parts[i]
		if average := int(p.work.CeilDiv(p.End - p.Start)); average > machines {
			machines, witness = average, append(witness[:0], p.Interval)
		}
	}
	return machines, witness
}

// raiseToFit raises the machines to each part's optimum.
func (s *solver) raiseToFit(ctx context.Context, parts []part, leastStride int) ([]sim.Interval, error) {
	t := scan{leastStride: leastStride}
	for i := range parts {
		if parts[i].jobs <= int64(s.machines) {
			continue
		}
		if len(parts[i].groups) > strideGroups {
			if machines, witness := solveCommonDeadline(parts[i].groups); machines > 0 {
				if machines > s.machines {
					s.machines, t.witness = machines, witness
				}
				continue
			}
		}
		t.groups, t.checkpoints = parts[i].groups, t.checkpoints[:0]
		if err := t.follow(ctx, s); err != nil {
			return nil, err
		}
	}
	return t.witness, nil
}

// raiseWithin raises the machines to the optimum of the work that the groups force
// into a zone. A minimum cut contains the minimum cut for every larger number of
// machines, so when it is the zone, this round is smaller than the last yet complete.
func (s *solver) raiseWithin(ctx context.Context, z zone, groups []group) ([]sim.Interval, error) {
	parts := splitParts(z.contract(groups))
	var witness []sim.Interval
	s.machines, witness = raiseToAverages(parts, s.machines)
	// In one stride, so that every deeper round raises the machines.
	better, err := s.raiseToFit(ctx, parts, len(groups))
	if better != nil {
		witness = better
	}
	return z.expand(witness), err
}

// MaxWork returns the maximum flow.
func MaxWork(ctx context.Context, jobs []sim.Job, machines int) (work wide.Uint, err error) {
	if machines <= 0 {
		return work, ctx.Err()
	}
	var n network
	for _, p := range splitParts(groupJobs(jobs)) {
		if err := n.sweeper.sweep(ctx, p.groups, machines, never); err != nil {
			return wide.Uint{}, err
		}
		if work = work.Add(p.work); n.sweeper.short {
			if _, err := n.finishSweep(ctx, machines); err != nil {
				return wide.Uint{}, err
			}
			work = work.Sub(n.missing())
		}
	}
	return work, ctx.Err()
}
