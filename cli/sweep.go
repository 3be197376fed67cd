package cli

import (
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/machmin/machmin/experiments/slurm"
	"github.com/machmin/machmin/experiments/sweep"
	"github.com/machmin/machmin/internal/prose"
)

// maxWorkers is far past any machine's cores; each worker holds an instance in memory.
const maxWorkers = 4096

type sweepFlags struct {
	folderFlags
	load    sweep.LoadOptions
	workers int
	shard   sweep.Shard
	slurm   bool
}

func newSweepCommand(app *app) *cobra.Command {
	var flags sweepFlags
	command := &cobra.Command{
		Use:   "sweep FILE.toml --out DIR",
		Short: "Run an experiment",
		Long: `Run every policy of an experiment on its workloads, and write runs.csv and summary.csv in DIR.
"machmin example starter" prints an experiment with every key explained.

Each run reaches the disk as it finishes. After an interruption, or if some runs failed, the same
command carries on. After a change to the experiment it makes only the missing runs, and discards
none. The results have the same bytes whatever the workers, shards, interruptions or earlier specs.`,
		Example: `  machmin example starter > mine.toml
  machmin sweep mine.toml --dry-run
  machmin sweep mine.toml --out out
  machmin sweep mine.toml --shard 2/4 --out part2
  machmin sweep mine.toml --slurm --out out`,
		Args:              takes("FILE.toml"),
		ValidArgsFunction: cobra.FixedCompletions([]string{"toml"}, cobra.ShellCompDirectiveFilterFileExt),
		RunE: func(command *cobra.Command, args []string) error {
			if err := flags.check(command); err != nil {
				return err
			}
			experiment, err := app.loadExperiment(command.Context(), args[0], flags.load)
			if err != nil {
				return err
			}
			app.warnOfUnmet(experiment, flags.load.DryRun)
			if err := experiment.CheckSlurm(); err != nil && flags.slurm {
				return usage(err)
			} else if err != nil {
				app.log.Warn().Msgf("--slurm would refuse this experiment: %v", err)
			}
			if flags.load.DryRun {
				return app.printOutline(experiment, flags)
			}
			return app.sweep(command.Context(), experiment, flags)
		},
	}
	flags.add(command)
	set := command.Flags()
	set.IntVar(&flags.workers, "workers", 0, "do `N` runs at a time (default: one for each core)")
	set.BoolVar(&flags.load.DryRun, "dry-run", false, "check the experiment, and show its grid and its size")
	set.Func("shard", "do only part `I/N`, with I from 1; merge joins the parts", func(text string) (err error) {
		flags.shard, err = sweep.ParseShard(text)
		return err
	})
	set.BoolVar(&flags.slurm, "slurm", false, "run the shards as a Slurm job array, wait, and merge them")
	set.StringVar(&flags.load.InputFolder, "input-folder", "", "start the experiment's relative paths in `DIR` (default: its own folder)")
	return command
}

func (f sweepFlags) check(command *cobra.Command) error {
	given := command.Flags().Changed
	switch {
	case f.out == "" && !f.load.DryRun:
		return usagef("sweep needs --out DIR, the folder for the results")
	case given("workers") && (f.workers < 1 || f.workers > maxWorkers):
		return usagef("--workers is %d; expected a whole number from 1 to %d", f.workers, maxWorkers)
	case f.slurm && given("shard"):
		return usagef("--slurm makes its own shards, so it takes no --shard; set shards in the [slurm] table")
	}
	return nil
}

func (a *app) loadExperiment(ctx context.Context, path string, options sweep.LoadOptions) (experiment *sweep.Experiment, err error) {
	if path == "-" {
		experiment, err = sweep.Read(ctx, a.stdin, inputName(path), a.catalog, options)
	} else {
		experiment, err = sweep.Load(ctx, path, a.catalog, options)
	}
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	if err != nil {
		return nil, usage(err)
	}
	for _, note := range experiment.Notes() {
		a.log.Warn().Msg(note)
	}
	return experiment, nil
}

// warnOfUnmet sums up several warnings in one line, unless inFull.
func (a *app) warnOfUnmet(experiment *sweep.Experiment, inFull bool) {
	workloads, warnings := experiment.Unmet()
	if len(warnings) > 1 && !inFull {
		a.log.Warn().Msgf("in %s, some cells' jobs do not follow a parameter; --dry-run says which, and by how much",
			prose.Count(len(workloads), "workload"))
		return
	}
	for _, warning := range warnings {
		a.log.Warn().Msg(warning)
	}
}

func (a *app) sweep(ctx context.Context, experiment *sweep.Experiment, flags sweepFlags) error {
	if !flags.slurm {
		return a.fillFolder(ctx, flags.folderFlags, func(options sweep.Options) (*sweep.Outcome, error) {
			options.Workers, options.Shard = flags.workers, flags.shard
			return experiment.Run(ctx, flags.out, options)
		})
	}
	if flags.workers > 0 {
		a.log.Warn().Msg("--workers has no effect with --slurm; a task has as many as the cpus in the [slurm] table")
	}
	launcher, err := slurm.New(experiment.Slurm(), slurm.Options{Log: a.log})
	if err != nil {
		return usage(err)
	}
	return a.fillFolder(ctx, flags.folderFlags, func(options sweep.Options) (*sweep.Outcome, error) {
		return experiment.Distribute(ctx, flags.out, launcher, options)
	})
}

func (a *app) printOutline(experiment *sweep.Experiment, flags sweepFlags) error {
	outline := struct {
		sweep.Outline
		ShardRuns *int `json:"shard_runs,omitempty"`
	}{Outline: experiment.Outline()}
	if flags.shard.Count > 0 {
		outline.ShardRuns = new(experiment.ShardRuns(flags.shard))
	}
	if flags.json {
		return printJSON(a.stdout, outline)
	}
	printEntries(a.stdout, "workload", outline.Workloads)
	printEntries(a.stdout, "policy", outline.Policies)
	say(a.stdout, "%s on %s", prose.Count(outline.Runs, "run"), prose.Count(outline.Instances, "instance"))
	if outline.ShardRuns != nil {
		say(a.stdout, "%d of them in shard %v", *outline.ShardRuns, flags.shard)
	}
	return nil
}

func printEntries(w io.Writer, title string, entries []sweep.OutlineEntry) {
	var text strings.Builder
	grid := prose.NewTable(&text)
	fmt.Fprintf(grid, "%s\tcells\truns\tsettings\n", title)
	for _, entry := range entries {
		fmt.Fprintf(grid, "%s\t%d\t%d\t%s\n", entry.Name, entry.Cells, entry.Runs, entry.Settings)
	}
	_ = grid.Flush() // a strings.Builder does not fail
	fmt.Fprintln(w, wrap(text.String(), min(strings.Index(text.String(), "settings"), screenWidth/2)))
}
