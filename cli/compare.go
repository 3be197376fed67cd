package cli

import (
	"errors"
	"slices"

	"github.com/spf13/cobra"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/compare"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/workloads/jobfile"
)

type compareFlags struct {
	question
	options  compare.Options
	policies []string
	tradeoff bool
	plot     chartFile
	all      bool
	given    *[]jobfile.Flag   // input's flags, as typed
	named    []policies.Choice // those of --policy
}

func newCompareCommand(app *app) *cobra.Command {
	var flags compareFlags
	command := &cobra.Command{
		Use:   "compare JOBS",
		Short: "Show the fewest machines, and what each policy needs",
		Long: `Show the fewest machines that could have served the jobs, the time that forces that
number, and what each policy needs, best first. Without --policy, that is every policy
whose class holds the jobs. The text has the rows that fit one screen; --all and --json
have every row. If the work takes more than a second, the log shows the results so far.

--tradeoff prints a CSV instead: for each number of machines up to what a plain rule needs,
the shares of the jobs and of the work that it finishes in time, beside the most work that
any schedule could fit.

A policy that fails, or is still running at Ctrl-C, is named after the others' rows, with exit 1.`,
		Example: `  machmin compare jobs.csv
  machmin compare cluster.txt --deadline slack=4h --policy llf --policy follow:headroom=1.25
  machmin compare stays.csv --release-column arrival --deadline-column departure \
      --processing-column kWh --rate 11 --skip-invalid
  machmin compare jobs.csv --tradeoff --plot tradeoff.svg > tradeoff.csv`,
		Args: takes("JOBS"),
		RunE: func(command *cobra.Command, args []string) error {
			if err := flags.choose(app.catalog.Policies); err != nil {
				return usage(err)
			}
			if err := flags.check(); err != nil {
				return err
			}
			flags.path = args[0]
			return app.answerEach(command.Context(), flags.question, flags.answer)
		},
	}
	set := command.Flags()
	set.StringArrayVar(&flags.policies, "policy", nil, "compare the policy with this `SPEC`; repeatable")
	set.BoolVar(&flags.all, "all", false, "show every policy and every note, though they pass one screen")
	set.BoolVar(&flags.tradeoff, "tradeoff", false, "print, as CSV, what each plain rule finishes in time on fewer machines")
	set.Var(&flags.plot, "plot", "draw the trade-off in `FILE`, which ends in .svg or .pdf")
	set.IntVar(&flags.options.Workers, "workers", 0, "measure `N` policies at a time (default: one a core)")
	set.DurationVar(&flags.options.Timeout, "timeout", 0, "give up on a policy that takes longer than this")
	set.BoolVar(&flags.json, "json", false, "print one JSON object")
	flags.given = addInputFlags(command, &flags.input)
	addByFlag(command, &flags.by, "plot")
	return command
}

// choose reads the specs of --policy, each once.
func (f *compareFlags) choose(catalog *policies.Catalog) (err error) {
	for _, text := range f.policies {
		choice, fault := catalog.Choose(text)
		if fault == nil {
			fault = experiments.RefuseWhole(choice)
		}
		err = errors.Join(err, fault)
		if fault == nil && !slices.ContainsFunc(f.named, func(c policies.Choice) bool { return c.String() == choice.String() }) {
			f.named = append(f.named, choice)
		}
	}
	return err
}

func (f compareFlags) wantsTradeoff() bool { return f.tradeoff || f.plot.output != "" }
func (f compareFlags) printsCSV() bool     { return f.tradeoff && !f.json }

func (f compareFlags) check() error {
	switch {
	case f.options.Workers < 0:
		return usagef("--workers is %d; expected at least 1", f.options.Workers)
	case f.options.Timeout < 0:
		return usagef("--timeout is %v; expected a positive duration such as 30s", f.options.Timeout)
	case f.wantsTradeoff() && f.named != nil && !slices.ContainsFunc(f.named, policies.Choice.IsRule):
		return usagef("the trade-off is for plain rules, such as llf; %s finds its own number of machines", f.named[0])
	}
	return nil
}
