package versus

import (
	"fmt"
	"slices"
	"strings"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/experiments/internal/view"
	"github.com/machmin/machmin/internal/prose"
)

// word writes the sentence and the notes. Failures come first, so that a shortened quote cannot hide them.
func (f *fold) word(m *results.Manifest) {
	var quote prose.Notes
	for _, side := range f.sides {
		f.sayFailures(&quote, side)
	}
	quote = append(quote, f.finding())
	if f.Pairs > 0 {
		f.sayDifferences(&quote)
	}
	f.Sentence, f.Notes = strings.Join(quote, " "), f.notes(m)
}

func (f *fold) sayFailures(w *prose.Notes, side *Side) {
	met := prose.Count(f.Pairs+f.Unpaired, "instance")
	var faults prose.Notes
	faults.AddIf(side.missedWithout > 0, "missed deadlines on %d", side.missedWithout)
	faults.AddIf(side.Failed > 0, "failed on %d", side.Failed)
	flatters := ""
	if f.Pairs > 0 {
		flatters = ", so the figures that follow leave out its failures and flatter it"
	}
	w.AddIf(faults != nil, "%s %s of the %s that both met, and has no %s there%s.",
		side.Name, strings.Join(faults, " and "), met, f.Measure, flatters)
	undefined := side.Without - side.Failed - side.missedWithout
	w.AddIf(undefined > 0, "%s has no value of %s on %d of the %s that both met.", side.Name, f.Measure, undefined, met)
	w.AddIf(side.Missed > 0,
		"%s missed deadlines on %d of the %d compared and dropped those jobs, so a lower figure need not be a better one.",
		side.Name, side.Missed, f.Pairs)
}

func (f *fold) finding() string {
	if f.Pairs == 0 {
		return fmt.Sprintf("On no instance do both %s and %s have the measure %s.", f.A.Name, f.B.Name, f.Measure)
	}
	scope := "On " + prose.Count(f.Pairs, "instance")
	if f.Unpaired > 0 {
		scope = "On the remaining " + prose.Count(f.Pairs, "instance")
	}
	var conditions []string
	for _, condition := range f.question.Where {
		conditions = append(conditions, condition.String()+f.exceptions(condition))
	}
	if conditions != nil {
		scope += " with " + strings.Join(conditions, " and ")
	}
	label, interval := f.question.Measure.Label, ""
	if len(f.A.Bases) == 1 && slices.Equal(f.A.Bases, f.B.Bases) {
		label = f.A.Bases[0].Label()
	}
	if f.HigherIsBetter {
		label += " (higher is better)"
	}
	if f.Low != nil {
		interval = "95% interval " + f.Difference().IntervalText() + "; "
	}
	meanA, meanB := results.Apart(f.MeanA, f.MeanB)
	return fmt.Sprintf("%s, measured by %s, %s was lower than %s on %d, equal on %d and higher on %d; "+
		"the means were %s and %s, a difference of %s (%ssign test p = %s).",
		scope, label, f.A.Name, f.B.Name, f.Wins, f.Ties, f.Losses, meanA, meanB, f.Difference().MeanText(), interval, f.PText())
}

// exceptions names the sides that a condition passed because they lack its parameter.
func (f *fold) exceptions(condition view.Condition) (text string) {
	lacks := func(c *setting) bool {
		return view.IsOfPolicy(condition.Column) && view.Value(c.cell, condition.Column) == ""
	}
	for _, side := range f.sides {
		text += prose.If(slices.ContainsFunc(side.settings, lacks), " (not for "+side.Name+")")
	}
	return text
}

// sayDifferences says where the two figures do not count the same thing.
func (f *fold) sayDifferences(w *prose.Notes) {
	bases := func(side *Side) string {
		var names []string
		for _, basis := range side.Bases {
			names = append(names, string(basis))
		}
		return strings.Join(names, " or ")
	}
	w.AddIf(!slices.Equal(f.A.Bases, f.B.Bases) || len(f.A.Bases) > 1,
		"The ratios have different bases: that of %s counts the machines %s, and that of %s the machines %s.",
		f.A.Name, bases(&f.A), f.B.Name, bases(&f.B))
	w.AddIf(f.duels > 0, "On %s %s.", f.share(f.duels), results.OwnJobs)
	if !f.question.Measure.PerOptimum {
		return
	}
	for i, side := range f.sides {
		other := f.sides[1-i]
		w.AddIf(side.nonPreemptive > 0, "On %s the ratios divide by different optima: for %s %s, and for %s by the preemptive one.",
			f.share(side.nonPreemptive), side.Name, results.NonPreemptive, other.Name)
		w.AddIf(side.inexact > 0, "On %s the optimum is not proved, so for %s %s.", f.share(side.inexact), side.Name, results.Unproved)
	}
	// For a policy that is not in the catalogue, only the stored optima show that they differ.
	w.AddIf(f.optimaDiffer > 0 && f.A.nonPreemptive+f.B.nonPreemptive == 0,
		"On %s the ratios divide by different optima.", f.share(f.optimaDiffer))
}

func (f *fold) share(pairs int) string {
	if pairs == f.Pairs {
		return "all of them"
	}
	return fmt.Sprint(pairs, " of them")
}

func (f *fold) notes(m *results.Manifest) []string {
	w := prose.Notes(f.Notes)
	usesNeeded := func(side *Side) bool {
		return f.Measure == "needed" || slices.Contains(side.Bases, experiments.BasisNeeded)
	}
	w.AddIf(f.onGivenMachines,
		"A run on given machines has no ratio; --measure missed compares such runs, and so does on_time for whole jobs.")
	w.AddIf(f.Pairs > 0 && !slices.Equal(f.A.Bases, f.B.Bases), "--measure opened_ratio or peak_ratio counts the same for both.")
	for i, side := range f.sides {
		other := f.sides[1-i]
		w.AddIf(side.Alone > 0,
			"%s also met %s that %s did not; they are left out.", side.Name, prose.Count(side.Alone, "instance"), other.Name)
		w.AddIf(len(side.Policies) > 1, "%s stands for %d policies, each on instances of its own.", side.Name, len(side.Policies))
		w.AddIf(side.averaged,
			"Where %s ran with several seeds on one instance, its figure is their mean, and a command replays just one of them.", side.Name)
		say := func(caveat results.Caveat, matters bool, pairs int) {
			w.AddIf(matters && pairs > 0, "For %s on %d of the pairs, %s.", side.Name, pairs, caveat)
		}
		say(results.OutsideClass, true, side.outside)
		say(results.Bisected, usesNeeded(side), side.bisected)
		say(results.Flattered, true, side.flattered)
		say(results.Hindsight, !usesNeeded(side), side.isRule)
		if cell := side.settings[0].cell; len(side.Policies) == 1 && cell.Counts() == nil {
			count := f.settings.countOfKind(cell.PolicyKind())
			w.AddIf(count > 2 || count == 2 && other.settings[0].kind() != side.settings[0].kind(),
				"%s is one of %d settings of its policy in this sweep; if it was picked for doing best, p is too small.", side.Name, count)
		}
	}
	w.AddIf(f.fixed > 0,
		"%d of the pairs are not random instances, so the interval and p describe this set of instances, and no population.", f.fixed)
	w.AddIf(f.shared > 0, "Several workloads have the same %s; each counts once in all.", prose.Count(f.shared, "instance"))
	return append(w, m.Gaps(f.read)...)
}
