package cli

import (
	"cmp"

	"github.com/spf13/cobra"

	"github.com/machmin/machmin/internal/memory"
)

func newGenCommand(app *app) *cobra.Command {
	var (
		seed uint64
		out  output
	)
	command := &cobra.Command{
		Use:   "gen SPEC",
		Short: "Write a generated instance as CSV",
		Long:  `Write a generated instance as CSV. The same spec and seed give the same jobs on every machine.`,
		Example: `  machmin gen agreeable:n=1000,load=8 --seed 3 > jobs.csv
  machmin gen script:file=bursts.star,n=50
  machmin gen edf-trap:p=5 | machmin run - --policy edf`,
		Args:              takes("SPEC"),
		ValidArgsFunction: app.completeArgument(func(l listing) []listedEntry { return l.Generators }),
		RunE: func(_ *cobra.Command, args []string) error {
			workload, err := app.catalog.Workloads.Choose(args[0])
			if err != nil {
				return usage(err)
			}
			if workload.IsAdversary() {
				return usagef("%s is an adversary, so its jobs depend on the policy; try: machmin duel %[1]s --policy SPEC --out FILE",
					workload)
			}
			if err := memory.Check(workload.String(), memory.Holding.On(app.catalog.Workloads.LeastJobs(workload))); err != nil {
				return usage(err)
			}
			instance, err := workload.Generate(seed)
			if err != nil {
				return err
			}
			for _, warning := range workload.Warnings() {
				app.log.Warn().Msgf("%s: %s", workload, warning.Text)
			}
			return app.writeJobs(cmp.Or(out, "-"), instance.Jobs)
		},
	}
	command.Flags().Uint64Var(&seed, "seed", 1, "seed `N` of the random source")
	command.Flags().Var(&out, "out", "write to `FILE`, not to standard output")
	return command
}
