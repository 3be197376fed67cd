package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/chart"
	"github.com/machmin/machmin/experiments/compare"
	"github.com/machmin/machmin/internal/memory"
	"github.com/machmin/machmin/internal/prose"
	"github.com/machmin/machmin/internal/shell"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/workloads"
	"github.com/machmin/machmin/workloads/jobfile"
)

func (f compareFlags) answer(ctx context.Context, a *app, file *jobfile.File) (groupAnswer, error) {
	if f.plot.output != "" && len(file.Jobs) == 0 {
		return nil, usagef("%s has no jobs, so there is no trade-off to plot", inputName(f.path))
	}
	var result *compareResult
	split, err := file.Split()
	if err == nil {
		result, err = a.comparePolicies(ctx, split, f)
	} else {
		result, err = optimumAlone(ctx, file, f, err)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", inputName(f.path), err)
	}
	result.plugs = plugsOf(file, f.json)
	if file.WideRows() > 0 {
		result.SizeCommand = "machmin size " + pathWord(f.path) + flagWords(*f.given) +
			prose.If(f.by != "", " --by "+shell.Quote(f.by))
	}
	err = errors.Join(result.faults(), f.draw(result))
	switch {
	case f.printsCSV():
		return tradeoffCSV{result}, err
	case !f.json && !f.all && f.named == nil:
		result.fitScreen(a.catalog.Policies)
	}
	return result, err
}

// optimumAlone answers for a file that is too large to split.
func optimumAlone(ctx context.Context, file *jobfile.File, flags compareFlags, cause error) (*compareResult, error) {
	why := fmt.Sprintf("a policy needs one job for each processor or copy, but %v", cause)
	if flags.wantsTradeoff() {
		return nil, usagef("there is no trade-off: %s; without --tradeoff and --plot, compare gives the optimum", why)
	}
	found, err := compare.OptimumAlone(ctx, file.Jobs, file.Copies())
	if err != nil {
		return nil, err
	}
	result := newCompareResult(file, found)
	result.NoPolicies = why
	return result, nil
}

func (a *app) comparePolicies(ctx context.Context, file *jobfile.File, flags compareFlags) (*compareResult, error) {
	if err := memory.Check("a comparison", memory.Solving.On(len(file.Jobs))); err != nil {
		return nil, usage(err)
	}
	choices, leftOut, err := a.policiesToCompare(file, flags)
	if err != nil {
		return nil, usage(err)
	}
	instance := experiments.NewInstance(file.Jobs, experiments.InstanceOptions{Terms: file})
	found, err := a.runPolicies(ctx, instance, choices, flags)
	if err != nil {
		return nil, err
	}
	var points []compare.Point
	if flags.wantsTradeoff() {
		bar := a.newProgress("runs")
		defer bar.finish()
		flags.options.Progress = func(done, total int) { bar.update(int64(done), int64(total)) }
		var failures []compare.Failure
		if points, failures, err = compare.Tradeoff(ctx, instance, found, flags.options); err != nil {
			return nil, err
		}
		found.Failures = append(found.Failures, failures...)
	}
	result := newCompareResult(file, found)
	result.LeftOut, result.Tradeoff = leftOut, points
	return result, nil
}

func (a *app) policiesToCompare(file *jobfile.File, flags compareFlags) (choices []policies.Choice, leftOut []string, err error) {
	if choices = slices.Clone(flags.named); choices == nil {
		choices, leftOut = compare.Applicable(a.catalog.Policies, file.Jobs)
	}
	for _, choice := range flags.named {
		class := choice.Entry().Class
		switch outside := workloads.Outside(class, choice.Alpha(), file.Jobs); {
		case len(outside) > 0 && choice.Entry().OnlyInClass:
			return nil, nil, fmt.Errorf("%s is defined only on the class %s, which these jobs break: %s",
				choice, class, nameJobs(file, outside))
		case flags.printsCSV() && !choice.IsRule():
			a.log.Warn().Msgf("%s finds its own number of machines, so it has no trade-off", choice)
		case len(outside) > 0:
			a.log.Warn().Msgf("%s has no guarantee here: these jobs break its class, %s: %s", choice, class, nameJobs(file, outside))
		}
	}
	if flags.printsCSV() {
		choices = slices.DeleteFunc(choices, func(c policies.Choice) bool { return !c.IsRule() })
	}
	return choices, leftOut, nil
}

func (f compareFlags) draw(result *compareResult) error {
	if f.plot.output == "" {
		return nil
	}
	title := fmt.Sprintf("%s: the optimum is %s", filepath.Base(inputName(f.path)), prose.Count(result.Optimum, "machine"))
	plot := compare.Plot(title, result.Tradeoff)
	return f.plot.draw(func(w io.Writer, format chart.Format) error { return chart.Lines(w, format, plot) })
}
