package cli

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/shrink"
	"github.com/machmin/machmin/internal/memory"
	"github.com/machmin/machmin/internal/prose"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/workloads/jobfile"
)

type shrinkFlags struct {
	foundFlags
	input   jobfile.Options
	measure experiments.MeasureOptions
	policy  string
	seed    uint64
}

func newShrinkCommand(app *app) *cobra.Command {
	var flags shrinkFlags
	command := &cobra.Command{
		Use:   "shrink JOBS --policy SPEC",
		Short: "Cut jobs on which a policy misses down to a small counterexample",
		Long: `Cut jobs on which a policy misses, or passes its bound, down to a small counterexample.

The policy still fails on the result, which keeps the class of JOBS and needs no more machines.
No job can be dropped from it, and its times are small. A plain rule needs --machines.
Ctrl-C writes the smallest so far, with exit 1.`,
		Example: `  machmin shrink jobs.csv --policy edf --machines 4 --out small.csv
  machmin shrink jobs.csv --policy edzl:augment=3/2 --gantt small.svg`,
		Args: takes("JOBS"),
		RunE: func(command *cobra.Command, args []string) error {
			policy, err := app.catalog.Policies.Choose(flags.policy)
			if err == nil {
				err = flags.check(command, policy)
			}
			if err != nil {
				return usage(err)
			}
			return app.shrink(command.Context(), args[0], policy, flags)
		},
	}
	set := command.Flags()
	set.StringVar(&flags.policy, "policy", "", "the policy's `SPEC`; see \"machmin list\"")
	set.IntVar(&flags.measure.Machines, "machines", 0, "run a plain rule on `M` machines")
	addSettingFlags(command, &flags.measure.Settings)
	addSeedFlag(command, &flags.seed)
	flags.add(set)
	addInputFlags(command, &flags.input)
	_ = command.MarkFlagRequired("policy") // it fails only for an unknown flag
	return command
}

func (f shrinkFlags) check(command *cobra.Command, policy policies.Choice) error {
	switch {
	case policy.IsWhole():
		return fmt.Errorf("%s runs whole jobs, and shrink is for jobs on one machine each; choose a policy such as edf-np", policy)
	case policy.IsRule() && !command.Flags().Changed("machines"):
		return fmt.Errorf("%s is a plain rule, which gets as many machines as it needs; give --machines, or augment=1 in its spec", policy)
	}
	return runFlags{measure: f.measure}.check(command, policy)
}

type shrinkResult struct {
	foundJobs
	JobsBefore  int  `json:"jobs_before"`
	Interrupted bool `json:"interrupted"`
}

func (r shrinkResult) printText(w io.Writer) {
	r.printCounterexample(w)
	printField(w, "shrunk from", "%s; the ids and times are new", prose.Count(r.JobsBefore, "job"))
	r.printFigures(w)
}

func (a *app) shrink(ctx context.Context, path string, policy policies.Choice, flags shrinkFlags) error {
	file, err := a.readJobs(ctx, path, flags.input)
	if err != nil {
		return err
	}
	if err := memory.Check(fmt.Sprintf("%s on %s", policy, inputName(path)), memory.Solving.On(len(file.Jobs))); err != nil {
		return usage(err)
	}
	instance := experiments.NewInstance(file.Jobs, experiments.InstanceOptions{Terms: file})
	jobs, err := shrink.Failure(ctx, instance, policy.WithSeed(flags.seed), flags.measure)
	interrupted := err != nil && ctx.Err() != nil && jobs != nil
	switch {
	case errors.Is(err, experiments.ErrUndefined):
		return usagef("%s: %w", inputName(path), err)
	case errors.Is(err, shrink.ErrNoFailure):
		return usagef("%s on %s: %w", policy, inputName(path), err)
	case err != nil && !interrupted:
		return fmt.Errorf("%s: %w", inputName(path), err)
	}
	found, err := a.save(ctx, flags.foundFlags, jobs, policy, flags.seed, flags.measure)
	if err != nil {
		return err
	}
	if !found.Fails() {
		return fmt.Errorf("%s does not fail on the shrunk jobs when it runs again: their optimum is too hard to prove, "+
			"or the policy is not deterministic", policy)
	}
	found.inputFacts = factsOf(file)
	if err := a.print(shrinkResult{found, len(file.Jobs), interrupted}, flags.json); err != nil || !interrupted {
		return err
	}
	return errors.New("interrupted; the jobs are the smallest so far")
}
