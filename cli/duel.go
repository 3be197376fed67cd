package cli

import (
	"cmp"
	"context"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/workloads"
)

type duelFlags struct {
	policy string
	out    output
	seed   uint64
	json   bool

	settings experiments.Settings
}

func newDuelCommand(app *app) *cobra.Command {
	var flags duelFlags
	command := &cobra.Command{
		Use:   "duel SPEC --policy SPEC",
		Short: "Play an adversary against a policy",
		Long: `Play an adversary, which releases jobs according to what the policy has done, and print the
machines forced.

A plain rule, and a told policy with one fixed pool, play on ever more machines until they
miss nothing. Any other policy plays once. The optimum is that of the jobs really released.`,
		Example: `  machmin duel equal-p-waves:m=28 --policy llf
  machmin duel nested:n=12 --policy mediumfit --out nested.csv`,
		Args:              takes("SPEC"),
		ValidArgsFunction: app.completeArgument(func(l listing) []listedEntry { return l.Adversaries }),
		RunE: func(command *cobra.Command, args []string) error {
			adversary, err := app.catalog.Workloads.Choose(args[0])
			if err != nil {
				return usage(err)
			}
			if !adversary.IsAdversary() {
				return usagef("%s is a generator, not an adversary; try: machmin gen %[1]s | machmin run - --policy SPEC", adversary)
			}
			policy, err := app.catalog.Policies.Choose(flags.policy)
			if err == nil {
				err = cmp.Or(experiments.CheckDuel(adversary, policy), flags.settings.Check(policy))
			}
			if err != nil {
				return usage(err)
			}
			return app.duel(command.Context(), adversary, policy.WithSeed(flags.seed), flags)
		},
	}
	set := command.Flags()
	set.StringVar(&flags.policy, "policy", "", "the policy's `SPEC`; see \"machmin list\"")
	set.Var(&flags.out, "out", "write to `FILE` the jobs that beat the policy on one machine fewer than it needed")
	addSettingFlags(command, &flags.settings)
	addSeedFlag(command, &flags.seed)
	set.BoolVar(&flags.json, "json", false, "print one JSON object")
	_ = command.MarkFlagRequired("policy") // it fails only for an unknown flag
	return command
}

type duelResult struct {
	Adversary string `json:"adversary"`
	runResult
	Forced  int    `json:"forced"`
	Beaten  bool   `json:"beaten"`
	Outcome string `json:"outcome"`
}

func (r duelResult) printText(w io.Writer) {
	printField(w, "adversary", "%s", r.Adversary)
	r.runResult.printText(w)
	printField(w, "outcome", "%s", r.Outcome)
}

func (a *app) duel(ctx context.Context, adversary workloads.Choice, policy policies.Choice, flags duelFlags) error {
	result, err := experiments.DuelUnder(ctx, adversary, policy, flags.settings)
	if err != nil {
		return err
	}
	if err := a.writeJobs(flags.out, result.Jobs); err != nil {
		return err
	}
	run := runResult{Figures: result.Figures, settingFacts: factsOfSettings(flags.settings, nil), sizedInHindsight: policy.IsRule()}
	err = a.print(duelResult{
		Adversary: adversary.String(), runResult: run, Forced: result.Forced, Beaten: result.Beaten,
		Outcome: duelOutcome(result, policy),
	}, flags.json)
	if err == nil && result.Verdict == experiments.Violated {
		return fmt.Errorf("%s violated its bound against %s", policy, adversary)
	}
	return err
}

func duelOutcome(result *experiments.DuelResult, policy policies.Choice) string {
	if !result.Beaten {
		return "the adversary could not beat the policy, and stopped: it forced no more machines than the optimum"
	}
	if result.LostOn >= result.Forced && result.Missed == 0 {
		return fmt.Sprintf("the adversary beat the policy on %d machines, and stopped at %d; but these jobs force only %d",
			result.LostOn, result.LostOn+1, result.Forced)
	}
	forced := fmt.Sprintf("the adversary forced %d machines", result.Forced)
	if policy.IsTold() && result.Needed == nil {
		forced = fmt.Sprintf("the policy reserved %d machines by what it was told, and the adversary kept at most %d busy",
			result.Opened, result.Peak)
	}
	if result.LostOn > 0 {
		forced += fmt.Sprintf(" and beat the policy on %d", result.LostOn)
	}
	if result.Missed > 0 {
		return fmt.Sprintf("%s; the policy missed a deadline on the %d that it opened", forced, result.Opened)
	}
	return fmt.Sprintf("%s; it could not beat the policy on %d, and stopped", forced, result.Opened)
}
