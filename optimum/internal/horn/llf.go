package horn

import (
	"context"
	"errors"
	"slices"

	"github.com/machmin/machmin/sim"
)

// machinesPerLLFJob compares two costs. That of a flow grows with its groups times the machines, and that of exact LLF
// with the jobs alone: one job costs LLF about as much as one group on this many machines costs the flow.
const machinesPerLLFJob = 64

// tryLLF runs exact LLF up to the groups before end, from the oldest checkpoint at which that
// is cheaper than a flow of so many groups. It returns the backlog if no job is late.
func (t *scan) tryLLF(ctx context.Context, machines, end, flowGroups int) (backlog []group, fits bool, err error) {
	affordable := int64(flowGroups) * int64(min(machines, sim.MaxJobs)) / machinesPerLLFJob
	for _, from := range t.checkpoints {
		if int64(len(from.backlog)+end-from.released) > affordable {
			continue
		}
		if groups := slices.Concat(from.backlog, t.groups[from.released:end]); countJobs(groups) <= min(affordable, sim.MaxJobs) {
			return llfBacklog(ctx, groups, machines)
		}
	}
	return nil, false, nil
}

// errNoMiss ends a run that has passed its last release without a miss.
var errNoMiss = errors.New("no miss")

// llfBacklog has the engine run LLF in closed form, and returns what is left at the last release.
func llfBacklog(ctx context.Context, groups []group, machines int) (backlog []group, fits bool, err error) {
	jobs, until := make([]sim.Job, 0, countJobs(groups)), groups[len(groups)-1].Release
	for _, g := range groups {
		for range g.copies {
			jobs = append(jobs, g.Job)
		}
	}
	rule := func(pool *sim.Pool) sim.Policy {
		pool.DelegateLLF()
		return sim.DecideFunc(func() {
			if pool.Now() > until {
				pool.Fail(errNoMiss)
			}
			if pool.Now() == until {
				for _, task := range pool.AppendActive(nil) {
					left := sim.Job{Release: until, Processing: pool.Remaining(task.ID), Deadline: task.Deadline}
					backlog = appendGroup(backlog, group{left, 1})
				}
			}
		})
	}
	_, err = sim.Run(ctx, sim.Plan{Rule: rule, Sizing: sim.Fixed, Machines: machines}, sim.List(jobs), sim.Options{StopAtMiss: true})
	if errors.Is(err, errNoMiss) {
		return backlog, true, nil
	}
	return nil, false, err
}
