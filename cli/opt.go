package cli

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/optimum"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/workloads/jobfile"
)

type optFlags struct {
	input         jobfile.Options
	nonPreemptive bool
	timeLimit     time.Duration
	by            string
	schedule      output
	gantt         ganttFile
	json          bool
}

func newOptCommand(app *app) *cobra.Command {
	var flags optFlags
	command := &cobra.Command{
		Use:   "opt JOBS",
		Short: "Compute the fewest machines offline, with proofs",
		Long: `Compute the fewest machines offline, with proofs.

The witness is a list of intervals into which the jobs force more work than one machine
fewer can do (Theorem 18). The schedule shows that the optimum suffices.

Without preemption the problem is NP-hard. The answer is then a bracket that tightens
until it closes, until --time-limit, or until Ctrl-C.`,
		Example: `  machmin opt jobs.csv --schedule best.csv
  machmin opt jobs.csv --non-preemptive --time-limit 30s
  machmin opt log.swf.gz --deadline observed --json`,
		Args: takes("JOBS"),
		RunE: func(command *cobra.Command, args []string) error {
			if flags.timeLimit <= 0 {
				return usagef("--time-limit is %v; expected a positive duration such as 10s", flags.timeLimit)
			}
			return app.opt(command.Context(), args[0], flags)
		},
	}
	set := command.Flags()
	set.BoolVar(&flags.nonPreemptive, "non-preemptive", false, "run every job in one piece")
	set.DurationVar(&flags.timeLimit, "time-limit", 10*time.Second, "how long to tighten the non-preemptive bracket")
	set.Var(&flags.schedule, "schedule", "write a schedule on that many machines to `FILE`, as CSV; - is standard output")
	set.BoolVar(&flags.json, "json", false, "print one JSON object")
	flags.gantt.addFlag(command)
	addInputFlags(command, &flags.input)
	addByFlag(command, &flags.by, "schedule", "gantt")
	return command
}

type optResult struct {
	Jobs         int64 `json:"jobs"`
	Preemptive   bool  `json:"preemptive"`
	Optimum      *int  `json:"optimum"`
	OptimumLower int   `json:"optimum_lower"`
	OptimumUpper int   `json:"optimum_upper"`
	// WitnessProves is the preemptive optimum, which may be below a non-preemptive bracket.
	WitnessProves int                  `json:"witness_proves"`
	Witness       [][2]json.RawMessage `json:"witness"`
	Stopped       optimum.StopReason   `json:"stopped"`
	inputFacts
}

func (a *app) opt(ctx context.Context, path string, flags optFlags) error {
	flags.input.Unsplit = true
	return a.answerEach(ctx, question{path, flags.input, flags.by, textOrJSON(flags.json)}, func(a *app, file *jobfile.File) error {
		return a.optOf(ctx, path, file, flags)
	})
}

func (a *app) optOf(ctx context.Context, path string, file *jobfile.File, flags optFlags) (err error) {
	if flag := flags.needsSplit(); flag != "" {
		if file, err = file.Split(); err != nil {
			return usagef("%s: %s needs one job for each processor or copy, but %w; without it, opt gives the preemptive optimum", inputName(path), flag, err)
		}
	}
	best, err := flags.solve(ctx, file)
	if err != nil {
		return fmt.Errorf("%s: %w", inputName(path), err)
	}
	if err := a.writeSchedule(flags.schedule, file, best.Schedule); err != nil {
		return err
	}
	// Ctrl-C has ended the search; what it found is still written.
	if err := flags.gantt.write(context.WithoutCancel(ctx), path, file, pictureOfOptimum(best, flags.nonPreemptive)); err != nil {
		return err
	}
	if err := a.printOpt(file, best, flags); err != nil {
		return err
	}
	if best.Stopped == optimum.Interrupted {
		return errors.New("interrupted; the bracket is the best so far")
	}
	return nil
}

// needsSplit names a flag that cannot do with rows and their counts, if one is given.
func (f optFlags) needsSplit() string {
	switch {
	case f.nonPreemptive:
		return "--non-preemptive"
	case f.schedule != "":
		return "--schedule"
	case f.gantt.output != "":
		return "--gantt"
	}
	return ""
}

// solve gives the preemptive optimum as a closed bracket.
func (f optFlags) solve(ctx context.Context, file *jobfile.File) (*optimum.Bracket, error) {
	if f.nonPreemptive {
		ctx, cancel := context.WithTimeout(ctx, f.timeLimit)
		defer cancel()
		return optimum.NonPreemptive(ctx, file.Jobs, optimum.Budget{})
	}
	solution, err := preemptiveOptimum(ctx, file)
	if err != nil {
		return nil, cmp.Or(context.Cause(ctx), err)
	}
	m := solution.Machines
	best := &optimum.Bracket{Lower: m, Upper: m, Preemptive: m, Witness: solution.Witness, Stopped: optimum.Solved}
	if f.needsSplit() != "" {
		best.Schedule, err = solution.Schedule()
	}
	return best, err
}

func preemptiveOptimum(ctx context.Context, file *jobfile.File) (*optimum.Solution, error) {
	if copies := file.Copies(); copies != nil {
		return optimum.PreemptiveCounted(ctx, file.Jobs, copies)
	}
	return optimum.Preemptive(ctx, file.Jobs)
}

// splitFacts are the facts of a file whose rows count as their pieces, whether or not it is split.
func splitFacts(file *jobfile.File) inputFacts {
	facts := factsOf(file)
	facts.Notes = file.SplitNotes()
	return facts
}

func (a *app) printOpt(file *jobfile.File, best *optimum.Bracket, flags optFlags) error {
	if flags.json {
		result := optResult{
			Jobs: file.Pieces(), Preemptive: !flags.nonPreemptive, OptimumLower: best.Lower, OptimumUpper: best.Upper,
			WitnessProves: best.Preemptive, Witness: witnessJSON(file, best.Witness), Stopped: best.Stopped, inputFacts: splitFacts(file),
		}
		if best.Exact() {
			result.Optimum = &best.Lower
		}
		return printJSON(a.stdout, result)
	}
	printReading(a.stdout, splitFacts(file))
	printField(a.stdout, "jobs", "%d", file.Pieces())
	printField(a.stdout, "optimum", "%s", experiments.FormatBracket(best.Lower, best.Upper))
	if !best.Exact() {
		printField(a.stdout, "stopped", "%s", best.Stopped)
	}
	if len(best.Witness) > 0 {
		printField(a.stdout, "witness", "%s (proves at least %d)", formatWitness(file, best.Witness), best.Preemptive)
	}
	printFacts(a.stdout, splitFacts(file))
	return nil
}

func witnessJSON(file *jobfile.File, witness []sim.Interval) [][2]json.RawMessage {
	pairs := make([][2]json.RawMessage, len(witness))
	for i, interval := range witness {
		pairs[i] = [2]json.RawMessage{file.JSONTime(interval.Start), file.JSONTime(interval.End)}
	}
	return pairs
}

func formatWitness(file *jobfile.File, witness []sim.Interval) string {
	const shown = 5
	var parts []string
	for _, interval := range witness[:min(len(witness), shown)] {
		parts = append(parts, fmt.Sprintf("[%s, %s)", file.FormatTime(interval.Start), file.FormatTime(interval.End)))
	}
	if len(witness) > shown {
		parts = append(parts, fmt.Sprintf("and %d more, which --json lists", len(witness)-shown))
	}
	return strings.Join(parts, " ")
}
