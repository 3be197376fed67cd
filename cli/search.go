package cli

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/search"
	"github.com/machmin/machmin/internal/prose"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

type searchFlags struct {
	foundFlags
	options       search.Options
	policy, alpha string
	starts        []string
}

func newSearchCommand(app *app) *cobra.Command {
	var flags searchFlags
	command := &cobra.Command{
		Use:   "search --policy SPEC --class CLASS --optimum M",
		Short: "Look for the instance on which a policy does worst",
		Long: `Look for the instance on which a policy does worst, among those of one class with one optimum.

The find is shrunk until no job can be dropped. The same flags give the same find, whatever
--workers is. Ctrl-C writes the best so far, with exit 1; so does a find that violates the bound.

--refute stops at the first instance on which the policy misses a deadline or passes its bound,
and makes it small. To claim that a plain rule needs at most 3/2 of the optimum, add augment=3/2.`,
		Example: `  machmin search --policy edf --class equal-p --optimum 3 --out worst.csv
  machmin search --policy edzl:augment=3/2 --class general --optimum 2 --refute --gantt small.svg
  machmin search --policy agreeable-np --class agreeable --optimum 1 --budget 50000 --seed 2`,
		Args: takes(),
		RunE: func(command *cobra.Command, _ []string) error {
			if err := flags.settle(command, app.catalog); err != nil {
				return usage(err)
			}
			return app.search(command.Context(), flags)
		},
	}
	set, options := command.Flags(), &flags.options
	set.StringVar(&flags.policy, "policy", "", "the policy's `SPEC`; see \"machmin list\"")
	set.StringVar((*string)(&options.Class), "class", "",
		"the `CLASS` of the instances: general, loose, agreeable, common-deadline, equal-p or unit")
	set.IntVar(&options.Optimum, "optimum", 0, "the optimum `M` of the instances")
	set.StringVar(&flags.alpha, "alpha", "", "the `ALPHA` of the loose class (default: the policy's, or 1/2)")
	set.Int64Var(&options.Budget, "budget", 0, "try `N` instances (default 100000, or 10000 for a randomized policy)")
	set.Uint64Var(&options.Seed, "seed", 1, "seed `N` of the random source")
	set.IntVar(&options.MaxJobs, "max-jobs", 0, "allow an instance `N` jobs (default: 28 + 12·M)")
	set.Int64Var(&options.Horizon, "horizon", 0,
		"allow deadlines up to `TICKS` (default: 65536, or 1024 for a policy that wakes at every tick)")
	set.IntVar(&options.Workers, "workers", 0, "run `N` annealers at a time (default: one for each processor)")
	set.BoolVar(&options.Refute, "refute", false, "stop at the first counterexample, and shrink it")
	set.StringArrayVar(&flags.starts, "start", nil, "also start from the generator or adversary `SPEC`; repeatable")
	addSettingFlags(command, &options.Settings)
	flags.add(set)
	for _, name := range []string{"policy", "class", "optimum"} {
		_ = command.MarkFlagRequired(name) // it fails only for an unknown flag
	}
	completeFlag(command, "class", cobra.FixedCompletions(prose.Strings(sim.Classes()), cobra.ShellCompDirectiveNoFileComp))
	return command
}

// settle completes the options and checks them.
func (f *searchFlags) settle(command *cobra.Command, catalog experiments.Catalog) (err error) {
	if f.options.Policy, err = catalog.Policies.Choose(f.policy); err != nil {
		return err
	}
	f.options.Families = catalog.Workloads
	for _, text := range f.starts {
		start, err := catalog.Workloads.Choose(text)
		if err != nil {
			return fmt.Errorf("--start: %w", err)
		}
		f.options.Starts = append(f.options.Starts, start)
	}
	for _, name := range []string{"budget", "max-jobs", "horizon", "workers"} {
		if flag := command.Flags().Lookup(name); flag.Changed && flag.Value.String() == "0" {
			return fmt.Errorf("--%s is 0; expected at least 1", name)
		}
	}
	if command.Flags().Changed("alpha") {
		if f.options.Class != sim.Loose {
			return errors.New("--alpha is for --class loose; a policy's own goes in its spec, as in agreeable:alpha=1/3")
		}
		if f.options.Alpha, err = spec.ParseRatio(f.alpha); err != nil || f.options.Alpha.Float() == 0 {
			return fmt.Errorf("--alpha is %s; expected a number strictly between 0 and 1", f.alpha)
		}
	}
	return f.options.Check()
}

func (a *app) search(ctx context.Context, flags searchFlags) error {
	progress := a.newProgress("instances")
	flags.options.Progress = progress.update
	find, err := search.Run(ctx, flags.options)
	progress.finish()
	if errors.Is(err, search.ErrStart) && ctx.Err() == nil {
		return usage(err)
	} else if err != nil {
		return err
	}
	found, err := a.save(ctx, flags.foundFlags, find.Instance, flags.options.Policy, find.Seed,
		experiments.MeasureOptions{Settings: flags.options.Settings})
	if err != nil {
		return err
	}
	found.Ratio, found.RatioBasis = find.Ratio, find.RatioBasis
	result := searchResult{
		found, flags.options.Class, find.Evaluations, find.Interrupted, find.Fails(), find.Limits, find.Fresh, flags.options.Refute,
	}
	switch err := a.print(result, flags.json); {
	case err != nil:
		return err
	case find.Verdict == experiments.Violated:
		return fmt.Errorf("%s violated its bound on the find", flags.options.Policy)
	case find.Interrupted:
		return fmt.Errorf("interrupted after %d instances; the find is the best so far, and may not be shrunk", find.Evaluations)
	}
	return nil
}

type searchResult struct {
	foundJobs
	Class       sim.Class     `json:"class"`
	Evaluations int64         `json:"evaluations"`
	Interrupted bool          `json:"interrupted"`
	Refuted     bool          `json:"refuted"`
	Limits      search.Limits `json:"limits"`
	Fresh       *search.Fresh `json:"fresh_seeds,omitempty"`

	refuting bool
}

func (r searchResult) printText(w io.Writer) {
	const noProof = "That is no proof: the search tried only some of the instances within its limits."
	policy := r.policyWithSettings()
	switch {
	case r.Refuted:
		r.printCounterexample(w)
	case r.refuting:
		say(w, "No counterexample was found: %s missed no deadline and passed no bound.\n%s\nThe figures are those of the hardest one.\n",
			policy, noProof)
	case r.Ratio == nil:
		say(w, "On the worst instance found, %s has no ratio: one of its pools misses at every size.\n", policy)
	default:
		ratio := fmt.Sprintf("the ratio %.4g", *r.Ratio)
		if r.Fresh != nil {
			ratio = fmt.Sprintf("the mean ratio %s over %d fresh seeds", r.Fresh, r.Fresh.Seeds)
		}
		say(w, "On the worst instance found, %s has %s.\nThat is no proof that none is worse: the search has the limits below.\n",
			policy, ratio)
	}
	if r.Fresh == nil {
		r.printFigures(w)
	} else {
		r.printFresh(w)
	}
	printField(w, "evaluations", "%d%s", r.Evaluations, prose.If(r.Refuted && r.Evaluations == 0, ": one of the starts was enough"))
	limits := r.Limits
	moves := prose.If(limits.MoveHorizon < limits.Horizon, fmt.Sprintf(" for the starts and %d for the rest", limits.MoveHorizon))
	printField(w, "limits", "%s jobs at optimum %d; --max-jobs %d, --horizon %d%s, --budget %d",
		r.Class, *r.OptimumUpper, limits.MaxJobs, limits.Horizon, moves, limits.Budget)
	if !r.Refuted && !r.saved {
		r.printJobs(w)
	}
}

// printFresh leaves out the figures of a single seed, which would be taken for means.
func (r searchResult) printFresh(w io.Writer) {
	printField(w, "policy", "%s", r.Policy)
	r.printSettings(w)
	printField(w, "jobs", "%d", r.Jobs)
	printField(w, "optimum", "%d", *r.OptimumUpper)
	if r.Ratio != nil {
		printField(w, "ratio", "%s, the mean of %s over the optimum%s", r.Fresh, *r.RatioBasis,
			prose.If(r.Fresh.Low != nil, ", with its 95% interval"))
	}
	printField(w, "fresh seeds", "1 to %d; %d of them miss a deadline or pass a bound", r.Fresh.Seeds, r.Fresh.Failed)
	if r.sizedInHindsight {
		printField(w, "note", "sized in hindsight: each seed's run gets the machines that it needed")
	}
}
