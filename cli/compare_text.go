package cli

import (
	"fmt"
	"io"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/compare"
	"github.com/machmin/machmin/internal/prose"
	"github.com/machmin/machmin/script"
	"github.com/machmin/machmin/sim"
)

func (r *compareResult) printText(w io.Writer) {
	say(w, "The optimum is %s, if all jobs are known in advance and may be paused.", prose.Count(r.Optimum, "machine"))
	for _, best := range r.bestRows() {
		say(w, "%s: %s, on %s.", best.label, best.Choice, prose.Count(best.machines, "machine"))
	}
	if r.NoPolicies != "" {
		say(w, "No policy was run: %s. --from and --until choose a shorter period.", r.NoPolicies)
	}
	r.printCaveats(w)
	fmt.Fprintln(w)
	r.printJobs(w)
	r.printWitness(w)
	if r.matter {
		say(w, "It takes %d %s", r.WindowsPeak, plugsMean)
	}
	if r.Jobs > 0 && len(r.shown) > 0 {
		r.printRows(w, "Sized in hindsight, by the machines needed:", false)
		r.printRows(w, "Sizing themselves as the jobs come, by the machines opened:", true)
		fmt.Fprintln(w)
		r.printLegend(w)
	}
	r.printWhatIsNotShown(w)
}

type bestRow struct {
	compare.Row
	label    string
	machines int
}

func (r *compareResult) bestRows() (rows []bestRow) {
	if r.Jobs == 0 {
		return nil
	}
	add := func(label string, wanted func(compare.Row) bool) {
		for _, row := range r.found.Rows {
			if row.Figures.Missed == 0 && wanted(row) && !r.found.Outdone(row) {
				rows = append(rows, bestRow{row, label, row.Machines()})
				return
			}
		}
	}
	add("Best rule for a fixed number of machines", func(row compare.Row) bool { return row.Choice.IsRule() })
	add("Best that is told nothing", isToldNothing)
	if row, ok := r.found.BestGuaranteed(); ok {
		rows = append(rows, bestRow{row, "Best that is told nothing and has a guarantee", row.Figures.Opened})
	}
	// A policy that is told the optimum opens far more than it needed, so it is not recommended.
	add("Best that never pauses a job", func(row compare.Row) bool { return row.Choice.Entry().NonPreemptive && !row.Choice.IsTold() })
	return rows
}

func (r *compareResult) printJobs(w io.Writer) {
	if r.Jobs == 0 {
		say(w, "There are no jobs.")
		return
	}
	first, last := sim.MaxTime, int64(0)
	for _, job := range r.file.Jobs {
		first, last = min(first, job.Release), max(last, job.Deadline)
	}
	say(w, "%s, from %s to %s. %s.", prose.Count(int(r.Jobs), "job"), r.file.Date(first), r.file.Date(last), describeClasses(r.Classes))
}

func describeClasses(classes []sim.Class) string {
	meanings := map[sim.Class]string{
		sim.Loose:          "each needs at most half of its window",
		sim.Agreeable:      "none that is released later is due earlier",
		sim.CommonDeadline: "all are due at the same time",
		sim.EqualP:         "all take equally long",
		sim.Unit:           "each takes one tick",
	}
	var parts []string
	for _, class := range classes {
		if class != sim.General {
			parts = append(parts, fmt.Sprintf("%s (%s)", class, meanings[class]))
		}
	}
	if parts == nil {
		return "Class: general"
	}
	return "Classes: " + strings.Join(append(parts, "general"), ", ")
}

func (r *compareResult) printWitness(w io.Writer) {
	const shown = 3
	witness := r.found.Witness
	if r.Optimum <= 1 {
		return
	}
	periods := prose.Either(len(witness.Intervals) == 1, "this period", fmt.Sprintf("these %d periods", len(witness.Intervals)))
	say(w, "With %d, some job is late: %s must keep %s machines busy throughout %s:",
		r.Optimum-1, prose.Count(witness.Jobs, "job"), formatLoad(witness.Load), periods)
	for i, interval := range witness.Intervals[:min(len(witness.Intervals), shown)] {
		more := len(witness.Intervals) - shown
		say(w, "  %s to %s (%s)%s", r.file.Date(interval.Start), r.file.Date(interval.End),
			r.file.FormatDuration(interval.End-interval.Start),
			prose.If(i == shown-1 && more > 0, fmt.Sprintf(", and %d more, which --json lists", more)))
	}
}

// formatLoad gives two decimals, unless they would round a load down to a number of machines that is too few.
func formatLoad(load *big.Rat) string {
	text := strings.TrimSuffix(strings.TrimRight(load.FloatString(2), "0"), ".")
	if whole, ok := new(big.Rat).SetString(text); ok && whole.IsInt() && whole.Cmp(load) < 0 {
		return "just over " + text
	}
	return text
}

func isToldNothing(row compare.Row) bool { return !row.Choice.IsRule() && !row.Choice.IsTold() }

// printRows writes one of the two tables. A policy that is told nothing needs what it opens, so its table has fewer columns.
func (r *compareResult) printRows(w io.Writer, heading string, toldNothing bool) {
	var table [][]string
	add := func(policy, needed, opened, peak, pauses, neededRatio, openedRatio, guarantee, told string) {
		if toldNothing {
			table = append(table, []string{policy, opened, peak, pauses, openedRatio, guarantee})
		} else {
			table = append(table, []string{policy, needed, opened, peak, pauses, neededRatio, openedRatio, guarantee, told})
		}
	}
	add("policy", "needed", "opened", "peak", "pauses", "needed/opt", "opened/opt", "guarantee", "is told")
	for _, row := range r.found.Rows {
		if isToldNothing(row) != toldNothing || !hasRow(r.shown, row) {
			continue
		}
		f := row.Figures
		overOptimum := func(ratio *float64) string {
			if ratio == nil {
				return "-"
			}
			return fmt.Sprintf("%.2f", *ratio) + prose.If(row.Choice.Entry().NonPreemptive, "*")
		}
		needed, neededRatio := "-", "-"
		if f.Needed != nil {
			needed, neededRatio = strconv.Itoa(*f.Needed)+prose.If(f.NeededBisected, "~"), overOptimum(f.Ratio)
		}
		add(f.Policy, needed, strconv.Itoa(f.Opened), strconv.Itoa(f.Peak), f.Preemptions.String(), neededRatio,
			prose.Either(f.Missed > 0, fmt.Sprintf("%d missed", f.Missed), overOptimum(f.OpenedRatio)),
			overOptimum(f.Bound)+prose.If(f.BoundConstant != 0, fmt.Sprintf("+%d/opt", f.BoundConstant))+
				prose.If(f.Verdict == experiments.Violated, " violated"),
			prose.Either(row.Choice.IsRule(), "machines", "optimum"))
	}
	if len(table) > 1 {
		fmt.Fprintf(w, "\n%s\n", heading)
		printTable(w, table)
	}
}

func (r *compareResult) printLegend(w io.Writer) {
	say(w, "needed: the fewest machines on which it misses none of these jobs. opened: those it reserves.")
	say(w, "peak: the most at work at once. opt: the optimum. guarantee: the proved limit on opened/opt.")
	if at := slices.IndexFunc(r.shown, func(row compare.Row) bool { return row.Choice.Entry().NonPreemptive }); at >= 0 {
		const start = "* Never pauses a job, so it is measured against the optimum without pauses, which is"
		if lower, upper := *r.shown[at].Figures.OptimumLower, *r.shown[at].Figures.OptimumUpper; lower == upper {
			say(w, start+" %d.", lower)
		} else {
			say(w, start+" from %d to %d. Its ratios divide by %[1]d, and so may be too high.", lower, upper)
		}
	}
	if slices.ContainsFunc(r.shown, func(row compare.Row) bool { return row.Figures.NeededBisected }) {
		say(w, "~ Found by bisection: that many suffice, and fewer might.")
	}
	for _, row := range r.shown {
		if row.Choice.Entry().Randomized {
			say(w, `%s is randomized, and its row is one draw, that of "machmin run --seed 1".`, row.Choice)
		}
		if script.IsClaim(row.Choice.Entry().Formula) {
			say(w, "The guarantee of %s is only claimed, not proved.", row.Choice)
		}
	}
}

// printWhatIsNotShown also says which flag or command has it.
func (r *compareResult) printWhatIsNotShown(w io.Writer) {
	var cut []string
	if rows := len(r.found.Rows) - len(r.shown); rows > 0 && r.Jobs > 0 {
		cut = append(cut, prose.Count(rows, "more row"))
	}
	if r.cutNotes > 0 {
		cut = append(cut, prose.Count(r.cutNotes, "more note")+" on the input")
	}
	var notes prose.Notes
	notes.AddIf(cut != nil, "--all shows %s.", prose.List(cut, "and"))
	notes.AddIf(len(r.LeftOut) > 0, "Policies for other classes of jobs (%d) run only with --policy.", len(r.LeftOut))
	if notes != nil {
		say(w, "%s", strings.Join(notes, " "))
	}
	if r.SizeCommand != "" {
		say(w, "For jobs that hold all their processors at once and are never paused, as on a real cluster, run:\n  %s", r.SizeCommand)
	}
}
