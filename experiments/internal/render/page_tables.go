package render

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/internal/figure"
	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/experiments/internal/view"
	"github.com/machmin/machmin/internal/prose"
)

func countEntry(n int) figure.Entry { return figure.Entry{Text: strconv.Itoa(n)} }

func verdictEntry(verdict experiments.Verdict) figure.Entry {
	return figure.Entry{Text: string(verdict), Alarm: verdict == experiments.Violated}
}

func boundEntry(printed string) figure.Entry {
	value, text := paperBound(printed)
	if value == 0 {
		return figure.Entry{Text: text}
	}
	return figure.Entry{Text: text, Value: new(min(value, math.MaxFloat64))}
}

// Table has a row for each cell, which links to its worst run.
func (s *Table1Section) Table() *figure.Table {
	t := &figure.Table{Columns: slices.Concat(
		figure.Words("Class", "Preemptive", "Optimum", "Policy"),
		figure.Numbers("Lower bound", "Mean opened", "Worst opened", "Upper bound", "Mean peak", "Mean needed", "Worst needed"),
		figure.Numbers("Random instances", "All instances"),
		figure.Words("Verdict"),
	)}
	for i, r := range s.Rows {
		mean := func(value *float64) figure.Entry { return ratioEntry(value, r.RandomInexact > 0) }
		opened, needed := ratioEntry(r.OpenedWorst, r.OpenedWorstInexact), ratioEntry(neededWorst(r), r.WorstInexact)
		if worst := s.Worst[i]; worst != nil && r.RatioBasis == experiments.BasisNeeded {
			needed.Link = worst.ID
		} else if worst != nil {
			opened.Link = worst.ID
		}
		preemptive, optimum := prose.Either(r.Preemptive, "yes", "no"), prose.Either(r.OptimumKnown, "known", "unknown")
		t.Rows = append(t.Rows, append(figure.Texts(string(r.Class), preemptive, optimum, r.Policy),
			boundEntry(r.PaperLower), mean(r.OpenedMean), opened, boundEntry(r.PaperUpper), mean(r.PeakMean), mean(r.NeededMean()), needed,
			countEntry(r.RandomInstances), countEntry(r.Instances), verdictEntry(r.Verdict),
		))
	}
	return t
}

// Table has a row for each cell of the grid, up to as many as a browser sorts at once.
func (s *SweepSection) Table() *figure.Table {
	const mostRows = 2000
	t := &figure.Table{Columns: slices.Concat(
		figure.Words("Workload", "Policy"),
		figure.Numbers("Runs", "Mean opened", "Worst opened", "Bound", "Mean peak", "Mean needed", "Worst needed"),
		figure.Numbers("Runs that missed or failed"),
		figure.Words("Verdict"),
	), Notes: []string{"A mean of random instances that differ has ± half its 95% interval."}}
	if len(s.Cells) > mostRows {
		t.Notes = append(t.Notes, fmt.Sprintf("These are the first %d of %d cells; summary.csv has them all.", mostRows, len(s.Cells)))
	}
	for _, c := range s.Cells[:min(len(s.Cells), mostRows)] {
		opened, needed, inexact := c.Stats["opened_ratio"], results.Stat{}, c.Inexact > 0
		if c.Basis != nil && *c.Basis == experiments.BasisNeeded {
			needed = c.Stats["ratio"]
		}
		policy, peak := policyText(c.Cell), c.Stats["peak_ratio"]
		if c.SizedInHindsight {
			policy, opened, peak = policy+", sized in hindsight", results.Stat{}, results.Stat{}
		}
		bound := ratioEntry(c.Bound, false)
		bound.Text += constantOverM(c.BoundConstant)
		t.Rows = append(t.Rows, append(figure.Texts(workloadText(c.Cell), policy),
			countEntry(c.Tried()), figure.Estimate(opened, 2, inexact), ratioEntry(opened.Max, inexact), bound,
			ratioEntry(peak.Mean, inexact), figure.Estimate(needed, 2, inexact), ratioEntry(needed.Max, inexact),
			countEntry(c.Missed+c.Failed), verdictEntry(c.Verdict()),
		))
	}
	s.addStandIns(t)
	dropEmptyColumns(t)
	return t
}

// addStandIns adds the other measures if some cell has no ratio.
func (s *SweepSection) addStandIns(t *figure.Table) {
	if !slices.ContainsFunc(s.Cells, func(c GridCell) bool { return c.Runs > 0 && c.Stats["opened_ratio"].Mean == nil }) {
		return
	}
	for _, metric := range experiments.Metrics() {
		if view.StandsInForRatios(metric) {
			t.Columns = append(t.Columns, figure.Numbers("Mean of "+metric.Label)...)
			for i := range t.Rows {
				t.Rows[i] = append(t.Rows[i], figure.Entry{Text: results.Number(s.Cells[i].Stats[metric.Name].Mean)})
			}
		}
	}
}

func dropEmptyColumns(t *figure.Table) {
	for column := range slices.Backward(t.Columns) {
		if t.Rows != nil && !slices.ContainsFunc(t.Rows, func(row []figure.Entry) bool { return row[column].Text != absent }) {
			t.Columns = slices.Delete(t.Columns, column, column+1)
			for i, row := range t.Rows {
				t.Rows[i] = slices.Delete(row, column, column+1)
			}
		}
	}
}
