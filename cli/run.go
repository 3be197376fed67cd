package cli

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/internal/memory"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/workloads/jobfile"
)

type runFlags struct {
	input    jobfile.Options
	measure  experiments.MeasureOptions
	policy   string
	seed     uint64
	schedule output
	trace    output
	gantt    ganttFile
	optimum  experiments.InstanceOptions
	json     bool
}

func newRunCommand(app *app) *cobra.Command {
	var flags runFlags
	command := &cobra.Command{
		Use:   "run JOBS --policy SPEC",
		Short: "Simulate one policy and print its figures",
		Long: `Simulate one policy and print its figures.

A plain rule, such as edf, runs on the fewest machines on which it misses nothing, or on
--machines. A missed deadline is a result; a violated bound is exit 1.

A whole-job policy, such as easy, needs --machines. Its jobs are not split, and run to their
end, late or not.`,
		Example: `  machmin run jobs.csv --policy agreeable:alpha=1/3
  machmin run jobs.csv --policy edf --machines 4 --schedule edf.csv
  machmin run log.swf.gz --deadline stretch=2 --policy general --json`,
		Args: takes("JOBS"),
		RunE: func(command *cobra.Command, args []string) error {
			policy, err := app.catalog.Policies.Choose(flags.policy)
			if err != nil {
				return usage(err)
			}
			if err := flags.check(command, policy); err != nil {
				return err
			}
			if policy.IsWhole() {
				return app.runWhole(command.Context(), args[0], policy.WithSeed(flags.seed), flags)
			}
			return app.run(command.Context(), args[0], policy.WithSeed(flags.seed), flags)
		},
	}
	set := command.Flags()
	set.StringVar(&flags.policy, "policy", "", "the policy's `SPEC`; see \"machmin list\"")
	set.IntVar(&flags.measure.Machines, "machines", 0, "run a plain rule or a whole-job policy on `M` machines, and compute no optimum")
	set.IntVar(&flags.measure.Tell, "tell", 0, "tell the policy that the optimum is `M`, whatever it really is")
	addSettingFlags(command, &flags.measure.Settings)
	addSeedFlag(command, &flags.seed)
	set.BoolVar(&flags.measure.Sim.EveryTick, "every-tick", false, "let the policy decide at every tick; slower, with the same results")
	set.Var(&flags.schedule, "schedule", "write the schedule to `FILE`, as CSV; - is standard output")
	set.Var(&flags.trace, "trace", "write every event to `FILE`, as JSON Lines")
	set.Int64Var(&flags.optimum.Steps, "steps", 0,
		"seek the non-preemptive optimum for `N` steps (default 50 million, unless --time-limit is given)")
	set.IntVar(&flags.optimum.KnownOptimum, "known-optimum", 0,
		"trust that the optimum is `M`, with and without preemption, as for a packed instance")
	set.DurationVar(&flags.optimum.TimeLimit, "time-limit", 0, "seek the non-preemptive optimum this long")
	set.BoolVar(&flags.json, "json", false, "print one JSON object")
	flags.gantt.addFlag(command)
	addInputFlags(command, &flags.input)
	_ = command.MarkFlagRequired("policy") // it fails only for an unknown flag
	return command
}

func addSeedFlag(command *cobra.Command, seed *uint64) {
	command.Flags().Uint64Var(seed, "seed", 1, "seed `N` of a randomized policy")
}

func checkMachines(machines int) error {
	if machines < 1 || machines > sim.MaxMachines {
		return usagef("--machines is %d; expected a number from 1 to 2^53", machines)
	}
	return nil
}

func (f runFlags) check(command *cobra.Command, policy policies.Choice) error {
	given := command.Flags().Changed
	switch {
	case given("machines") && checkMachines(f.measure.Machines) != nil:
		return checkMachines(f.measure.Machines)
	case policy.IsWhole() && !given("machines"):
		return usagef("%s runs whole jobs, and needs --machines; \"machmin size\" finds how many", policy)
	case policy.IsWhole() && given("gantt"):
		return usagef("--gantt draws jobs on one machine each, and %s runs whole jobs; --schedule writes their starts and ends", policy)
	case given("machines") && !policy.IsRule() && !policy.IsWhole():
		return usagef("--machines is for plain rules, such as edf; %s finds its own number of machines", policy)
	case given("tell") && f.measure.Tell < 1:
		return usagef("--tell is %d; expected at least 1", f.measure.Tell)
	case given("tell") && !policy.IsTold():
		return usagef("--tell is for policies that are told the optimum, and %s is not", policy)
	case given("tell") && given("tell-factor"):
		return usagef("--tell and --tell-factor both say what the policy is told; give one of them")
	case given("steps") && f.optimum.Steps < 1:
		return usagef("--steps is %d; expected at least 1", f.optimum.Steps)
	case given("known-optimum") && (f.optimum.KnownOptimum < 1 || f.optimum.KnownOptimum > sim.MaxMachines):
		return usagef("--known-optimum is %d; expected a number from 1 to 2^53", f.optimum.KnownOptimum)
	case given("time-limit") && f.optimum.TimeLimit <= 0:
		return usagef("--time-limit is %v; expected a positive duration such as 10s", f.optimum.TimeLimit)
	}
	return usage(f.measure.Settings.Check(policy))
}

func (a *app) run(ctx context.Context, path string, policy policies.Choice, flags runFlags) error {
	file, err := a.readJobs(ctx, path, flags.input)
	if err != nil {
		return err
	}
	work := memory.Solving
	if flags.measure.Machines > 0 || flags.optimum.KnownOptimum > 0 {
		work = memory.Simulating
	}
	if err := memory.Check(fmt.Sprintf("%s on %s", policy, inputName(path)), work.On(len(file.Jobs))); err != nil {
		return usage(err)
	}
	flags.measure.Sim.RecordSchedule = flags.schedule != ""
	if err := file.CheckParts(flags.measure.Settings.Engine); err != nil && flags.schedule != "" {
		return usage(err)
	}
	flags.optimum.Terms, flags.optimum.TicksPerUnit = file, file.TicksPerUnit()
	instance := experiments.NewInstance(file.Jobs, flags.optimum)
	m, picture, err := flags.gantt.measure(ctx, instance, policy, flags.measure)
	if undefined, ok := errors.AsType[*experiments.UndefinedError](err); ok {
		return usagef("%s: %s is defined only on the class %s, which these jobs break: %s",
			inputName(path), policy, undefined.Class, nameJobs(file, undefined.Outside))
	}
	if err != nil {
		return fmt.Errorf("%s: %w", inputName(path), err)
	}
	if len(m.Outside) > 0 {
		a.log.Warn().Msgf("%s has no bound here: these jobs break its class, %s: %s",
			policy, policy.Entry().Class, nameJobs(file, m.Outside))
	}
	inParts := file.InParts(m.Settings.Engine)
	if err := a.writeSchedule(flags.schedule, inParts, m.Run.Schedule); err != nil {
		return err
	}
	if err := flags.gantt.write(ctx, path, inParts, picture); err != nil {
		return err
	}
	result, err := a.explainRun(ctx, flags.trace, file, instance, m)
	if err != nil {
		return err
	}
	result.inputFacts, result.sizedInHindsight = factsOf(file), policy.IsRule() && flags.measure.Machines == 0
	if err := a.print(result, flags.json); err != nil {
		return err
	}
	if m.Verdict == experiments.Violated {
		return fmt.Errorf("%s violated its bound on %s", policy, inputName(path))
	}
	return nil
}

// explainRun writes the trace, if one is asked for, and gives the figures with the first miss.
func (a *app) explainRun(
	ctx context.Context, trace output, file *jobfile.File, instance *experiments.Instance, m *experiments.Measurement,
) (result runResult, err error) {
	result.Figures, result.settingFacts = m.Figures, factsOfSettings(m.Settings, file)
	first, err := firstMissOf(ctx, file, instance, m)
	if err != nil {
		return result, err
	}
	result.FirstMiss = &first
	return result, a.writeTrace(ctx, trace, file, instance, m)
}
