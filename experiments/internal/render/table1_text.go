package render

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/machmin/machmin/experiments/internal/figure"
	"github.com/machmin/machmin/experiments/internal/table1"
	"github.com/machmin/machmin/internal/prose"
)

const table1Legend = `Each figure is a number of machines over the optimum.

- Lower is the paper's bound for every policy, on some instance that may be far larger than ours.
- Forced is the highest ratio on any instance, hard ones included. It counts the machines named beside it.
- The means are over the random instances, which are the same for the cells of a class.
- Needed is the fewest machines on which the policy's pools miss nothing; a policy that sizes them online has none.
- Peak is the most machines busy at once. Opened is all that the policy reserved, used or not.
- edf-np stands in where the paper has no policy. It is sized in hindsight, so it has only needed.
- Upper is the paper's bound, and is about opened. Worst opened and Instances cover all instances.
`

func table1Texts(r table1.Row) []string {
	mean := func(value *float64) string { return ratioText(value, r.RandomInexact > 0) }
	return append(cellTexts(r), r.Policy,
		cmp.Or(r.PaperLower, absent), ratioText(r.Worst, r.WorstInexact), cmp.Or(string(r.RatioBasis), absent),
		randomText(r), mean(r.NeededMean()), mean(r.PeakMean), mean(r.OpenedMean),
		ratioText(r.OpenedWorst, r.OpenedWorstInexact), cmp.Or(r.PaperUpper, absent), strconv.Itoa(r.Instances), verdictText(r),
	)
}

func cellTexts(r table1.Row) []string {
	return []string{string(r.Class), prose.Either(r.Preemptive, "yes", "no"), prose.Either(r.OptimumKnown, "known", "unknown")}
}

func randomText(r table1.Row) string {
	return strconv.Itoa(r.RandomInstances) + prose.If(r.Unmatched, "†")
}

func verdictText(r table1.Row) string {
	verdict := string(r.Verdict)
	if r.Missed > 0 {
		verdict += fmt.Sprintf(", %d missed", r.Missed)
	}
	if r.Failed > 0 {
		verdict += fmt.Sprintf(", %d failed", r.Failed)
	}
	return verdict
}

func table1Table(t *table1.Table) *figure.Table {
	table := &figure.Table{Legend: table1Legend, Notes: t.Notes, Columns: slices.Concat(
		figure.Words("Class", "Preemptive", "Optimum", "Policy"),
		figure.Numbers("Lower", "Forced", "Counts", "Random"),
		figure.Numbers("Mean\nneeded", "Mean\npeak", "Mean\nopened", "Worst\nopened", "Upper", "Instances"),
		figure.Words("Verdict"),
	)}
	for _, row := range t.Rows {
		table.Rows = append(table.Rows, figure.Texts(table1Texts(row)...))
	}
	return table
}

// Table1Text lays the table out for a terminal.
func Table1Text(t *table1.Table) string { return Text(table1Table(t)) }

// Table1Markdown gives table1.md.
func Table1Markdown(t *table1.Table) string {
	table := table1Table(t)
	table.Columns = append(table.Columns, figure.Words("Forced by")...)
	for i, row := range t.Rows {
		table.Rows[i] = append(table.Rows[i], figure.Entry{Text: cmp.Or(row.WorstWorkload, absent), Link: row.WorstInstance})
	}
	table.Legend += "- Forced by links to the jobs. The `worst_command` in table1.csv gives that ratio on them.\n"
	return "# Table 1: the paper's bounds beside the measured ratios\n\n" + Markdown(table)
}
