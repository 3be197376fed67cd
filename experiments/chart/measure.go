package chart

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
)

// Measure is experiments.Measure, which also records what Gantt can draw of the
// run, and no more: a schedule of LLF may hold a slice for every tick.
func Measure(ctx context.Context, instance *experiments.Instance, policy policies.Choice,
	options experiments.MeasureOptions,
) (*experiments.Measurement, GanttInput, error) {
	options.Sim.RecordUsage = true
	detailed := options
	if !options.Sim.RecordSchedule && len(instance.Jobs()) <= mostJobs {
		detailed.Sim.RecordSchedule, detailed.Sim.MaxSlices = true, mostSlices
	}
	m, err := experiments.Measure(ctx, instance, policy, detailed)
	if errors.Is(err, sim.ErrScheduleTooLong) && !options.Sim.RecordSchedule {
		m, err = experiments.Measure(ctx, instance, policy, options)
	}
	if err != nil {
		return nil, GanttInput{}, err
	}
	return m, GanttInput{
		Title: m.Policy, Subtitle: summarise(m.Figures), Jobs: instance.Jobs(),
		Schedule: m.Run.Schedule, Pools: m.Run.Pools, Misses: m.Run.Misses, Usage: m.Run.Usage,
	}, nil
}

func summarise(f experiments.Figures) string {
	parts := []string{fmt.Sprint("jobs ", f.Jobs)}
	atMost := ""
	if f.Optimum != nil {
		parts = append(parts, fmt.Sprint("optimum ", *f.Optimum))
	} else if f.OptimumLower != nil {
		parts, atMost = append(parts, fmt.Sprintf("optimum from %d to %d", *f.OptimumLower, *f.OptimumUpper)), "at most "
	}
	parts = append(parts, fmt.Sprint("opened ", f.Opened), fmt.Sprint("peak ", f.Peak))
	if f.NeededBisected {
		parts, atMost = append(parts, fmt.Sprint("needed at most ", *f.Needed)), "at most "
	} else if f.Needed != nil {
		parts = append(parts, fmt.Sprint("needed ", *f.Needed))
	}
	parts = append(parts, fmt.Sprint("missed ", f.Missed))
	if f.Ratio != nil {
		parts = append(parts, fmt.Sprintf("ratio %s%.2f", atMost, *f.Ratio))
	}
	return strings.Join(parts, " · ")
}
