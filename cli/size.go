package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"sync"

	"github.com/spf13/cobra"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/chart"
	"github.com/machmin/machmin/experiments/size"
	"github.com/machmin/machmin/internal/prose"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/spec"
	"github.com/machmin/machmin/workloads/jobfile"
)

type sizeFlags struct {
	question
	onTime   string
	machines int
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
holds, and on one fewer does not.`,
		Example: `  machmin size log.swf.gz --deadline slack=4h
  machmin size log.swf.gz --deadline slack=1h --on-time 99% --policy easy --plot size.svg
  machmin size stays.csv --machines 12`,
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
	set.IntVar(&flags.machines, "machines", 0, "give the figures on `M` machines instead")
	set.StringArrayVar(&flags.policies, "policy", []string{"fcfs", "easy", "edf-easy"}, "a whole-job policy's `SPEC`; may be repeated")
	set.Var(&flags.plot, "plot", "draw the share on time against the machines to `FILE`, which ends in .svg or .pdf")
	set.BoolVar(&flags.json, "json", false, "print one JSON object")
	addSeedFlag(command, &flags.seed)
	addInputFlags(command, &flags.input)
	addByFlag(command, &flags.by, "plot")
	return command
}

func (a *app) settleTarget(command *cobra.Command, flags *sizeFlags) error {
	if given := command.Flags().Changed; given("machines") && given("on-time") {
		return errors.New("--on-time asks for a number of machines, and --machines gives one; choose one of the two")
	} else if given("machines") {
		return checkMachines(flags.machines)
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

// A sizing is what size found for one file.
type sizing struct {
	*sizeFlags
	file     *jobfile.WholeJobs
	instance *experiments.Instance
	answers  []size.Answer
}

func (f *sizeFlags) answer(ctx context.Context, _ *app, unsplit *jobfile.File) (groupAnswer, error) {
	file, instance, err := wholeJobsOf(f.path, unsplit, f.machines)
	if err != nil {
		return nil, err
	}
	found := sizing{f, file, instance, make([]size.Answer, len(f.chosen))}
	if err := found.measure(ctx); err != nil {
		return nil, fmt.Errorf("%s: %w", inputName(f.path), err)
	}
	return found.result(), found.draw(ctx)
}

// measure runs the policies side by side.
func (s sizing) measure(ctx context.Context) error {
	var running sync.WaitGroup
	faults := make([]error, len(s.chosen))
	for i, policy := range s.chosen {
		running.Go(func() {
			if s.share == nil {
				s.answers[i], faults[i] = size.On(ctx, s.instance, policy, s.machines)
			} else {
				s.answers[i], faults[i] = size.Find(ctx, s.instance, policy, *s.share)
			}
		})
	}
	running.Wait()
	return cmp.Or(faults...)
}

func (s sizing) draw(ctx context.Context) error {
	if s.plot.output == "" {
		return nil
	}
	options := size.PlotOptions{
		Title:    filepath.Base(inputName(s.path)) + ": what each further machine buys",
		Subtitle: prose.Count(len(s.file.Jobs), "whole job"), Share: s.share, ObservedPeak: s.file.ObservedPeak,
	}
	for _, part := range append([]string{s.onTimeMeans()}, experiments.WholeNotes(s.file, s.chosen...)...) {
		options.Subtitle += " · " + part
	}
	plot, err := size.Plot(ctx, s.instance, s.answers, options)
	if err != nil {
		return err
	}
	return s.plot.draw(func(w io.Writer, format chart.Format) error { return chart.Lines(w, format, plot) })
}
