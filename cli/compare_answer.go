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
	"github.com/machmin/machmin/internal/plural"
	"github.com/machmin/machmin/internal/prose"
	"github.com/machmin/machmin/internal/shell"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/workloads"
	"github.com/machmin/machmin/workloads/jobfile"
)

// An answer is all that compare found.
type answer struct {
	*compare.Comparison
	file     *jobfile.File
	leftOut  []string
	tradeoff []compare.Point

	showsAll      bool   // also the rows that are outdone
	sizeCommand   string // for a file with wide jobs
	whyNoPolicies string // for a file that is too large to split
}

func (a *app) compare(ctx context.Context, path string, named []policies.Choice, flags compareFlags) error {
	flags.input.Unsplit = true
	q := question{path, flags.input, flags.by, textOrJSON(flags.json)}
	if flags.printsCSV() {
		q.form = formCSV
	}
	return a.answerEach(ctx, q, func(a *app, file *jobfile.File) error { return a.compareOn(ctx, path, file, named, flags) })
}

func (a *app) compareOn(ctx context.Context, path string, file *jobfile.File, named []policies.Choice, flags compareFlags) error {
	if flags.plot.output != "" && len(file.Jobs) == 0 {
		return usagef("%s has no jobs, so there is no trade-off to plot", inputName(path))
	}
	found := answer{file: file, showsAll: flags.all || named != nil}
	if file.WideRows() > 0 {
		found.sizeCommand = flags.sizeCommand(path)
	}
	split, err := file.Split()
	if err != nil {
		return a.giveOptimumAlone(ctx, path, found, flags, err)
	}
	if err := memory.Check("a comparison on "+inputName(path), memory.Solving.On(len(split.Jobs))); err != nil {
		return usage(err)
	}
	found.file = split
	choices, err := a.policiesToCompare(&found, named, flags)
	if err != nil {
		return usagef("%s: %w", inputName(path), err)
	}
	if err := a.findAnswer(ctx, &found, choices, flags); err != nil {
		return fmt.Errorf("%s: %w", inputName(path), err)
	}
	if err := a.printAnswer(found, flags); err != nil {
		return err
	}
	return errors.Join(found.faults(), found.plot(flags.plot, filepath.Base(inputName(path))))
}

func (f compareFlags) sizeCommand(path string) string {
	return "machmin size " + pathWord(path) + flagWords(*f.given) + prose.If(f.by != "", " --by "+shell.Quote(f.by))
}

// giveOptimumAlone answers for a file that cannot be split.
func (a *app) giveOptimumAlone(ctx context.Context, path string, found answer, flags compareFlags, cause error) (err error) {
	found.whyNoPolicies = fmt.Sprintf("a policy needs one job for each processor or copy, but %v", cause)
	if flags.wantsTradeoff() {
		return usagef("%s has no trade-off: %s; without --tradeoff and --plot, compare gives the optimum", inputName(path), found.whyNoPolicies)
	}
	if found.Comparison, err = compare.OptimumAlone(ctx, found.file.Jobs, found.file.Copies()); err != nil {
		return fmt.Errorf("%s: %w", inputName(path), err)
	}
	a.printOpening(found, flags)
	return a.printAnswer(found, flags)
}

// printOpening writes the part of a text answer that waits for no policy.
func (a *app) printOpening(found answer, flags compareFlags) {
	if flags.json || flags.tradeoff {
		return
	}
	printReading(a.stdout, splitFacts(found.file))
	found.printJobs(a.stdout)
	fmt.Fprintln(a.stdout)
	found.printOptimum(a.stdout)
}

func (a *app) policiesToCompare(found *answer, named []policies.Choice, flags compareFlags) ([]policies.Choice, error) {
	choices := named
	if named == nil {
		choices, found.leftOut = compare.Applicable(a.catalog.Policies, found.file.Jobs)
	}
	for _, choice := range named {
		class := choice.Entry().Class
		switch outside := workloads.Outside(class, choice.Alpha(), found.file.Jobs); {
		case len(outside) > 0 && choice.Entry().OnlyInClass:
			return nil, fmt.Errorf("%s is defined only on the class %s, which these jobs break: %s", choice, class, nameJobs(found.file, outside))
		case flags.printsCSV() && !choice.IsRule():
			a.log.Warn().Msgf("%s finds its own number of machines, so it has no trade-off", choice)
		case len(outside) > 0:
			a.log.Warn().Msgf("%s has no guarantee here: these jobs break its class, %s: %s", choice, class, nameJobs(found.file, outside))
		}
	}
	if flags.printsCSV() {
		choices = slices.DeleteFunc(choices, func(c policies.Choice) bool { return !c.IsRule() })
	}
	return choices, nil
}

func (a *app) findAnswer(ctx context.Context, found *answer, choices []policies.Choice, flags compareFlags) (err error) {
	instance := experiments.NewInstance(found.file.Jobs, experiments.InstanceOptions{Terms: found.file})
	if found.Comparison, err = compare.Run(ctx, instance, nil, compare.Options{}); err != nil {
		return err
	}
	a.printOpening(*found, flags)
	bar := a.newProgress("policies")
	defer func() { bar.finish() }()
	flags.options.Progress = func(done, total int) { bar.update(int64(done), int64(total)) }
	early := a.newEarlyRows(bar, flags)
	flags.options.Finished = early.add
	found.Comparison, err = compare.Run(ctx, instance, choices, flags.options)
	early.stop()
	if err != nil || !flags.wantsTradeoff() {
		return err
	}
	bar.finish()
	bar = a.newProgress("runs")
	var failures []compare.Failure
	found.tradeoff, failures, err = compare.Tradeoff(ctx, instance, found.Comparison, flags.options)
	found.Failures = append(found.Failures, failures...)
	return err
}

func (a *app) printAnswer(found answer, flags compareFlags) error {
	switch {
	case flags.json:
		return printJSON(a.stdout, found.asJSON())
	case flags.tradeoff:
		a.logFacts(splitFacts(found.file))
		return compare.WriteCSV(a.stdout, found.tradeoff)
	}
	err := found.printRows(a.stdout)
	found.printWhatIsLacking(a.stdout)
	return err
}

// plot does nothing without a path.
func (found answer) plot(file chartFile, input string) error {
	if file.output == "" {
		return nil
	}
	plot := compare.Plot(fmt.Sprintf("%s: the optimum is %s", input, plural.Count(found.Optimum, "machine")), found.tradeoff)
	return file.draw(func(w io.Writer, format chart.Format) error { return chart.Lines(w, format, plot) })
}

// faults are what makes the exit code 1 although there is an answer.
func (found answer) faults() (err error) {
	for _, failure := range found.Failures {
		err = errors.Join(err, failure.Err)
	}
	for _, row := range found.Rows {
		if row.Figures.Verdict == experiments.Violated {
			err = errors.Join(err, fmt.Errorf("%s violated its bound", row.Choice))
		}
	}
	return err
}
