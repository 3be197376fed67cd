package cli

import (
	"fmt"
	"regexp"

	"github.com/spf13/cobra"

	"github.com/machmin/machmin/experiments/report"
)

func newTableCommand(app *app) *cobra.Command {
	var long, best bool
	command := &cobra.Command{
		Use:   "table DIR",
		Short: "Fold a sweep into the paper's Table 1, or find each cell's best parameters",
		Long: `Print the rows of the paper's Table 1 that a sweep has, and the best bounds for them. A cell counts
the runs of its policy, with default parameters, on instances of its class.

This writes table1.csv, table1.md and the worst instances in DIR. If policies of ours ran, it writes
beyond.csv and beyond.md; Table 1's files are then left out, unless its other cells have runs.
The exit is 1 if a run violates a proved bound.`,
		Example: `  machmin example table1 > table1.toml && machmin sweep table1.toml --out out && machmin table out
  machmin example alpha-factor > grid.toml && machmin sweep grid.toml --out grid
  machmin table grid --best`,
		Args:              takes("DIR"),
		ValidArgsFunction: completeFolder(),
		RunE: func(command *cobra.Command, args []string) (err error) {
			var cells report.Cells
			switch {
			case best && long:
				return usagef("--best and --long are two different tables; give one of them")
			case best:
				cells, err = report.WriteBest(args[0], app.catalog)
			default:
				cells, err = report.WriteCells(command.Context(), args[0], app.catalog, app.log)
			}
			if err != nil {
				return usageIfRefused(err)
			}
			if long {
				// The legend comes broken for a wider page.
				printAroundTables(app.stdout, regexp.MustCompile(`\n  (\S)`).ReplaceAllString(cells.Long, " $1"))
			} else {
				fmt.Fprint(app.stdout, wrap(cells.Text, 2))
			}
			return violation(cells.Violated, args[0])
		},
	}
	command.Flags().BoolVar(&long, "long", false, "list every cell on a line of its own, with all its figures")
	command.Flags().BoolVar(&best, "best", false, "compare the swept parameters of each cell's policy, and write best.csv")
	return command
}
