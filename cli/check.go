package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/workloads/jobfile"
)

type checkFlags struct {
	input               jobfile.Options
	nonPreemptive, json bool
	settings            experiments.Settings
}

func newCheckCommand(app *app) *cobra.Command {
	var flags checkFlags
	command := &cobra.Command{
		Use:   "check JOBS SCHEDULE",
		Short: "Verify a schedule and count its machines",
		Long: `Verify a schedule, from any source, and count its machines.

SCHEDULE is a CSV with the columns job, machine, start and end. Every job must get exactly its
processing time inside its window, on one machine at a time. A schedule that fails is exit 1.

Give the settings of the run that wrote it. With --late deadline a job may be left unfinished,
and with --late finish it may end late; such jobs are counted as missed.`,
		Example: `  machmin opt jobs.csv --schedule best.csv
  machmin check jobs.csv best.csv`,
		Args: takes("JOBS", "SCHEDULE"),
		RunE: func(command *cobra.Command, args []string) error {
			if args[0] == "-" && args[1] == "-" {
				return usagef("JOBS and SCHEDULE cannot both be standard input")
			}
			return app.check(command.Context(), args[0], args[1], flags)
		},
	}
	command.Flags().BoolVar(&flags.nonPreemptive, "non-preemptive", false, "also require every job to run in one piece")
	command.Flags().BoolVar(&flags.json, "json", false, "print one JSON object")
	addSettingFlags(command, &flags.settings, "speed", "overhead", "late")
	addInputFlags(command, &flags.input)
	return command
}

type checkResult struct {
	Jobs     int    `json:"jobs"`
	Valid    bool   `json:"valid"`
	Machines int    `json:"machines"`
	Missed   *int   `json:"missed,omitempty"` // only where --late allows it
	Fault    string `json:"fault,omitempty"`
	inputFacts
}

func (r checkResult) printText(w io.Writer) {
	printField(w, "jobs", "%d", r.Jobs)
	printField(w, "machines", "%d", r.Machines)
	if r.Missed != nil {
		printField(w, "missed", "%d", *r.Missed)
	}
	r.printCaveats(w)
}

func (a *app) check(ctx context.Context, jobsPath, schedulePath string, flags checkFlags) error {
	file, err := a.readJobs(ctx, jobsPath, flags.input)
	if err != nil {
		return err
	}
	settings := flags.settings.Engine
	if err := settings.Validate(file.Jobs...); err != nil {
		return err
	}
	schedule, err := readInput(ctx, a, schedulePath, func(r io.Reader) (schedule sim.Schedule, err error) {
		schedule, settings, err = file.ReadScheduleUnder(r, inputName(schedulePath), settings)
		return schedule, cmp.Or(err, settings.Validate(file.Jobs...))
	})
	if err != nil {
		return err
	}
	result := checkResult{Jobs: len(file.Jobs), Valid: true, Machines: schedule.Machines(), inputFacts: factsOf(file)}
	missed, fault := schedule.CheckUnder(file.Jobs, !flags.nonPreemptive, settings)
	if fault == nil && settings.Late != sim.LateDrop {
		result.Missed = &missed
	}
	if fault != nil {
		fault = fmt.Errorf("%s: %w", inputName(schedulePath), experiments.InTerms(file.InParts(settings), fault))
		result.Valid, result.Fault = false, fault.Error()
		if !flags.json {
			return fault
		}
	}
	return errors.Join(fault, a.print(result, flags.json))
}
