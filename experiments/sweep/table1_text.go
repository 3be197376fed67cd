package sweep

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"unicode"

	"github.com/machmin/machmin/experiments/internal/show"
)

const tableLegend = `Each figure is a ratio of machines to the optimum.

- Lower and Upper are the paper's bounds. Lower holds for every policy, on some instance that may be far larger than ours.
- Forced is the highest ratio of the cell's policy on any instance: random, constructed, played by an adversary or found by search.
- Mean is its mean ratio on the random instances alone.
- A ratio counts the machines that the policy needed, or those that it opened if it sizes its pools online.
`

func tableHeader() []string {
	return []string{"Class", "Preemptive", "Optimum", "Policy", "Lower", "Forced", "Mean", "Upper", "Instances", "Verdict"}
}

func (r Table1Row) texts() []string {
	return []string{
		string(r.Class), show.Either(r.Preemptive, "yes", "no"), show.Either(r.OptimumKnown, "known", "unknown"), r.Policy,
		cmp.Or(r.PaperLower, show.Absent), show.Ratio(r.Worst, r.WorstInexact), show.Ratio(r.RandomMean, r.RandomInexact > 0), cmp.Or(r.PaperUpper, show.Absent),
		strconv.Itoa(r.Instances), string(r.Verdict),
	}
}

// String lays the table out for a terminal.
func (t *Table1) String() string {
	var text strings.Builder
	grid := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	fmt.Fprintln(grid, strings.Join(tableHeader(), "\t"))
	for _, row := range t.Rows {
		fmt.Fprintln(grid, strings.Join(row.texts(), "\t"))
	}
	_ = grid.Flush() // a Builder never fails
	text.WriteString("\nRatios of machines to the optimum. Lower, Upper: the paper's bounds. Forced: the worst\ninstance of all. Mean: over the random instances.\n")
	for _, note := range t.Notes {
		fmt.Fprintln(&text, note)
	}
	return text.String()
}

func (t *Table1) markdown() string {
	var text strings.Builder
	line := func(cells ...string) { fmt.Fprintf(&text, "| %s |\n", strings.Join(cells, " | ")) }
	text.WriteString("# Table 1: the paper's bounds beside the measured ratios\n\n")
	line(append(tableHeader(), "Forced by")...)
	line(slices.Concat(slices.Repeat([]string{"---"}, 4), slices.Repeat([]string{"--:"}, 5), []string{"---", "---"})...)
	for _, row := range t.Rows {
		source := cmp.Or(escapeMarkdown(row.WorstWorkload), show.Absent)
		if row.WorstInstance != "" {
			source = fmt.Sprintf("[%s](%s)", source, row.WorstInstance)
		}
		line(append(row.texts(), source)...)
	}
	text.WriteString("\n" + tableLegend)
	text.WriteString("- Forced by links to the jobs on which `machmin run FILE --policy POLICY` gives that ratio.\n")
	for _, note := range t.Notes {
		fmt.Fprintf(&text, "\n%s\n", note)
	}
	return text.String()
}

// escapeMarkdown keeps a file's name as text in a table's cell.
func escapeMarkdown(text string) string {
	var escaped strings.Builder
	for _, c := range text {
		switch {
		case unicode.IsControl(c):
			escaped.WriteByte(' ')
		case strings.ContainsRune(`<>&|`, c):
			fmt.Fprintf(&escaped, "&#%d;", c)
		case strings.ContainsRune("\\`*_[]~$!", c):
			escaped.WriteString(`\` + string(c))
		default:
			escaped.WriteRune(c)
		}
	}
	return escaped.String()
}
