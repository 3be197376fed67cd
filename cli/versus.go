package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/report"
)

func newVersusCommand(app *app) *cobra.Command {
	options, asJSON := report.VersusOptions{Program: programName()}, false
	command := &cobra.Command{
		Use:   "versus DIR A B",
		Short: "Compare two policies of a sweep, instance by instance",
		Long: `Compare two policies of the sweep in DIR on the instances that both met, in all and by workload.
A and B are names or specs. Where a name stands for several settings, add values, as in Double:alpha=0.5.

It prints a sentence to quote, the mean of A − B with its paired 95% interval, the exact two-sided
sign test, and the instance on which each side loses worst. Runs without the measure are counted
and named. In the JSON a win means that A is lower, even where higher is better.`,
		Example: `  machmin example alpha-factor > study.toml && machmin sweep study.toml --out out
  machmin versus out Double:alpha=0.5,factor=2 Double:alpha=0.3,factor=2 --measure peak_ratio`,
		Args:              takes("DIR", "A", "B"),
		ValidArgsFunction: completeFolder(),
		RunE: func(command *cobra.Command, args []string) error {
			comparison, err := report.Versus(command.Context(), args[0], args[1], args[2], app.catalog, options)
			switch {
			case err != nil:
				return usageIfRefused(err)
			case asJSON:
				return printJSON(app.stdout, comparison)
			}
			sentence, rest, _ := strings.Cut(comparison.String(), "\n")
			fmt.Fprintln(app.stdout, sentence) // on one line, to be copied
			printAroundTables(app.stdout, rest)
			return nil
		},
	}
	command.Flags().StringVar(&options.Measure, "measure", "ratio", "compare this `MEASURE`, such as peak_ratio or missed")
	command.Flags().StringArrayVar(&options.Where, "where", nil, "keep the runs with `COLUMN=VALUE`, such as workload.n=100; repeatable")
	command.Flags().BoolVar(&asJSON, "json", false, "print the comparison as one JSON object")
	var measures []string
	for _, metric := range experiments.Metrics() {
		measures = append(measures, metric.Name+"\t"+metric.Label)
	}
	completeFlag(command, "measure", cobra.FixedCompletions(measures, cobra.ShellCompDirectiveNoFileComp))
	return command
}
