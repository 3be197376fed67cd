package cli

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/machmin/machmin/experiments/size"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/spec"
)

type sizeFlags struct {
	question
	onTime   string
	machines []int
	growth   spec.Ratio
	policies []string
	seed     uint64
	plot     chartFile

	share  *spec.Ratio // nil under --machines
	chosen []policies.Choice
}

func newSizeCommand(app *app) *cobra.Command {
	var flags sizeFlags
	command := &cobra.Command{
		Use:   "size JOBS",
		Short: "Find the machines on which a share of whole jobs is on time",
		Long: `Find the machines on which a share of whole jobs is on time.

A job holds all its processors at once and runs to its end, late or not. It is on time if it
ends by its deadline. For each policy, size gives a number of machines on which the share
holds, and on one fewer does not. It also says who waits most, and sets the model beside what
really happened, if the log tells.`,
		Example: `  machmin size log.swf.gz --deadline slack=4h
  machmin size log.swf.gz --deadline slack=1h --on-time 99% --policy easy --plot size.svg
  machmin size log.swf.gz --deadline slack=4h --growth 20% --machines 120,140,160`,
		Args: takes("JOBS"),
		RunE: func(command *cobra.Command, args []string) error {
			if err := cmp.Or(app.settleTarget(command, &flags), app.settlePolicies(&flags)); err != nil {
				return usage(err)
			}
			flags.path = args[0]
			return app.answerEach(command.Context(), flags.question, flags.answer)
		},
	}
	set := command.Flags()
	set.StringVar(&flags.onTime, "on-time", "95%", "the `SHARE` of the jobs that must be on time: 95%, 95 or 0.95")
	set.Func("machines", "give the figures on `M` machines instead, or on several counts: 100,120,140", flags.addMachines)
	set.Func("growth", "add this `SHARE` more jobs, as copies of the log's own: 20%, 20 or 0.2", func(text string) (err error) {
		flags.growth, err = size.ParseGrowth(text)
		return err
	})
	set.StringArrayVar(&flags.policies, "policy", []string{"fcfs", "easy", "edf-easy"}, "a whole-job policy's `SPEC`; may be repeated")
	set.Var(&flags.plot, "plot", "draw the share on time by machines, width and period to `FILE` (.svg or .pdf)")
	set.BoolVar(&flags.json, "json", false, "print one JSON object")
	set.Uint64Var(&flags.seed, "seed", 1, "seed `N` of --growth, and of a randomized policy")
	addInputFlags(command, &flags.input)
	addByFlag(command, &flags.by, "plot")
	return command
}

// addMachines reads a list of counts, and keeps each once.
func (f *sizeFlags) addMachines(list string) error {
	if strings.Contains(list, ",0") {
		return errors.New("commas stand between counts above 0, as in 100,120,140; write thousands without one")
	}
	for text := range strings.SplitSeq(list, ",") {
		count, err := strconv.ParseInt(strings.TrimSpace(text), 0, 0)
		if err != nil {
			return fmt.Errorf("%q is no whole number; expected a count or several, such as 100,120,140", text)
		}
		if !slices.Contains(f.machines, int(count)) {
			f.machines = append(f.machines, int(count))
		}
	}
	return nil
}

func (a *app) settleTarget(command *cobra.Command, flags *sizeFlags) error {
	if given := command.Flags().Changed; given("machines") && given("on-time") {
		return errors.New("--on-time asks for a number of machines, and --machines gives one; choose one of the two")
	} else if given("machines") {
		return cmp.Or(checkMachines(slices.Min(flags.machines)), checkMachines(slices.Max(flags.machines)))
	}
	share, err := size.ParseShare(flags.onTime)
	if err != nil {
		return fmt.Errorf("--on-time is %q; %w", flags.onTime, err)
	}
	if strings.TrimSpace(flags.onTime) == "1" {
		a.log.Warn().Msg("--on-time 1 is read as 100%; for one job in a hundred, write 1%")
	}
	flags.share = &share
	return nil
}

func (a *app) settlePolicies(flags *sizeFlags) error {
	for _, text := range flags.policies {
		policy, err := a.catalog.Policies.Choose(text)
		if err != nil {
			return err
		}
		if !policy.IsWhole() {
			var names []string
			for _, entry := range a.catalog.Policies.All() {
				if entry.Whole != nil {
					names = append(names, entry.Name)
				}
			}
			return fmt.Errorf("%s is not a policy for whole jobs; expected one of: %s. For %[1]s, use \"compare\" or \"run\"",
				policy, strings.Join(names, ", "))
		}
		flags.chosen = append(flags.chosen, policy.WithSeed(flags.seed))
	}
	return nil
}
