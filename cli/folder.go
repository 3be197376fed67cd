package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/machmin/machmin/experiments/sweep"
	"github.com/machmin/machmin/internal/guard"
	"github.com/machmin/machmin/internal/prose"
)

// folderFlags are those of the commands that fill a results folder.
type folderFlags struct {
	out         string
	fresh, json bool
}

func (f *folderFlags) add(command *cobra.Command) {
	command.Flags().StringVar(&f.out, "out", "", "write the results in the folder `DIR`")
	command.Flags().BoolVar(&f.fresh, "fresh", false, "discard the results that are in DIR, and do not carry on from them")
	command.Flags().BoolVar(&f.json, "json", false, "print the counts as one JSON object")
	completeFlag(command, "out", completeFolder())
}

func completeFolder() cobra.CompletionFunc {
	return cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs)
}

// fillFolder does the work with progress, prints its outcome, and fails if a run did or a bound is violated.
func (a *app) fillFolder(ctx context.Context, flags folderFlags, work func(sweep.Options) (*sweep.Outcome, error)) error {
	progress := a.newProgress("runs")
	outcome, err := work(sweep.Options{
		Fresh: flags.fresh, Program: os.Args[0], Catalog: a.catalog, Version: a.version, Log: a.log,
		Progress: func(done, total int) { progress.update(int64(done), int64(total)) },
	})
	progress.finish()
	again := "the same command carries on"
	if flags.fresh {
		again = "the same command without --fresh carries on"
	}
	switch {
	case isRefusal(err):
		return usage(err)
	case err != nil && ctx.Err() != nil && errors.Is(err, ctx.Err()):
		return fmt.Errorf("interrupted; the finished runs are kept in %s, and %s", flags.out, again)
	case err != nil:
		return fmt.Errorf("%w\nThe finished runs are kept in %s, and %s", err, flags.out, again)
	}
	if err := a.printOutcome(outcome, flags); err != nil {
		return err
	}
	var faults []error
	if outcome.Failed > 0 {
		faults = append(faults, fmt.Errorf("%s failed; %s has the commands that replay them, and the next start tries them again",
			prose.Count(outcome.Failed, "run"), filepath.Join(flags.out, "failures.csv")))
	}
	return errors.Join(append(faults, violation(outcome.Violated, flags.out))...)
}

func isRefusal(err error) bool {
	_, refused := errors.AsType[*sweep.RefusedError](err)
	_, clashes := errors.AsType[*guard.ClashError](err)
	return refused || clashes
}

func usageIfRefused(err error) error {
	if isRefusal(err) {
		return usage(err)
	}
	return err
}

func violation(runs int, dir string) error {
	if runs == 0 {
		return nil
	}
	return fmt.Errorf("%s violated a proved bound; see the verdicts in %s", prose.Count(runs, "run"), filepath.Join(dir, "runs.csv"))
}

func (a *app) printOutcome(outcome *sweep.Outcome, flags folderFlags) error {
	if outcome.Inexact > 0 {
		a.log.Warn().Int("runs", outcome.Inexact).
			Msg("some ratios divide by a lower bound of the optimum, and may be too high; raise steps in the experiment to prove more")
	}
	if flags.json {
		return printJSON(a.stdout, outcome)
	}
	fmt.Fprintf(a.stdout, "%s in %s, summarised in %s\n",
		prose.Count(outcome.Runs, "run"), filepath.Join(flags.out, "runs.csv"), filepath.Join(flags.out, "summary.csv"))
	return nil
}
