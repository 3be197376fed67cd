package render

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/internal/table1"
	"github.com/machmin/machmin/internal/prose"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
)

const screenColumns = 100

// A classGrid has the shape of the paper's Table 1: a row for each class, and four cells in it.
type classGrid map[sim.Class]*[4]string

func (g classGrid) set(class sim.Class, preemptive, optimumKnown bool, text string) {
	if g[class] == nil {
		g[class] = &[4]string{absent, absent, absent, absent}
	}
	column := 0
	if !preemptive {
		column += 2
	}
	if !optimumKnown {
		column++
	}
	g[class][column] = text
}

// text closes up the slashes if the grid is too wide with their spaces.
func (g classGrid) text(title string) string {
	layOut := func(slash string) string {
		rows := [][]string{{"", "preemptive", "", "non-preemptive", ""}, {"", "m known", "m unknown", "m known", "m unknown"}}
		for _, class := range sim.Classes() {
			if cells := g[class]; cells != nil {
				row := []string{string(class)}
				for _, cell := range cells {
					row = append(row, strings.ReplaceAll(cell, " / ", slash))
				}
				rows = append(rows, row)
			}
		}
		return aligned(rows)
	}
	text := layOut(" / ")
	if slices.ContainsFunc(strings.Split(text, "\n"), func(line string) bool { return utf8.RuneCountInString(line) > screenColumns }) {
		text = layOut("/")
	}
	return title + "\n" + text + "\n"
}

// Table1Screen gives the classes that the sweep has in the paper's shape: what the paper's policies opened,
// what our best ones opened if they ran, and the best bounds. A legend and the notes follow, not wrapped.
func Table1Screen(t *table1.Table) string {
	papers, ours, bounds := classGrid{}, classGrid{}, classGrid{}
	standings, shown := policies.Standings(), []table1.Row{}
	for _, r := range t.Rows {
		if r.Instances > 0 {
			papers.set(r.Class, r.Preemptive, r.OptimumKnown, measuredCell(r, r.PaperUpper))
			shown = append(shown, r)
		}
	}
	superseded := false
	for _, c := range t.Beyond.Rows {
		r := c.Ours
		if isBest := slices.ContainsFunc(standings, func(s policies.Standing) bool {
			return s.Class == r.Class && s.Preemptive == r.Preemptive && s.OptimumKnown == r.OptimumKnown && s.Best == r.Policy
		}); r.Instances > 0 && isBest {
			ours.set(r.Class, r.Preemptive, r.OptimumKnown, measuredCell(r, c.Cell.OurUpper+constantMark(c.Cell.OurConstant)))
			shown = append(shown, r)
		} else if r.Instances > 0 {
			superseded = true
		}
	}
	for _, s := range standings {
		if papers[s.Class] != nil || ours[s.Class] != nil {
			bounds.set(s.Class, s.Preemptive, s.OptimumKnown, standingCell(s))
		}
	}

	var grids string
	if len(papers) > 0 {
		grids += papers.text("Machines opened, over the optimum: mean / worst / the paper's bound")
	}
	if len(ours) > 0 {
		grids += ours.text("Machines opened by our best policies, over the optimum: mean / worst / our bound")
	}
	var lines prose.Notes
	if len(bounds) > 0 {
		grids += bounds.text("What is proved of that ratio: best lower bound to best upper bound (the paper's upper bound)")
		lines = screenLegend(shown, standings, grids)
	}
	lines.AddIf(superseded, "Policies of ours that a better one supersedes are in the long listing alone.")
	lines = append(lines, t.AllNotes...)
	lines.AddIf(t.Violated == 0 && t.Holding > 0, "Every bound held, in the %s that had one.", prose.Count(t.Holding, "run"))
	lines.AddIf(t.Violated == 0 && t.Holding == 0, "No run had a proved bound to keep.")
	return grids + strings.Join(lines, "\n") + "\n"
}

func screenLegend(shown []table1.Row, standings []policies.Standing, grids string) (lines prose.Notes) {
	lines.AddIf(strings.Contains(grids, "*"), "* These bounds are ours, and not peer-reviewed.")
	constant := slices.Max(prose.Map(standings, func(s policies.Standing) int { return s.UpperConstant }))
	lines.AddIf(strings.Contains(grids, "‡"), "‡ Plus %d machines: the ratio stays below the bound + %[1]d/m.", constant)
	lines.AddIf(strings.Contains(grids, "log"),
		"Logarithms are up to a constant factor, for n jobs; P is the longest job over the shortest.")
	lines.AddIf(slices.ContainsFunc(shown, table1.Row.SizedInHindsight),
		"needed: the paper has no policy here, so edf-np is sized in hindsight, as no online policy can be.")
	byRandom := func(a, b table1.Row) int { return a.RandomInstances - b.RandomInstances }
	fewest, most := slices.MinFunc(shown, byRandom).RandomInstances, slices.MaxFunc(shown, byRandom).RandomInstances
	lines.AddIf(most == 0, "There is no mean, as that is over random instances. The worst is over hard ones and files too.")
	lines.AddIf(most > 0, "A mean is over %s%s; the worst is over all, hard ones and files included.",
		prose.If(fewest < most, fmt.Sprint(fewest, " to ")), prose.Count(most, "random instance"))
	return lines
}

func measuredCell(r table1.Row, upper string) string {
	if r.SizedInHindsight() {
		return fmt.Sprintf("needed %s%s / %s",
			shortRatio(r.NeededMean(), r.RandomInexact > 0), prose.If(r.Unmatched, "†"), shortRatio(r.Worst, r.WorstInexact))
	}
	return fmt.Sprintf("%s%s / %s / %s%s", shortRatio(r.OpenedMean, r.RandomInexact > 0), prose.If(r.Unmatched, "†"),
		shortRatio(r.OpenedWorst, r.OpenedWorstInexact), shortBound(upper), prose.If(r.Verdict == experiments.Violated, " violated"))
}

func standingCell(s policies.Standing) string {
	ourLower, ourUpper := s.LowerBy != "", s.Best != s.Policy
	if s.Closed {
		return fmt.Sprintf("closed at %s%s (%s)", s.Upper, prose.If(ourLower || ourUpper, "*"), shortBound(s.PaperUpper))
	}
	upper := shortBound(s.Upper) + constantMark(s.UpperConstant)
	return fmt.Sprintf("%s%s to %s%s (%s)", s.Lower, prose.If(ourLower, "*"), upper, prose.If(ourUpper, "*"), shortBound(s.PaperUpper))
}

func constantMark(machines int) string { return prose.If(machines != 0, "‡") }

func shortBound(bound string) string {
	return cmp.Or(map[string]string{"": "none", "O(log n)": "log n", "O(log(p_max/p_min))": "log P"}[bound], bound)
}

// shortRatio is ratioText with three significant digits, or with all before the point.
func shortRatio(ratio *float64, inexact bool) string {
	if ratio == nil {
		return absent
	}
	places := 2
	for limit := 9.995; places > 0 && *ratio >= limit; limit *= 10 {
		places--
	}
	return prose.If(inexact, "≤") + strconv.FormatFloat(*ratio, 'f', places, 64)
}
