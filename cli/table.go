package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/machmin/machmin/experiments/sweep"
)

func newTableCommand(app *app) *cobra.Command {
	return &cobra.Command{
		Use:   "table DIR",
		Short: "Fold a sweep into the paper's Table 1",
		Long: `Fold the runs of a sweep into the paper's Table 1, and print it. This writes table1.csv and table1.md
in DIR, and the worst instance of each cell in DIR/worst.

A cell counts the runs of its policy, with default parameters, on instances of its class.
A cell without such runs stays empty. The exit is 1 if a run violates a proved bound.`,
		Example:           `  machmin example table1 > table1.toml && machmin sweep table1.toml --out out && machmin table out`,
		Args:              takes("DIR"),
		ValidArgsFunction: completeFolder(),
		RunE: func(command *cobra.Command, args []string) error {
			table, err := sweep.WriteTable1(command.Context(), args[0], app.catalog, sweep.TableOptions{Log: app.log})
			if isRefusal(err) {
				return usage(err)
			} else if err != nil {
				return err
			}
			fmt.Fprint(app.stdout, table)
			return violation(table.Violated, args[0])
		},
	}
}
