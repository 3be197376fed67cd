package horn

import (
	"context"
	"slices"

	"github.com/machmin/machmin/internal/grow"
	"github.com/machmin/machmin/sim"
)

// Online decides feasibility for jobs that come in order of release. Its zero value has none.
type Online struct {
	scan     scan
	solver   solver
	headroom headroom
	common   commonDeadline

	jobs   int
	lower  int // the optimum is at least this
	upper  int // and at most this, while proved
	proved bool
}

// Add takes the next job.
func (o *Online) Add(job sim.Job) {
	t := &o.scan
	if len(t.checkpoints) > 0 && t.last().released == len(t.groups) {
		t.groups = append(grow.Room(t.groups, 1), group{job, 1})
	} else {
		t.groups = appendGroup(t.groups, group{job, 1})
	}
	o.jobs++
	o.common.add(group{job, 1})
	o.proved = o.proved && o.headroom.admit(job)
}

// AtLeast returns the optimum, or the given machines if that is more.
func (o *Online) AtLeast(ctx context.Context, machines int) (int, error) {
	o.lower = max(o.lower, o.common.optimum())
	machines = max(machines, o.lower, min(o.jobs, 1))
	if !o.common.mixed || machines >= o.jobs || o.proved && o.upper <= machines {
		return machines, nil
	}
	t := &o.scan
	t.leastStride, t.open = strideGroups, true
	t.checkpoints = slices.DeleteFunc(t.checkpoints, func(c checkpoint) bool { return c.machines > machines })
	done := 0
	if len(t.checkpoints) > 0 {
		done = t.last().released
	}
	// Add has merged each job only with the one before it.
	t.groups, o.proved = t.groups[:done+len(normalize(t.groups[done:]))], false
	o.solver.machines, _ = raiseToAverages(splitParts(t.groups[done:]), machines)
	if err := t.follow(ctx, &o.solver); err != nil {
		return 0, err
	}
	if o.solver.machines > machines {
		o.lower = o.solver.machines
	}
	o.upper, o.proved = o.solver.machines, true
	now := t.groups[len(t.groups)-1].Release
	o.headroom.reset(o.solver.profile.forcedFrom(t.last().backlog, now), now, o.upper)
	return o.upper, nil
}

// Lower returns a number of machines that the optimum is known to reach.
func (o *Online) Lower() int { return o.lower }
