package horn

import (
	"cmp"
	"context"
	"sync"

	"github.com/machmin/machmin/internal/wide"
	"github.com/machmin/machmin/sim"
)

const (
	// The parts are dealt to at most mostLanes solvers that run side by side, with
	// at least laneGroups groups each. The deal does not depend on the cores at hand.
	// Each solver has a memory budget of its own, so there are few.
	mostLanes  = 2
	laneGroups = 1 << 15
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
	parts := splitParts(groupJobs(jobs))
	machines, witness = raiseToAverages(parts, 0)
	lanes := splitLanes(parts)
	var others sync.WaitGroup
	for i := 1; i < len(lanes); i++ {
		least := machines
		others.Go(func() { lanes[i].solve(ctx, least) })
	}
	lanes[0].solve(ctx, machines)
	others.Wait()
	for _, l := range lanes {
		if err = cmp.Or(err, l.err); l.machines > machines {
			machines, witness = l.machines, l.witness
		}
	}
	return machines, witness, cmp.Or(err, ctx.Err())
}

// A lane is the parts of one solver, and what it has found.
type lane struct {
	parts    []part
	machines int
	witness  []sim.Interval
	err      error
}

func (l *lane) solve(ctx context.Context, least int) {
	s := solver{machines: least}
	l.witness, l.err = s.raiseToFit(ctx, l.parts, strideGroups)
	l.machines = s.machines
}

// splitLanes cuts the parts into at least one run of about equal size.
func splitLanes(parts []part) (lanes []lane) {
	left := 0
	for i := range parts {
		left += len(parts[i].groups)
	}
	enough := max(left/mostLanes, laneGroups)
	first, size := 0, 0
	for i := range parts {
		size, left = size+len(parts[i].groups), left-len(parts[i].groups)
		if size >= enough && left >= laneGroups && len(lanes) < mostLanes-1 {
			lanes, first, size = append(lanes, lane{parts: parts[first : i+1]}), i+1, 0
		}
	}
	return append(lanes, lane{parts: parts[first:]})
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
	t := trail{leastStride: leastStride}
	for i := range parts {
		if parts[i].jobs <= int64(s.machines) {
			continue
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
