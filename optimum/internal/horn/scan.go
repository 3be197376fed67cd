package horn

import (
	"context"
	"slices"

	"github.com/machmin/machmin/internal/grow"
	"github.com/machmin/machmin/sim"
)

const (
	// A stride takes strideGroups groups, or strideFactor times the backlog if that is more.
	strideGroups = 1 << 10
	strideFactor = 4
	// Each retreat solves an instance at least retreatFactor times as large as the last.
	retreatFactor = 3
	// From manyGroups on, a flow costs more than a search for one dense interval.
	manyGroups = 16
)

// A checkpoint is a state that some schedule on that many machines reaches when
// the first groups are released, and from which it can finish them.
type checkpoint struct {
	released int
	machines int
	backlog  []group
}

// A scan proves groups feasible from left to right, a stride at a time. Where the
// sweep fails, it solves a flow from a recent checkpoint, then from ever older ones.
// So the cost and the memory follow the length of the hard interval, not of the instance.
type scan struct {
	groups      []group
	leastStride int          // in groups
	open        bool         // whether more may come, so that the last checkpoint needs its backlog
	checkpoints []checkpoint // the first is the empty one
	witness     []sim.Interval
}

// follow raises the machines until all groups fit.
func (t *scan) follow(ctx context.Context, s *solver) error {
	if len(t.checkpoints) == 0 {
		t.checkpoints = append(t.checkpoints, checkpoint{})
	}
	for t.last().released < len(t.groups) {
		if err := t.stride(ctx, s); err != nil {
			return err
		}
	}
	return nil
}

func (t *scan) last() checkpoint { return t.checkpoints[len(t.checkpoints)-1] }

// reach returns where a stride of about that many groups ends. It splits no
// batch and leaves no short remainder.
func (t *scan) reach(from, groups int) int {
	end := from + groups
	if end+groups/2 >= len(t.groups) {
		return len(t.groups)
	}
	for end < len(t.groups) && t.groups[end].Release == t.groups[end-1].Release {
		end++
	}
	return end
}

// stride adds one checkpoint.
func (t *scan) stride(ctx context.Context, s *solver) error {
	end := t.reach(t.last().released, max(t.leastStride, strideFactor*len(t.last().backlog)))
	for {
		from, machines := t.last(), s.machines
		backlog, fits, err := t.attempt(ctx, s, end)
		switch {
		case err != nil:
			return err
		case fits:
			t.push(checkpoint{end, machines, backlog})
			return nil
		case s.machines == machines:
			// The stride grows at both ends, or a hard interval could be solved over and over.
			t.retreat(end, retreatFactor*(len(from.backlog)+end-from.released))
			end = t.reach(end, from.released-t.last().released)
		}
	}
}

// attempt tries to get from the last checkpoint to the release of the groups before
// end, and returns the backlog there. If it cannot, it raises the machines as far
// as it can prove, which from the empty checkpoint is by one at least.
func (t *scan) attempt(ctx context.Context, s *solver, end int) (backlog []group, fits bool, err error) {
	from, until := t.last(), t.groups[end-1].Release
	residual := t.groups[from.released:end]
	if len(from.backlog) > 0 {
		s.residual = append(append(grow.Room(s.residual[:0], len(from.backlog)+len(residual)), from.backlog...), residual...)
		residual = s.residual
	}
	if err := s.sweeper.sweep(ctx, residual, s.machines, until); err != nil {
		return nil, false, err
	}
	if backlog, fits = s.sweeper.backlog(); fits && s.profile.fits(backlog, s.machines) {
		return backlog, true, nil
	}
	// Any subset of the jobs gives a true lower bound; the oldest would add little to it.
	recent := t.groups[max(0, from.released-len(residual)):end]
	if len(residual) >= manyGroups {
		if dense, machines := s.profile.denseInterval(ctx, recent); machines > s.machines {
			s.machines, t.witness = machines, []sim.Interval{dense}
			return nil, false, nil
		}
	}
	if backlog, fits, err = t.tryLLF(ctx, s.machines, end, residual); err != nil || fits && s.profile.fits(backlog, s.machines) {
		return backlog, fits, err
	}
	if fits, err = s.finishSweep(ctx, s.machines); err != nil {
		return nil, false, err
	}
	if !fits {
		return nil, false, t.raiseWithinCut(ctx, s, recent)
	}
	if t.open || end < len(t.groups) {
		backlog, err = s.backlogAt(ctx, until, s.machines)
	}
	return backlog, true, err
}

func (t *scan) raiseWithinCut(ctx context.Context, s *solver, groups []group) error {
	witness, err := s.raiseWithin(ctx, newZone(s.seenTime(&s.flow)), groups)
	if witness != nil {
		t.witness = witness
	}
	return err
}

// retreat drops checkpoints until the instance from the last one to end has that size.
func (t *scan) retreat(end, size int) {
	for len(t.checkpoints) > 1 && len(t.last().backlog)+end-t.last().released < size {
		t.checkpoints = t.checkpoints[:len(t.checkpoints)-1]
	}
}

// push adds a checkpoint and thins out the older ones, so that O(log n) remain
// and their ages grow geometrically.
func (t *scan) push(c checkpoint) {
	t.checkpoints = append(t.checkpoints, c)
	age := func(i int) int { return c.released - t.checkpoints[i].released + len(c.backlog) }
	for i := len(t.checkpoints) - 2; i > 0; i-- {
		if age(i-1) <= 2*age(i+1) {
			t.checkpoints = slices.Delete(t.checkpoints, i, i+1)
		}
	}
}
