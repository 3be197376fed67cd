package cli

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/machmin/machmin/experiments/report"
)

func newReportCommand(app *app) *cobra.Command {
	return &cobra.Command{
		Use:   "report DIR",
		Short: "Write a sweep's results as one HTML page, with plots",
		Long: `Write report.html in DIR: one page that needs no network, on the sweep in DIR and on those in
its sub-folders. It shows Table 1, the ratios along each swept parameter, and the worst
instances as Gantt charts. Every plot is also written to DIR/plots as SVG and PDF.

Each [[plot]] of the experiment goes to DIR/plots/NAME.svg, .pdf and .csv, and each [[table]] to
DIR/tables/NAME.csv, .md and .tex. After changing one, run sweep again, which makes no runs for it.
With auto_plots = false in the experiment, only these and Table 1 are drawn.`,
		Example:           `  machmin example alpha > alpha.toml && machmin sweep alpha.toml --out out && machmin report out`,
		Args:              takes("DIR"),
		ValidArgsFunction: completeFolder(),
		RunE: func(command *cobra.Command, args []string) error {
			files, err := report.Write(command.Context(), args[0], app.catalog, report.Options{Program: programName(), Log: app.log})
			if err != nil {
				return usageIfRefused(err)
			}
			fmt.Fprintln(app.stdout, files.Page)
			return nil
		},
	}
}

// programName is the name alone, so that printed commands do not depend on where the program lies.
func programName() string { return strings.TrimSuffix(filepath.Base(os.Args[0]), ".exe") }
