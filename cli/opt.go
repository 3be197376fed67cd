package cli

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/optimum"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/workloads/jobfile"
)

type optFlags struct {
	question
	nonPreemptive bool
	timeLimit     time.Duration
	schedule      output
	gantt         ganttFile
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
			flags.path = args[0]
			return app.answerEach(command.Context(), flags.question, flags.answer)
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
	inGroup
	Jobs         int64 `json:"jobs"`
	Preemptive   bool  `json:"preemptive"`
	Optimum      *int  `json:"optimum"`
	OptimumLower int   `json:"optimum_lower"`
	OptimumUpper int   `json:"optimum_upper"`
	// WitnessProves is the preemptive optimum, which may be below a non-preemptive bracket.
	WitnessProves int                  `json:"witness_proves"`
	Witness       [][2]json.RawMessage `json:"witness"`
	Stopped       optimum.StopReason   `json:"stopped"`
	plugs
	inputFacts

	witnessText string
}

func (r *optResult) printText(w io.Writer) {
	printField(w, "jobs", "%d", r.Jobs)
	printField(w, "optimum", "%s", experiments.FormatBracket(r.OptimumLower, r.OptimumUpper))
	if r.Optimum == nil {
		printField(w, "stopped", "%s", r.Stopped)
	}
	if len(r.Witness) > 0 {
		printField(w, "witness", "%s (proves at least %d)", r.witnessText, r.WitnessProves)
	}
	if r.matter {
		printField(w, "windows_peak", "%d %s", r.WindowsPeak, plugsMean)
		printField(w, "", "%s", powerMeans)
	}
	r.printCaveats(w)
}

func (f optFlags) answer(ctx context.Context, a *app, file *jobfile.File) (_ groupAnswer, err error) {
	if flag := f.needsSplit(); flag != "" {
		if file, err = file.Split(); err != nil {
			return nil, usagef("%s: %s needs one job for each processor or copy, but %w; without it, opt gives the preemptive optimum",
				inputName(f.path), flag, err)
		}
	}
	best, err := f.solve(ctx, file)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", inputName(f.path), err)
	}
	if err := a.writeSchedule(f.schedule, file, best.Schedule); err != nil {
		return nil, err
	}
	// After Ctrl-C the best schedule so far is still drawn.
	if err := f.gantt.write(context.WithoutCancel(ctx), f.path, file, pictureOfOptimum(best, f.nonPreemptive)); err != nil {
		return nil, err
	}
	result := &optResult{
		Jobs: file.Pieces(), Preemptive: !f.nonPreemptive, OptimumLower: best.Lower, OptimumUpper: best.Upper,
		WitnessProves: best.Preemptive, Witness: witnessJSON(file, best.Witness), witnessText: formatWitness(file, best.Witness),
		Stopped: best.Stopped, plugs: plugsOf(file, f.json), inputFacts: splitFacts(file),
	}
	if best.Exact() {
		result.Optimum = &best.Lower
	}
	if best.Stopped == optimum.Interrupted {
		return result, errors.New("interrupted; the bracket is the best so far")
	}
	return result, nil
}

// needsSplit names a given flag that needs one job for each processor or copy, if there is one.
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
		best.Schedule, err = solution.ScheduleContext(ctx)
	}
	return best, cmp.Or(context.Cause(ctx), err)
}

func preemptiveOptimum(ctx context.Context, file *jobfile.File) (*optimum.Solution, error) {
	if copies := file.Copies(); copies != nil {
		return optimum.PreemptiveCounted(ctx, file.Jobs, copies)
	}
	return optimum.Preemptive(ctx, file.Jobs)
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
