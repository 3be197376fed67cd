package plots

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/experiments/internal/view"
	"github.com/machmin/machmin/internal/prose"
	"github.com/machmin/machmin/spec"
)

// A Figure is the numbers of one view: a [[plot]], a [[table]], or one measure of an automatic plot.
type Figure struct {
	// Notes are what a reader must know of them.
	Notes prose.Notes

	view       *view.View
	measure    measure
	cells      []placed
	xs, groups [][]string // the values of each dimension, in order
	points     [][]*point // by x and then by group; one that no cell has is there too, without runs
}

// A placed cell has its values in the two dimensions of a view.
type placed struct {
	*Cell
	x, group []string
	traits   []trait
}

// Declare folds the cells that a spec's view selects.
func Declare(v *view.View, m *results.Manifest, cells []*Cell, catalog experiments.Catalog) *Figure {
	selector, runs := v.Where.Selector(catalog), 0
	var kept []placed
	var unplaced []*Cell
	for _, cell := range cells {
		runs += cell.Tried()
		switch c := &cell.Cell; {
		case !selector.Keeps(c):
		case v.Places(c):
			kept = append(kept, placed{cell, v.X.Of(c), v.Groups.Of(c), traitsOf(*c)})
		default:
			unplaced = append(unplaced, cell)
		}
	}
	levels, unplaced := placeLevels(v, kept, unplaced)
	f := fold(v, append(kept, levels...))
	f.addNotes(unplaced)
	f.Notes = append(f.Notes, m.Gaps(runs)...)
	return f
}

// placeLevels puts each level cell at every x. One whose group has a curve is left out, as it would be averaged into that.
func placeLevels(v *view.View, kept []placed, unplaced []*Cell) (levels []placed, leftOut []*Cell) {
	xs, _ := valuesOf(kept, func(c placed) []string { return c.x })
	_, curves := valuesOf(kept, func(c placed) []string { return c.group })
	for _, cell := range unplaced {
		c := &cell.Cell
		if _, hasCurve := curves[keyOf(v.Groups.Of(c))]; hasCurve || len(xs) == 0 || !v.IsLevel(c) {
			leftOut = append(leftOut, cell)
			continue
		}
		for _, x := range xs {
			levels = append(levels, placed{cell, x, v.Groups.Of(c), traitsOf(*c)})
		}
	}
	return levels, leftOut
}

// fold is the one way from runs to the numbers of a plot or a table.
func fold(v *view.View, cells []placed) *Figure {
	f := &Figure{view: v, measure: measureNamed(v.Measure.Name), cells: cells}
	var xOf, groupOf map[string]int
	f.xs, xOf = valuesOf(cells, func(c placed) []string { return c.x })
	f.groups, groupOf = valuesOf(cells, func(c placed) []string { return c.group })
	f.points = make([][]*point, len(f.xs))
	for x := range f.xs {
		for group := range f.groups {
			f.points[x] = append(f.points[x], &point{x: x, group: group})
		}
	}
	for _, c := range cells {
		p := f.points[xOf[keyOf(c.x)]][groupOf[keyOf(c.group)]]
		p.cells = append(p.cells, c)
	}
	for _, p := range f.all() {
		p.fold(f.measure)
	}
	return f
}

func keyOf(values []string) string { return strings.Join(values, "\x00") }

// valuesOf lists a dimension's values, and gives the place of each by its key. Numbers rise, and all else keeps the spec's order.
func valuesOf(cells []placed, of func(placed) []string) (values [][]string, places map[string]int) {
	values = prose.Map(groupBy(prose.Map(cells, of), keyOf), func(same [][]string) []string { return same[0] })
	if numbersOf(values) != nil {
		slices.SortStableFunc(values, func(a, b []string) int { return cmp.Compare(numberOf(a[0]), numberOf(b[0])) })
	}
	places = map[string]int{}
	for i, value := range values {
		places[keyOf(value)] = i
	}
	return values, places
}

// numbersOf is nil unless the dimension is one column, and all its values are numbers.
func numbersOf(values [][]string) (numbers []float64) {
	for _, value := range values {
		if len(value) != 1 || math.IsNaN(numberOf(value[0])) {
			return nil
		}
		numbers = append(numbers, numberOf(value[0]))
	}
	return numbers
}

func numberOf(text string) float64 {
	number, err := spec.ParseRatio(text)
	if err != nil {
		return math.NaN()
	}
	return number.Float()
}

// all gives the points that have runs, group by group.
func (f *Figure) all() (points []*point) {
	for group := range f.groups {
		for x := range f.xs {
			if p := f.points[x][group]; p.cells != nil {
				points = append(points, p)
			}
		}
	}
	return points
}

// isShown says that the point has something to draw. A cdf can also show that some instances lack the measure: it ends below 1.
func (f *Figure) isShown(p *point) bool {
	return p.isWhole() || f.view.Kind == view.CDF && p.values != nil
}
