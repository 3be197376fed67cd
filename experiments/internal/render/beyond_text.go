package render

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/machmin/machmin/experiments/internal/figure"
	"github.com/machmin/machmin/experiments/internal/table1"
	"github.com/machmin/machmin/internal/prose"
)

const beyondLegend = `Each figure is a number of machines over the optimum m. Our bounds are this project's own, and not peer-reviewed.

- The bounds are about opened, which is all that a policy reserved, used or not.
- A bound with + 2/m allows two more machines at any optimum. Where a cell has several rows, the last has the best ratio.
- Worst opened is the most that any instance forced on our policy, hard ones included, with that instance's optimum.
  It can pass a bound that holds, as each pool rounds up to whole machines: ⌈e⌉ = 3 at m = 1.
  A bound that grows with the instance stands beside it, as a number for that instance.
- Worst needed is the same for the fewest machines on which its pools miss nothing. A policy that sizes them online has none.
- The two means are over the same random instances. A loose instance is a general one too, and counts in both classes.
- Where the paper has no bound it has no policy either, and edf-np or earlyfit stands in. Sized in hindsight means
  run on the fewest machines on which it misses nothing, which no online policy can know. Its mean is marked needed.
- In a preemptive cell m is the preemptive optimum, also for a policy that never preempts. run calls it preemptive_optimum.
- The verdict is that of our policy, on all its instances.
`

// constantOverM gives what a bound's constant term adds to the ratio, or "" if that is 0.
func constantOverM(machines int) string {
	return prose.If(machines != 0, fmt.Sprintf(" + %d/m", machines))
}

// beyondTable can add to each worst ratio its workload, and a link to its jobs.
func beyondTable(t *table1.Beyond, withSources bool) *figure.Table {
	table := &figure.Table{Legend: beyondLegend, Notes: t.Notes, Columns: slices.Concat(
		figure.Words("Class", "Preemptive", "Optimum", "Paper's\npolicy", "Our\npolicy"),
		figure.Numbers("Paper's\nbound", "Our\nbound", "Worst\nopened", "Worst\nneeded"),
		figure.Numbers("Random", "Mean opened,\npaper's", "Mean opened,\nours", "Instances"),
		figure.Words("Verdict"),
	)}
	link := func(text string, f table1.Forced) figure.Entry {
		return figure.Entry{Text: text + prose.If(withSources, ", by "+f.Workload), Link: f.Instance}
	}
	worst := func(f table1.Forced, upper string) figure.Entry {
		switch {
		case f.Run == nil:
			return figure.Entry{Text: absent}
		case f.Ratio == nil:
			return link("missed", f)
		}
		text := ratioText(f.Ratio, f.Optimum == nil)
		if f.Optimum != nil {
			text += fmt.Sprintf(" at m = %d", *f.Optimum)
		}
		if strings.HasPrefix(upper, "O(") {
			text += fmt.Sprintf(" (bound %s)", ratioText(f.Bound, false))
		}
		return link(text, f)
	}
	mean := func(r table1.Row) string {
		if r.SizedInHindsight() && r.NeededMean() != nil {
			return "needed " + ratioText(r.NeededMean(), r.RandomInexact > 0)
		}
		return ratioText(r.OpenedMean, r.RandomInexact > 0)
	}
	for _, r := range t.Rows {
		upper := r.Cell.OurUpper + constantOverM(r.Cell.OurConstant)
		papers := r.Paper.Policy + prose.If(r.Hindsight, ", sized in hindsight")
		table.Rows = append(table.Rows, slices.Concat(
			figure.Texts(append(cellTexts(r.Ours), papers, r.Ours.Policy, cmp.Or(r.Paper.PaperUpper, "none"), upper)...),
			[]figure.Entry{worst(r.Opened, upper), worst(r.Needed, upper)},
			figure.Texts(randomText(r.Ours), mean(r.Paper), mean(r.Ours), strconv.Itoa(r.Ours.Instances), verdictText(r.Ours)),
		))
	}
	return table
}

// BeyondText lays the second table out for a terminal.
func BeyondText(t *table1.Beyond) string { return "Beyond Table 1\n\n" + Text(beyondTable(t, false)) }

// BeyondMarkdown gives beyond.md.
func BeyondMarkdown(t *table1.Beyond) string {
	table := beyondTable(t, true)
	table.Legend += "- A worst figure links to its jobs. The commands in beyond.csv give that figure on them.\n"
	return "# Beyond Table 1: our policies beside the paper's\n\n" + Markdown(table)
}
