package cli

import (
	"bytes"

	"github.com/spf13/cobra"

	"github.com/machmin/machmin/experiments/lowerbounds"
	"github.com/machmin/machmin/internal/atomicfile"
)

func newLowerBoundsCommand(app *app) *cobra.Command {
	var out string
	command := &cobra.Command{
		Use:   "lower-bounds",
		Short: "Play the construction behind each lower bound",
		Long: `Play the construction behind each of Table 1's 16 lower bounds, and Theorems 21 and 22, at
growing sizes. Each row of the CSV gives the ratios forced, and says what they show.`,
		Example: `  machmin lower-bounds --out lower-bounds.csv`,
		Args:    takes(),
		RunE: func(command *cobra.Command, _ []string) error {
			if err := checkOutputs("", out); err != nil {
				return err
			}
			if out == "" {
				return lowerbounds.WriteCSV(command.Context(), app.stdout)
			}
			var table bytes.Buffer
			if err := lowerbounds.WriteCSV(command.Context(), &table); err != nil {
				return err
			}
			return atomicfile.WriteBytes(out, table.Bytes())
		},
	}
	command.Flags().StringVar(&out, "out", "", "write to `FILE`, not to standard output")
	return command
}
