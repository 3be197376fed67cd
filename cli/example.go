package cli

import (
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/machmin/machmin/experiments"
)

func newExampleCommand(app *app) *cobra.Command {
	names := strings.Join(experiments.ShippedNames(), ", ")
	return &cobra.Command{
		Use:   "example NAME",
		Short: "Print a shipped experiment, to start from",
		Long:  "Print a shipped experiment, to run or to start from. NAME is one of: " + names + ".",
		Example: `  machmin example table1 > table1.toml && machmin sweep table1.toml --out out && machmin table out
  machmin example starter > mine.toml`,
		Args: func(command *cobra.Command, args []string) error {
			if len(args) == 0 {
				return usagef("example needs a NAME, one of: %s", names)
			}
			return takes("NAME")(command, args)
		},
		ValidArgs: experiments.ShippedNames(),
		RunE: func(_ *cobra.Command, args []string) error {
			text, err := experiments.Shipped(args[0])
			if err != nil {
				return usage(err)
			}
			_, err = io.WriteString(app.stdout, text)
			return err
		},
	}
}
