package render

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/experiments/internal/view"
	"github.com/machmin/machmin/internal/prose"
)

// An HTMLTable is a table that the reader can sort.
type HTMLTable struct {
	Columns []htmlColumn
	Rows    [][]htmlCell
	Note    string
}

type htmlColumn struct {
	Name    string
	Numeric bool
}

type htmlCell struct {
	Text  string
	Value string // the number by which it sorts, where the text is not that number
	Marks string // that point to notes
	Link  string // to a place on the page
	Alarm bool
}

func htmlColumns(numeric bool, names ...string) (columns []htmlColumn) {
	for _, name := range names {
		columns = append(columns, htmlColumn{name, numeric})
	}
	return columns
}

func countCell(n int) htmlCell { return htmlCell{Text: strconv.Itoa(n)} }

func ratioCell(ratio *float64, inexact bool) htmlCell {
	return htmlCell{Text: ratioText(ratio, inexact)}
}

func verdictCell(verdict experiments.Verdict) htmlCell {
	return htmlCell{Text: string(verdict), Alarm: verdict == experiments.Violated}
}

func boundCell(printed string) htmlCell {
	value, text := paperBound(printed)
	return htmlCell{Text: text, Value: prose.If(value != 0, fmt.Sprint(min(value, math.MaxFloat64)))}
}

// Table has a row for each cell, which links to its worst run.
func (s *Table1Section) Table() HTMLTable {
	t := HTMLTable{Columns: slices.Concat(htmlColumns(false, "Class", "Preemptive", "Optimum", "Policy"), htmlColumns(true,
		"Lower bound", "Mean opened", "Worst opened", "Upper bound", "Mean peak", "Mean needed", "Worst needed", "Random instances", "All instances",
	), htmlColumns(false, "Verdict"))}
	for i, r := range s.Rows {
		mean := func(value *float64) htmlCell { return ratioCell(value, r.RandomInexact > 0) }
		opened, needed := ratioCell(r.OpenedWorst, r.OpenedWorstInexact), ratioCell(neededWorst(r), r.WorstInexact)
		if worst := s.Worst[i]; worst != nil && r.RatioBasis == experiments.BasisNeeded {
			needed.Link = worst.ID
		} else if worst != nil {
			opened.Link = worst.ID
		}
		t.Rows = append(t.Rows, []htmlCell{
			{Text: string(r.Class)}, {Text: prose.Either(r.Preemptive, "yes", "no")}, {Text: prose.Either(r.OptimumKnown, "known", "unknown")}, {Text: r.Policy},
			boundCell(r.PaperLower), mean(r.OpenedMean), opened, boundCell(r.PaperUpper), mean(r.PeakMean), mean(r.NeededMean()), needed,
			countCell(r.RandomInstances), countCell(r.Instances), verdictCell(r.Verdict),
		})
	}
	return t
}

// Table has a row for each cell of the grid, up to as many as a browser sorts at once.
func (s *SweepSection) Table() HTMLTable {
	const mostRows = 2000
	t := HTMLTable{Columns: slices.Concat(htmlColumns(false, "Workload", "Policy"), htmlColumns(true,
		"Runs", "Mean opened", "± 95%", "Worst opened", "Bound", "Mean peak", "Mean needed", "± 95%", "Worst needed", "Runs that missed or failed",
	), htmlColumns(false, "Verdict"))}
	if len(s.Cells) > mostRows {
		t.Note = fmt.Sprintf("These are the first %d of %d cells; summary.csv has them all.", mostRows, len(s.Cells))
	}
	for _, c := range s.Cells[:min(len(s.Cells), mostRows)] {
		describe := func(stat results.Stat) []htmlCell {
			var half *float64
			if stat.High != nil {
				half = new(*stat.High - *stat.Mean)
			}
			return []htmlCell{ratioCell(stat.Mean, c.Inexact > 0), ratioCell(half, false), ratioCell(stat.Max, c.Inexact > 0)}
		}
		var needed results.Stat
		if *cmp.Or(c.Basis, new(experiments.BasisOpened)) == experiments.BasisNeeded {
			needed = c.Stats["ratio"]
		}
		t.Rows = append(t.Rows, slices.Concat([]htmlCell{{Text: workloadText(c.Cell)}, {Text: policyText(c.Cell)}, countCell(c.Tried())},
			describe(c.Stats["opened_ratio"]), []htmlCell{ratioCell(c.Bound, false), describe(c.Stats["peak_ratio"])[0]},
			describe(needed), []htmlCell{countCell(c.Missed + c.Failed), verdictCell(c.Verdict())}))
	}
	s.addStandIns(&t)
	t.dropEmptyColumns()
	return t
}

// addStandIns gives the cells that have no ratios something to be judged by.
func (s *SweepSection) addStandIns(t *HTMLTable) {
	if !slices.ContainsFunc(s.Cells, func(c *results.Summary) bool { return c.Runs > 0 && c.Stats["opened_ratio"].Mean == nil }) {
		return
	}
	for _, metric := range experiments.Metrics() {
		if view.StandsInForRatios(metric) {
			t.Columns = append(t.Columns, htmlColumn{"Mean of " + metric.Label, true})
			for i := range t.Rows {
				t.Rows[i] = append(t.Rows[i], htmlCell{Text: results.Number(s.Cells[i].Stats[metric.Name].Mean)})
			}
		}
	}
}

func (t *HTMLTable) dropEmptyColumns() {
	for column := range slices.Backward(t.Columns) {
		if t.Rows != nil && !slices.ContainsFunc(t.Rows, func(row []htmlCell) bool { return row[column].Text != absent }) {
			t.Columns = slices.Delete(t.Columns, column, column+1)
			for i, row := range t.Rows {
				t.Rows[i] = slices.Delete(row, column, column+1)
			}
		}
	}
}
