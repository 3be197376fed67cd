package render

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/machmin/machmin/experiments/internal/table1"
	"github.com/machmin/machmin/internal/prose"
)

// BestText gives each cell a heading and three lines: its defaults, and its best settings. The notes follow, not wrapped.
func BestText(t *table1.Best) string {
	var text strings.Builder
	text.WriteString("Machines opened, over the optimum: the best parameters beside the defaults\n\n")
	for _, r := range t.Rows {
		fmt.Fprintf(&text, "%s (%s, %s, m %s)\n", r.Policy, r.Class,
			prose.Either(r.Preemptive, "preemptive", "non-preemptive"), prose.Either(r.OptimumKnown, "known", "unknown"))
		scope := prose.Count(r.Settings, "setting") + " on " + prose.Count(r.Instances, "instance") +
			prose.If(r.Averaged < r.Instances, fmt.Sprintf(", %d in the mean", r.Averaged))
		line := func(label string, s table1.Setting, otherwise string) []string {
			_, parameters, _ := strings.Cut(s.Policy, ":")
			return []string{
				"  " + label, ratioText(s.Mean, s.Inexact), ratioText(s.Worst, s.Inexact),
				ratioText(s.Bound, false) + constantOverM(s.BoundConstant),
				prose.Either(s.Policy == "", otherwise, cmp.Or(parameters, "the defaults")),
			}
		}
		text.WriteString(aligned([][]string{
			{"", "mean", "worst", "bound", scope},
			line("defaults", r.Default, prose.Either(r.Instances > 0, "not in this sweep", absent)),
			line("least mean", r.ByMean, absent), line("least worst", r.ByWorst, absent),
		}) + "\n")
	}
	var lines prose.Notes
	lines.AddIf(len(t.Rows) > 0, "The best are picked on these very instances, and may do worse on others. Only a bound is proved.")
	return text.String() + strings.Join(append(lines, t.Notes...), "\n") + "\n"
}
