package horn

import (
	"context"
	"errors"
	"slices"

	"github.com/machmin/machmin/sim"
)

// runningPerLLFJob compares two costs. That of a flow grows with its groups times those that run at once, and that of exact LLF
// with the jobs, each copy counted: one job costs LLF about as much as a group costs the flow while this many groups run.
const runningPerLLFJob = 64

// tryLLF runs exact LLF up to the groups before end, from the oldest checkpoint at which that is cheaper
// than the flow, and fits in memory. It returns the backlog if no job is late.
func (t *scan) tryLLF(ctx context.Context, machines, end int, flow []group) (backlog []group, fits bool, err error) {
	meanCopies := countJobs(flow) / int64(len(flow))
	running := min(int64(machines)/meanCopies, int64(len(flow)))
	affordable := min(int64(len(flow))*running/runningPerLLFJob, sim.MaxJobs)
	for _, from := range t.checkpoints {
		if int64(len(from.backlog)+end-from.released) > affordable {
			continue
		}
		groups := slices.Concat(from.backlog, t.groups[from.released:end])
		if jobs := countJobs(groups); jobs <= affordable && reserve("run of LLF", len(groups), jobs*jobBytes) == nil {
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
