package cli

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/search"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
	"github.com/machmin/machmin/workloads/jobfile"
)

type searchFlags struct {
	options       search.Options
	policy, alpha string
	out           output
	json          bool
}

func newSearchCommand(app *app) *cobra.Command {
	var flags searchFlags
	command := &cobra.Command{
		Use:   "search --policy SPEC --class CLASS --optimum M",
		Short: "Look for the instance on which a policy does worst",
		Long: `Look for the instance on which a policy does worst, among those of one class with one optimum.

The find is shrunk until no job can be dropped. The same flags give the same find, whatever
--workers is. Ctrl-C writes the best so far, with exit 1; so does a find that violates the bound.`,
		Example: `  machmin search --policy edf --class equal-p --optimum 3 --out worst.csv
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
	set.Int64Var(&options.Budget, "budget", 0, "try `N` instances (default 100000)")
	set.Uint64Var(&options.Seed, "seed", 1, "seed `N` of the random source")
	set.IntVar(&options.MaxJobs, "max-jobs", 0, "allow an instance `N` jobs (default: 28 + 12·M)")
	set.Int64Var(&options.Horizon, "horizon", 0,
		"allow deadlines up to `TICKS` (default: 65536, or 128 for a policy that wakes at every tick)")
	set.IntVar(&options.Workers, "workers", 0, "run `N` annealers at a time (default: one for each processor)")
	set.Var(&flags.out, "out", "write the find to `FILE`, not to standard output")
	set.BoolVar(&flags.json, "json", false, "print one JSON object")
	for _, name := range []string{"policy", "class", "optimum"} {
		_ = command.MarkFlagRequired(name) // it fails only for an unknown flag
	}
	var classes []string
	for _, class := range sim.Classes() {
		classes = append(classes, string(class))
	}
	completeFlag(command, "class", cobra.FixedCompletions(classes, cobra.ShellCompDirectiveNoFileComp))
	return command
}

// settle completes the options and checks them.
func (f *searchFlags) settle(command *cobra.Command, catalog experiments.Catalog) (err error) {
	if f.options.Policy, err = catalog.Policies.Choose(f.policy); err != nil {
		return err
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
	if err == nil {
		err = a.writeJobs(flags.out, find.Instance)
	}
	if err == nil {
		err = a.printFind(find, flags)
	}
	switch {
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
	runResult
	Class       sim.Class  `json:"class"`
	Evaluations int64      `json:"evaluations"`
	Interrupted bool       `json:"interrupted"`
	Instance    [][3]int64 `json:"instance"`
}

func (r searchResult) printText(w io.Writer) {
	r.runResult.printText(w)
	printField(w, "evaluations", "%d", r.Evaluations)
}

func (a *app) printFind(find *search.Find, flags searchFlags) error {
	run := runResult{Figures: find.Figures, sizedInHindsight: flags.options.Policy.IsRule()}
	result := searchResult{run, flags.options.Class, find.Evaluations, find.Interrupted, [][3]int64{}}
	for _, job := range find.Instance {
		result.Instance = append(result.Instance, [3]int64{job.Release, job.Processing, job.Deadline})
	}
	if err := a.print(result, flags.json); err != nil || flags.json || flags.out != "" {
		return err
	}
	fmt.Fprintln(a.stdout)
	return jobfile.Write(a.stdout, find.Instance)
}
