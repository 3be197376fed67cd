package plots

import (
	"cmp"
	"slices"
	"strings"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/internal/view"
	"github.com/machmin/machmin/internal/prose"
)

// label names a value of a dimension. Beside an axis that has its own label, a lone column needs no key.
func label(d view.Dimension, values []string, withKey bool) string {
	var words []string
	for i, column := range d {
		switch {
		case values[i] == "":
		case view.IsParameter(column) && (withKey || len(d) > 1):
			words = append(words, column[strings.Index(column, ".")+1:]+"="+values[i])
		default:
			words = append(words, values[i])
		}
	}
	return strings.Join(words, ", ")
}

// labelOf names a value by the columns that pass.
func labelOf(d view.Dimension, values []string, keep func(column string) bool) string {
	values = slices.Clone(values)
	for i, column := range d {
		values[i] = prose.If(keep(column), values[i])
	}
	return label(d, values, true)
}

func isOfWorkload(column string) bool { return !view.IsOfPolicy(column) }

// heading names a dimension. It adds the side where the policy and the workload both have a parameter of that name.
func (f *Figure) heading(d view.Dimension) string {
	var words []string
	for _, column := range d {
		side, key, _ := strings.Cut(column, ".")
		word := strings.TrimSuffix(cmp.Or(key, side), "_name")
		word += map[string]string{"policy.alpha": " (α)", "policy.factor": " (β)"}[column] // as in the bounds' formulas
		isNamesake := func(other string) bool { return other != column && strings.HasSuffix(other, "."+key) }
		if key != "" && slices.ContainsFunc(f.view.Mentioned(), isNamesake) {
			word = side + " " + word
		}
		words = append(words, word)
	}
	return strings.Join(words, ", ")
}

// measureLabel names a ratio by its basis, if all have the same.
func (f *Figure) measureLabel() string {
	if bases := f.basesOf(f.all()); len(bases) == 1 {
		return experiments.Basis(bases[0]).Label()
	}
	return f.measure.Label
}

// valueLabel names what is shown.
func (f *Figure) valueLabel() string {
	if f.view.Kind == view.CDF || f.view.Kind == view.Box || f.measure.ZeroOrOne && f.view.Stat == view.Mean {
		return f.measureLabel()
	}
	return map[view.Stat]string{view.Mean: "mean", view.Median: "median", view.Max: "maximum"}[f.view.Stat] + " of " + f.measureLabel()
}

// basesOf lists what the points' ratios divide, if the measure is ratio.
func (f *Figure) basesOf(points []*point) (bases []string) {
	for _, p := range points {
		for _, c := range p.cells {
			if f.measure.Name == "ratio" && f.isShown(p) && c.Basis != nil && !slices.Contains(bases, string(*c.Basis)) {
				bases = append(bases, string(*c.Basis))
			}
		}
	}
	return bases
}

// Description says in a line what the figure shows.
func (f *Figure) Description() string {
	text := f.valueLabel()
	if by := filter([]string{f.heading(f.view.X), f.heading(f.view.Groups)}, func(s string) bool { return s != "" }); len(by) > 0 {
		text += " by " + strings.Join(by, " and ")
	}
	return cmp.Or(f.view.Title, strings.ToUpper(text[:1])+text[1:])
}
