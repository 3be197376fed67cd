package reportdir

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/machmin/machmin/experiments/internal/render"
	"github.com/machmin/machmin/experiments/internal/render/canvas"
	"github.com/machmin/machmin/optimum"
	"github.com/machmin/machmin/sim"
)

// Gantt computes m(t) for the jobs, which is most of its cost, and draws the chart.
func Gantt(ctx context.Context, in render.GanttInput) (*canvas.Drawing, error) {
	if err := in.Validate(); err != nil {
		return nil, fmt.Errorf("draw a Gantt chart: %w", err)
	}
	optima, err := optimaOverTime(ctx, in.Jobs)
	if err != nil {
		return nil, err
	}
	return render.Gantt(in, optima), nil
}

// optimaOverTime gives m(t) at every release time of a small instance. It cuts a large one
// into equal periods, the fewer the more jobs there are, and takes the last release of each.
func optimaOverTime(ctx context.Context, jobs []sim.Job) (optima render.Optima, err error) {
	jobs = slices.SortedStableFunc(slices.Values(jobs), func(a, b sim.Job) int { return cmp.Compare(a.Release, b.Release) })
	period := int64(1)
	if len(jobs) > render.MostJobs {
		period += (jobs[len(jobs)-1].Release - jobs[0].Release) / int64(min(max(20_000_000/len(jobs), 16), 400))
	}
	tracker := optimum.NewTrackerContext(ctx)
	for i, job := range jobs {
		tracker.Add(job)
		if i+1 < len(jobs) && (jobs[i+1].Release-jobs[0].Release)/period == (job.Release-jobs[0].Release)/period {
			optima.Sampled = optima.Sampled || jobs[i+1].Release != job.Release
			continue
		}
		machines, err := tracker.Optimum()
		if err := cmp.Or(ctx.Err(), err); err != nil {
			return optima, fmt.Errorf("compute m(t) for the Gantt chart: %w", err)
		}
		if n := len(optima.Rises); n == 0 || optima.Rises[n-1].Machines != machines {
			optima.Rises = append(optima.Rises, render.Rise{Time: job.Release, Machines: machines})
		}
	}
	return optima, nil
}
