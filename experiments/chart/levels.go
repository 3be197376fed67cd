package chart

import (
	"context"
	"slices"

	"github.com/machmin/machmin/optimum"
	"github.com/machmin/machmin/sim"
)

// A level is a count of machines that holds from its time until the next level.
type level struct {
	time     int64
	machines int
}

// usageOf counts the busy machines of a schedule. It leaves Opened at 0.
func usageOf(schedule sim.Schedule) (usage []sim.Usage) {
	starts, ends := make([]int64, len(schedule)), make([]int64, len(schedule))
	for i, slice := range schedule {
		starts[i], ends[i] = slice.Start, slice.End
	}
	slices.Sort(starts)
	slices.Sort(ends)
	for started, ended, busy := 0, 0, 0; ended < len(ends); {
		now := ends[ended]
		if started < len(starts) {
			now = min(now, starts[started])
		}
		for started < len(starts) && starts[started] == now {
			started++
		}
		for ended < len(ends) && ends[ended] == now {
			ended++
		}
		if started-ended != busy {
			busy = started - ended
			usage = append(usage, sim.Usage{Time: now, Busy: busy})
		}
	}
	return usage
}

// optimaOverTime gives m(t) at every release time of a small instance. For a
// large one it takes the last release of each of equal stretches of time, the
// fewer the more jobs there are, and reports that it has sampled.
func optimaOverTime(ctx context.Context, jobs []sim.Job) (optima []level, sampled bool, err error) {
	rows := byRelease(jobs)
	first, last := jobs[rows[0]].Release, jobs[rows[len(rows)-1]].Release
	stretch := int64(1)
	if len(jobs) > mostJobs {
		stretch += (last - first) / int64(min(max(20_000_000/len(jobs), 16), 400))
	}
	var tracker optimum.Tracker
	for i, row := range rows {
		now := jobs[row].Release
		tracker.Add(jobs[row])
		if i+1 < len(rows) {
			next := jobs[rows[i+1]].Release
			if (next-first)/stretch == (now-first)/stretch {
				sampled = sampled || next != now
				continue
			}
		}
		if err := ctx.Err(); err != nil {
			return nil, false, err
		}
		machines, err := tracker.Optimum()
		if err != nil {
			return nil, false, err
		}
		if len(optima) == 0 || optima[len(optima)-1].machines != machines {
			optima = append(optima, level{now, machines})
		}
	}
	return optima, sampled, nil
}
