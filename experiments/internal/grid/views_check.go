package grid

import (
	"context"
	"slices"
	"strings"

	"github.com/machmin/machmin/experiments/internal/grid/document"
	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/experiments/internal/view"
	"github.com/machmin/machmin/spec"
)

// mostViewCells keeps a plot or a table to what can be read, and its check small.
const mostViewCells = 20_000

// checkViews holds the plots and tables against the cells. It looks at the cells only if
// all else is sound, since a faulty table has none, and would make its values look unknown.
func (g *Grid) checkViews(ctx context.Context, doc *document.Document, top *document.Table) {
	readAutoPlots(top)
	var checks []*viewCheck
	for _, b := range readViews(top, g.axes) {
		checks = append(checks, &viewCheck{
			viewBlock: b, axes: g.axes, selector: b.Where.Selector(g.Catalog), mentioned: b.Mentioned(),
			first: map[string]*results.Cell{}, xs: map[string]bool{}, groups: map[string]bool{},
		})
	}
	if len(checks) == 0 || g.Sampled || doc.Err() != nil {
		return
	}
	for cell := range g.Cells() {
		if ctx.Err() != nil {
			return
		}
		for _, c := range checks {
			c.add(&cell)
		}
	}
	for _, c := range checks {
		c.report()
	}
}

type viewCheck struct {
	*viewBlock
	axes      []string
	selector  *view.Selector
	mentioned view.Dimension

	first      map[string]*results.Cell // of those that agree in all the mentioned columns
	xs, groups map[string]bool
	kept       int
	averaged   []string // columns in which such cells differ
	notLog     string   // a value of x that has no logarithm
}

func (c *viewCheck) add(cell *results.Cell) {
	if !c.selector.Keeps(cell) {
		return
	}
	if c.kept++; !c.Places(cell) && !c.IsLevel(cell) {
		return
	}
	if c.LogX && c.Kind == view.Line && c.Places(cell) {
		x := strings.Join(c.X.Of(cell), ", ")
		if number, err := spec.ParseRatio(x); err != nil || number.Float() == 0 {
			c.notLog = x
		}
	}
	key := c.mentioned.Key(cell)
	first := c.first[key]
	if first == nil && len(c.first) <= mostViewCells {
		c.first[key], c.xs[c.X.Key(cell)], c.groups[c.Groups.Key(cell)] = cell, true, true
	}
	if first != nil && view.Identity(first) != view.Identity(cell) {
		for _, column := range c.difference(first, cell) {
			if !slices.Contains(c.averaged, column) {
				c.averaged = append(c.averaged, column)
			}
		}
	}
}

// difference gives the columns that best tell two cells apart, on each side: the name, or else the axes, or else the spec.
func (c *viewCheck) difference(a, b *results.Cell) (columns []string) {
	all := slices.DeleteFunc(view.Columns(c.axes), func(column string) bool { return view.Value(a, column) == view.Value(b, column) })
	for _, ofPolicy := range []bool{true, false} {
		side := slices.DeleteFunc(slices.Clone(all), func(column string) bool { return view.IsOfPolicy(column) != ofPolicy })
		for i, column := range side {
			if i == 0 || slices.Contains(c.axes, side[0]) && slices.Contains(c.axes, column) {
				columns = append(columns, column)
			}
		}
	}
	if columns == nil { // two readings of one file, which only names could tell apart
		return []string{view.WorkloadName + " (give each [[workload]] a name)"}
	}
	return columns
}

func (c *viewCheck) report() {
	unknown := c.selector.Unmatched()
	for _, err := range unknown {
		c.table.Faultf("where", "where: %v", err)
	}
	switch {
	case unknown != nil:
	case c.kept == 0:
		c.table.Faultf("where", "no run meets all of where")
	case len(c.first) == 0:
		c.table.Faultf("", "none of its runs has a value in %s", strings.Join(slices.Concat(c.X, c.Groups), " and in "))
	case max(len(c.first), len(c.xs)*len(c.groups)) > mostViewCells:
		c.table.Faultf("", "it takes in more than %d cells; narrow it with where", mostViewCells)
	case c.averaged != nil:
		c.table.Faultf("", "%q would average over %s, which it does not mention. "+
			"Name each in %s, or in where: with one value, or with a list of those to pool",
			c.Name, strings.Join(c.averaged, " and "), c.groupKey)
	}
	if c.notLog != "" {
		c.table.Faultf("log_x", "log_x needs numbers above 0, but x holds %q", c.notLog)
	}
}
