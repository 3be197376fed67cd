// Package view says which runs to show, and how: a spec's [[plot]] and [[table]], and the filter that versus shares with them.
package view

import (
	"slices"
	"strings"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/internal/results"
)

// A Kind is a table, or a kind of plot.
type Kind string

// The kinds.
const (
	Line    Kind = "line"
	Heatmap Kind = "heatmap"
	CDF     Kind = "cdf"
	Box     Kind = "box"
	Table   Kind = "table"
)

// A Stat makes one number of a point's instances.
type Stat string

// The stats.
const (
	Mean   Stat = "mean"
	Median Stat = "median"
	Max    Stat = "max"
)

// A Set is what a spec asks the report to show.
type Set struct {
	Declared  []*View
	AutoPlots bool // also a plot along each swept parameter, and each policy's worst run
}

// A View is one [[plot]] or [[table]]. It has a point for each value of X in each group.
type View struct {
	Name    string
	Kind    Kind
	Measure experiments.Metric
	Stat    Stat
	X       Dimension // x, or a table's rows
	Groups  Dimension // series, a heat map's y, or a table's columns
	Where   Filter
	Levels  bool // a group without a value of X stands at every value
	Look
}

// A Look is how a view is labelled and laid out. It has no effect on its numbers.
type Look struct {
	Title                      string
	XLabel, YLabel, ValueLabel string
	LogX, LogY, LogValue       bool
	Width, Height              float64 // in points; a height of 0 is chosen to fit
	Digits                     int     // after the point; if negative, they are chosen to fit
	Intervals, Notes           bool
}

// A Dimension is the columns that together give a cell its place. It may have none.
type Dimension []string

// Of gives the cell's value in each column.
func (d Dimension) Of(cell *results.Cell) []string {
	values := make([]string, len(d))
	for i, column := range d {
		values[i] = Value(cell, column)
	}
	return values
}

// Key is equal for two cells if all their values are.
func (d Dimension) Key(cell *results.Cell) string { return strings.Join(d.Of(cell), "\x00") }

// Has is false for a cell with none of the columns, such as llf along policy.alpha.
func (d Dimension) Has(cell *results.Cell) bool {
	return len(d) == 0 || slices.ContainsFunc(d, func(column string) bool { return Value(cell, column) != "" })
}

// Places reports whether the cell has a place in the view.
func (v *View) Places(cell *results.Cell) bool { return v.X.Has(cell) && v.Groups.Has(cell) }

// IsLevel reports whether the cell lacks only a value of X, and is to be drawn as a level line.
func (v *View) IsLevel(cell *results.Cell) bool {
	return v.Levels && !v.X.Has(cell) && v.Groups.Has(cell)
}

// Mentioned is every column that the view names. It may average only over these.
func (v *View) Mentioned() Dimension {
	columns := slices.Concat(v.X, v.Groups)
	for _, condition := range v.Where {
		columns = append(columns, condition.Column)
	}
	return columns
}

// Missed names the one measure that does not look better when a run drops jobs.
const Missed = "missed"

// CountsMisses says that a measure is about the dropped jobs themselves, so that dropping them cannot flatter it.
func CountsMisses(measure string) bool {
	return slices.Contains([]string{Missed, "no_miss", "work_done"}, measure)
}

// StandsInForRatios says that the automatic report shows a measure where runs have no ratio.
func StandsInForRatios(m experiments.Metric) bool {
	return !m.PerOptimum && !slices.Contains([]string{"opened", "peak", "needed", "preemptions", "no_miss", "migrations"}, m.Name)
}
