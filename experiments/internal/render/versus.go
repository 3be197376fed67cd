package render

import (
	"fmt"
	"slices"
	"strings"

	"github.com/machmin/machmin/experiments/internal/figure"
	"github.com/machmin/machmin/experiments/internal/render/canvas"
	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/experiments/internal/versus"
	"github.com/machmin/machmin/internal/prose"
)

// VersusText lays a comparison out for a terminal. Its sentence is one line, to be copied.
func VersusText(c *versus.Comparison) string {
	var text strings.Builder
	line := func(format string, args ...any) { fmt.Fprintln(&text, canvas.Printable(fmt.Sprintf(format, args...))) }
	line("%s", c.Sentence)
	line("")
	for i, side := range []versus.Side{c.A, c.B} {
		specs := strings.Join(side.Policies, "; ")
		line("%c is %s%s", 'A'+i, side.Name, prose.If(specs != side.Name, ": "+specs))
	}
	line("")
	text.WriteString(Text(tallies(c)))
	for _, side := range []versus.Side{c.A, c.B} {
		if worst := side.Worst; worst != nil {
			line("")
			a, b := results.Apart(worst.A, worst.B)
			line("%s loses worst on %s, with A %s and B %s:", side.Name, worst.Instance, a, b)
			fmt.Fprintf(&text, "  %s\n", worst.Command)
		} else if c.Pairs > 0 {
			line("")
			line("%s loses none of the pairs%s%s.", side.Name,
				prose.If(side.Missed > 0, fmt.Sprintf(", but dropped jobs in %d", side.Missed)),
				prose.If(side.Without > 0, fmt.Sprintf("; on %d other instances it has no value of %s", side.Without, c.Measure)))
		}
	}
	const mostShown = 10
	if c.Unpaired > 0 {
		line("")
		line("Runs without %s, whose instances are left out: %d of A and %d of B.", c.Measure, c.A.Without, c.B.Without)
		for i, run := range c.Without[:min(len(c.Without), mostShown)] {
			line("  %s on %s: %s", run.Policy, run.Instance, run.Reason)
			if i == 0 {
				fmt.Fprintf(&text, "    %s\n", run.Command)
			}
		}
	}
	if more := c.A.Without + c.B.Without - mostShown; more > 0 {
		line("  and %d more; --json names up to 100 of each, and runs.csv has all", more)
	}
	for i, note := range c.Notes {
		text.WriteString(prose.If(i == 0, "\n"))
		line("Note: %s", note)
	}
	return text.String()
}

func tallies(c *versus.Comparison) *figure.Table {
	table := &figure.Table{Columns: append(figure.Words("Workload"), figure.Numbers(
		"Pairs", "Left\nout", "A\nlower", "Equal", "A\nhigher", "Mean A", "Mean B", "A − B", "95% interval", "Sign\ntest p")...)}
	row := func(name string, t *versus.Tally) {
		meanA, meanB := results.Apart(t.MeanA, t.MeanB)
		counts := prose.Map([]int{t.Pairs, t.Unpaired, t.Wins, t.Ties, t.Losses}, countEntry)
		table.Rows = append(table.Rows, slices.Concat(figure.Texts(name), counts, figure.Texts(
			meanA, meanB, t.Difference().MeanText(), t.Difference().IntervalText(), prose.Either(t.Pairs == 0, absent, t.PText()))))
	}
	for _, group := range c.Workloads {
		row(group.Workload, &group.Tally)
	}
	if len(c.Workloads) > 1 {
		row("In all", &c.Tally)
	}
	return table
}
