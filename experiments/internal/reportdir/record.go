package reportdir

import (
	"context"
	"errors"
	"strings"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/internal/render"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
)

// Measure is experiments.Measure, and also records as much of the run as a chart can
// show. The whole schedule of LLF may hold a slice for every tick.
func Measure(ctx context.Context, instance *experiments.Instance, policy policies.Choice,
	options experiments.MeasureOptions,
) (*experiments.Measurement, error) {
	options.Sim.RecordUsage = true
	detailed := options
	if !options.Sim.RecordSchedule && len(instance.Jobs()) <= render.MostJobs {
		detailed.Sim.RecordSchedule, detailed.Sim.MaxSlices = true, render.MostSlices
	}
	m, err := experiments.Measure(ctx, instance, policy, detailed)
	if errors.Is(err, sim.ErrScheduleTooLong) && !options.Sim.RecordSchedule {
		return experiments.Measure(ctx, instance, policy, options)
	}
	return m, err
}

// GanttInput is what a Gantt chart shows of a recorded run on these jobs.
func GanttInput(m *experiments.Measurement, jobs []sim.Job) render.GanttInput {
	return render.GanttInput{
		Title: strings.TrimSpace(m.Policy + " " + m.Settings.String()), Subtitle: m.Summary(), Jobs: jobs, Parts: m.Run.Parts,
		Schedule: m.Run.Schedule, Pools: m.Run.Pools, Misses: m.Run.Misses, Usage: m.Run.Usage,
	}
}
