package report

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"path"
	"path/filepath"
	"slices"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/chart"
	"github.com/machmin/machmin/experiments/internal/show"
	"github.com/machmin/machmin/experiments/sweep"
	"github.com/machmin/machmin/internal/shell"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/workloads/jobfile"
)

// A worstRun is the run with the highest ratio in a cell of Table 1, or of one kind of policy.
type worstRun struct {
	ID, Heading   string
	Ratio, Source string
	Command       string
	Gantt         *picture
	Problem       string // why there is no chart, or why it is in doubt

	policy string
	ratio  float64
	words  []string // for the chart's file name
}

func (b *builder) worstOfCell(ctx context.Context, f *folder, row sweep.Table1Row) (*worstRun, error) {
	run := &worstRun{
		Heading: fmt.Sprintf("%s, %s", row.Class, setting(row)), Ratio: show.Ratio(row.Worst, row.WorstInexact),
		Source: row.Policy + " on " + row.WorstWorkload, policy: row.Policy, ratio: valueOf(row.Worst),
		words: []string{f.sub, "worst", string(row.Class), show.Either(row.Preemptive, "preemptive", "non-preemptive"), show.Either(row.OptimumKnown, "known", "unknown")},
	}
	if row.WorstSeed != nil {
		run.Source += fmt.Sprint(", seed ", *row.WorstSeed)
	}
	if !filepath.IsLocal(row.WorstInstance) {
		return run, b.excuse(ctx, run, errors.New("table1.csv names no file of its jobs in this folder"))
	}
	jobsPath := path.Join(f.sub, row.WorstInstance)
	if jobsPath[0] == '-' {
		jobsPath = "./" + jobsPath
	}
	run.Command = shell.Join(b.Program, "run", jobsPath, "--policy", row.Policy)
	file, err := jobfile.Open(filepath.Join(f.path, row.WorstInstance), jobfile.Options{})
	if err != nil {
		return run, b.excuse(ctx, run, err)
	}
	return run, b.replay(ctx, f, run, file.Jobs)
}

// worstOfPolicies covers the kinds of policy that the folder's Table 1 does not.
func (b *builder) worstOfPolicies(ctx context.Context, f *folder) ([]*worstRun, error) {
	outsideTable := func(policy string) bool {
		return !slices.ContainsFunc(f.table1, func(row sweep.Table1Row) bool { return kindOf(row.Policy) == kindOf(policy) })
	}
	if !slices.ContainsFunc(f.summary, func(row sweep.SummaryRow) bool { return outsideTable(row.Policy) }) {
		return nil, nil
	}
	found, err := sweep.WorstRuns(ctx, f.path, b.catalog)
	if err != nil {
		return nil, err
	}
	var runs []*worstRun
	for _, worst := range found {
		if !outsideTable(worst.Policy) {
			continue
		}
		run := &worstRun{
			Heading: kindOf(worst.Policy), Ratio: show.Ratio(&worst.Ratio, worst.Inexact),
			Source: worst.Policy + " on " + workloadText(worst.Cell), Command: worst.Replay(b.Program),
			policy: worst.Policy, ratio: worst.Ratio, words: []string{f.sub, "worst", kindOf(worst.Policy)},
		}
		if worst.Jobs == nil {
			err = b.excuse(ctx, run, errors.New("this program cannot make the run again; it may lack the policy, the generator or the input file"))
		} else {
			err = b.replay(ctx, f, run, worst.Jobs)
		}
		if err != nil {
			return nil, err
		}
		runs = append(runs, run)
	}
	return runs, nil
}

// replay makes the run again, for its chart.
func (b *builder) replay(ctx context.Context, f *folder, run *worstRun, jobs []sim.Job) error {
	policy, err := b.catalog.Policies.Choose(run.policy)
	if err != nil {
		return b.excuse(ctx, run, err)
	}
	instance := experiments.NewInstance(jobs, experiments.InstanceOptions{Steps: f.manifest.Steps})
	m, gantt, err := chart.Measure(ctx, instance, policy, experiments.MeasureOptions{})
	if err != nil {
		return b.excuse(ctx, run, err)
	}
	const rounding = 1e-4 // of a ratio in a CSV file
	if math.Abs(valueOf(m.Ratio)-run.ratio) > rounding {
		run.Problem = fmt.Sprintf("The run now gives the ratio %s, not %s: its jobs or the program have changed since the sweep.", show.Ratio(m.Ratio, false), run.Ratio)
		b.Log.Warn().Msgf("%s: %s", run.Heading, run.Problem)
	}
	gantt.Title = run.Source
	run.Gantt, err = b.gallery.add("Gantt chart of "+run.Source, run.words, func(w io.Writer, format chart.Format) error {
		return chart.Gantt(ctx, w, format, gantt)
	})
	return err
}

// excuse lets the report go on without one chart, unless it was interrupted.
func (b *builder) excuse(ctx context.Context, run *worstRun, cause error) error {
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	run.Problem = fmt.Sprintf("There is no chart: %v.", cause)
	b.Log.Warn().Msgf("%s: %s", run.Heading, run.Problem)
	return nil
}
