package cli

import (
	"cmp"
	"io"

	"github.com/spf13/cobra"

	"github.com/machmin/machmin/experiments/lowerbounds"
)

func newLowerBoundsCommand(app *app) *cobra.Command {
	var out output
	command := &cobra.Command{
		Use:   "lower-bounds",
		Short: "Play the construction behind each lower bound",
		Long: `Play the construction behind each of Table 1's 16 lower bounds, and Theorems 21 and 22, at
growing sizes. Each row of the CSV gives the ratios forced, and says what they show.`,
		Example: `  machmin lower-bounds --out lower-bounds.csv`,
		Args:    takes(),
		RunE: func(command *cobra.Command, _ []string) error {
			return app.write(cmp.Or(out, "-"), func(w io.Writer) error { return lowerbounds.WriteCSV(command.Context(), w) })
		},
	}
	command.Flags().Var(&out, "out", "write to `FILE`, not to standard output")
	return command
}
