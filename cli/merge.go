package cli

import (
	"github.com/spf13/cobra"

	"github.com/machmin/machmin/experiments/sweep"
)

func newMergeCommand(app *app) *cobra.Command {
	var flags folderFlags
	command := &cobra.Command{
		Use:   "merge DIR... --out DIR",
		Short: "Join the shards of a sweep",
		Long: `Join the folders of all the shards of a sweep, in any order, into what one sweep would have written.
Shards that are missing, repeated, unfinished or from another experiment are refused by name.`,
		Example: `  machmin sweep mine.toml --shard 1/2 --out part1
  machmin sweep mine.toml --shard 2/2 --out part2
  machmin merge part1 part2 --out out`,
		ValidArgsFunction: completeFolder(),
		RunE: func(command *cobra.Command, args []string) error {
			if len(args) == 0 || flags.out == "" {
				return usagef("merge needs the folders of the shards, and --out DIR\nUsage: %s", command.UseLine())
			}
			return app.fillFolder(command.Context(), flags, func(options sweep.Options) (*sweep.Outcome, error) {
				return sweep.Merge(command.Context(), args, flags.out, options)
			})
		},
	}
	flags.add(command)
	return command
}
