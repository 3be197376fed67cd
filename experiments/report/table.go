package report

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/internal/show"
	"github.com/machmin/machmin/experiments/sweep"
)

// A browser sorts this many rows at once; summary.csv has them all.
const mostTableRows = 2000

type table struct {
	Columns []column
	Rows    [][]cell
	Note    string
}

type column struct {
	Name    string
	Numeric bool
}

type cell struct {
	Text  string
	Value string // the number by which it sorts, where the text is not that number
	Link  string // to a place on the page
	Alarm bool
}

func textColumns(names ...string) (columns []column) {
	for _, name := range names {
		columns = append(columns, column{Name: name})
	}
	return columns
}

func numberColumns(names ...string) (columns []column) {
	for _, name := range names {
		columns = append(columns, column{Name: name, Numeric: true})
	}
	return columns
}

func countCell(n int) cell { return cell{Text: strconv.Itoa(n)} }

func ratioCell(ratio *float64, inexact bool) cell { return cell{Text: show.Ratio(ratio, inexact)} }

func verdictCell(verdict experiments.Verdict) cell {
	return cell{Text: string(verdict), Alarm: verdict == experiments.Violated}
}

func summaryTable(rows []sweep.SummaryRow) table {
	t := table{Columns: slices.Concat(
		textColumns("Workload", "Policy"),
		numberColumns("Runs", "Mean", "95% from", "95% to", "Worst", "Bound", "Runs with a miss"),
		textColumns("Verdict"))}
	if len(rows) > mostTableRows {
		t.Note = fmt.Sprintf("These are the first %d of %d cells; summary.csv has them all.", mostTableRows, len(rows))
		rows = rows[:mostTableRows]
	}
	for _, row := range rows {
		inexact := row.Inexact > 0
		t.Rows = append(t.Rows, []cell{
			{Text: workloadText(row.Cell)}, {Text: row.Policy}, countCell(row.Runs),
			ratioCell(row.RatioMean, inexact), ratioCell(row.RatioLow, false), ratioCell(row.RatioHigh, false),
			ratioCell(row.RatioMax, inexact), ratioCell(row.Bound, false), countCell(row.Missed), verdictCell(row.Verdict),
		})
	}
	return t
}

// workloadText puts the name before the spec, unless it says nothing more.
func workloadText(c sweep.Cell) string {
	text := strings.TrimSpace(c.Workload + " " + c.ReaderFlags)
	if c.Workload == c.WorkloadName || strings.HasPrefix(c.Workload, c.WorkloadName+":") {
		return text
	}
	return c.WorkloadName + " (" + text + ")"
}
