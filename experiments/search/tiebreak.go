package search

import (
	"context"

	"github.com/machmin/machmin/internal/prose"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

// A tieBreak scores instances that force the same number of machines, by an estimate
// of how near each is to forcing one more. No one estimate suits every policy, so
// the chains use different ones.
type tieBreak int

const (
	noTieBreak tieBreak = iota // scores all alike
	delay                      // how much of its laxity the worst-off job lost
	crowding                   // how long all machines were busy
	misses                     // how many jobs miss on one machine fewer
	tieBreakCount
)

// score is from 0 to just under oneMachine. It is the mean over the Fixed pools, each
// replayed on the machines that it needs, and over the run itself if that has other pools.
func (t tieBreak) score(ctx context.Context, c *candidate, focus string) (int64, error) {
	if t == noTieBreak {
		return 0, nil
	}
	var sum, parts, others int64
	for _, pool := range c.run.Pools {
		switch {
		case pool.Opened == 0 || focus != "" && pool.Plan.Name != focus:
		case pool.Plan.Sizing != sim.Fixed || c.figures.Needed == nil:
			others = 1
		default:
			enough, short, err := c.replayAtNeed(ctx, pool)
			if err != nil {
				return 0, err
			}
			sum, parts = sum+t.scoreRun(pool.Jobs, enough, short), parts+1
		}
	}
	if others > 0 {
		sum += t.scoreRun(prose.Map(c.jobs, c.engine.InParts), c.run, 0)
	}
	return sum / max(parts+others, 1), nil
}

// replayAtNeed shrinks a pool until it misses. It returns the last run that did not, if any, and the misses.
func (c *candidate) replayAtNeed(ctx context.Context, pool sim.PoolResult) (enough *sim.Result, misses int, err error) {
	plan := pool.Plan
	inParts := sim.Settings{Overhead: c.engine.Overhead * c.engine.Parts()} // as the pool's jobs are
	for plan.Machines = min(*c.figures.Needed, pool.Peak); plan.Machines > 0; plan.Machines-- {
		run, err := sim.Run(ctx, plan, sim.List(pool.Jobs), sim.Options{RecordCompletions: true, RecordUsage: true, Settings: inParts})
		if err != nil {
			return nil, 0, inInstance(pool.Jobs, err)
		}
		if len(run.Misses) > 0 {
			return enough, len(run.Misses), nil
		}
		enough = run
	}
	return enough, 0, nil
}

func (t tieBreak) scoreRun(jobs []sim.Job, run *sim.Result, missedOnFewer int) int64 {
	switch {
	case run == nil:
		return 0
	case t == delay:
		var most int64
		for id, job := range jobs {
			laxity := max(job.Laxity(), 0)
			waited := min(max(run.Completions[id]-job.Release-job.Processing, 0), laxity)
			most = max(most, spec.NewRatio(waited, laxity+1).Floor(oneMachine))
		}
		return most
	case t == misses && missedOnFewer > 0:
		return oneMachine * int64(missedOnFewer) / int64(missedOnFewer+4)
	default:
		return timeAtPeak(run)
	}
}

// timeAtPeak is the share of the busy time in which the most machines were busy.
func timeAtPeak(run *sim.Result) int64 {
	var atPeak, busy int64
	for i := 1; i < len(run.Usage); i++ {
		usage := run.Usage[i-1]
		if usage.Busy == run.Peak {
			atPeak += run.Usage[i].Time - usage.Time
		}
		if usage.Busy > 0 {
			busy += run.Usage[i].Time - usage.Time
		}
	}
	return spec.NewRatio(atPeak, busy+1).Floor(oneMachine)
}
