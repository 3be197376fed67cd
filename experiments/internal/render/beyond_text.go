package render

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/machmin/machmin/experiments/internal/table1"
	"github.com/machmin/machmin/internal/prose"
)

const beyondLegend = `Each figure is a number of machines over the optimum m. Our bounds are this project's own, and not peer-reviewed.

- The bounds are about opened, which is all that a policy reserved, used or not.
- Worst opened is the most that any instance forced on our policy, hard ones included, with that instance's optimum.
  It can pass a bound that holds, as each pool rounds up to whole machines: ⌈e⌉ = 3 at m = 1.
  A bound that grows with the instance stands beside it, as a number for that instance.
- Worst needed is the same for the fewest machines on which its pools miss nothing. A policy that sizes them online has none.
- The two means are over the same random instances. A loose instance is a general one too, and counts in both classes.
- Where the paper has no bound it has no policy either, and edf-np or earlyfit stands in. Sized in hindsight means
  run on the fewest machines on which it misses nothing, which no online policy can know. Its mean is marked needed.
- The verdict is that of our policy, on all its instances.
`

// beyondTable shows a worst ratio with link, which may add its source.
func beyondTable(t *table1.Beyond, link func(text string, worst table1.Forced) string) textTable {
	table := textTable{
		upper: []string{"", "", "", "Paper's", "Our", "Paper's", "Our", "Worst", "Worst", "", "Mean opened,", "Mean opened,", "", ""},
		lower: []string{
			"Class", "Preemptive", "Optimum", "policy", "policy", "bound", "bound",
			"opened", "needed", "Random", "paper's", "ours", "Instances", "Verdict",
		},
		labels: 5, legend: beyondLegend, notes: t.Notes,
	}
	worst := func(f table1.Forced, upper string) string {
		switch {
		case f.Run == nil:
			return absent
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
		table.rows = append(table.rows, append(cellTexts(r.Ours),
			r.Paper.Policy+prose.If(r.Hindsight, ", sized in hindsight"), r.Ours.Policy, cmp.Or(r.Paper.PaperUpper, "none"), r.OurUpper,
			worst(r.Opened, r.OurUpper), worst(r.Needed, r.OurUpper),
			randomText(r.Ours), mean(r.Paper), mean(r.Ours), strconv.Itoa(r.Ours.Instances), verdictText(r.Ours),
		))
	}
	return table
}

// BeyondText lays the second table out for a terminal.
func BeyondText(t *table1.Beyond) string {
	return "Beyond Table 1\n\n" + beyondTable(t, func(text string, _ table1.Forced) string { return text }).text()
}

// BeyondMarkdown gives beyond.md.
func BeyondMarkdown(t *table1.Beyond) string {
	table := beyondTable(t, func(text string, f table1.Forced) string {
		return text + ", by " + sourceLink(f.Workload, f.Instance)
	})
	table.legend += "- A worst figure links to its jobs. The commands in beyond.csv give that figure on them.\n"
	return table.markdown("Beyond Table 1: our policies beside the paper's", 1)
}
