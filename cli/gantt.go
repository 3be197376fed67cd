package cli

import (
	"context"
	"fmt"
	"io"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/chart"
	"github.com/machmin/machmin/optimum"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/workloads/jobfile"
)

// A ganttFile is the --gantt flag of run and opt.
type ganttFile struct{ chartFile }

func (g *ganttFile) addFlag(command *cobra.Command) {
	command.Flags().Var(&g.chartFile, "gantt", "draw the schedule to `FILE`, which ends in .svg or .pdf")
}

// measure records what the chart needs, if one is asked for.
func (g *ganttFile) measure(ctx context.Context, instance *experiments.Instance, policy policies.Choice,
	options experiments.MeasureOptions,
) (*experiments.Measurement, chart.GanttInput, error) {
	if g.output != "" {
		return chart.Measure(ctx, instance, policy, options)
	}
	m, err := experiments.Measure(ctx, instance, policy, options)
	return m, chart.GanttInput{}, err
}

func pictureOfOptimum(best *optimum.Bracket, nonPreemptive bool) chart.GanttInput {
	picture := chart.GanttInput{Title: "The preemptive optimum", Schedule: best.Schedule, Witness: best.Witness}
	picture.Subtitle = "optimum " + experiments.FormatBracket(best.Lower, best.Upper)
	if nonPreemptive && best.Exact() {
		picture.Title = "The non-preemptive optimum"
	} else if nonPreemptive {
		picture.Title = "The best non-preemptive schedule found"
	}
	return picture
}

// write draws the picture in the ids and times of the input file.
func (g *ganttFile) write(ctx context.Context, input string, file *jobfile.File, picture chart.GanttInput) error {
	if g.output == "" {
		return nil
	}
	picture.Title = fmt.Sprintf("%s on %s", picture.Title, filepath.Base(inputName(input)))
	for _, note := range file.Notes() {
		picture.Subtitle += " · " + note
	}
	picture.Jobs, picture.JobName, picture.FormatTime, picture.Date = file.Jobs, file.ID, file.Date, file.Time
	return g.draw(func(w io.Writer, format chart.Format) error { return chart.Gantt(ctx, w, format, picture) })
}
