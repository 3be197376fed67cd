package plots

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/machmin/machmin/experiments/internal/view"
	"github.com/machmin/machmin/internal/prose"
)

// addNotes takes the cells that the filter keeps, but that lack a column.
func (f *Figure) addNotes(unplaced []*Cell) {
	if f.cells != nil {
		f.Notes = append(f.Notes, f.summary(f.hasIntervals()))
	}
	levels := filter(f.cells, func(c placed) bool { return f.view.IsLevel(&c.Summary.Cell) })
	f.Notes.AddIf(len(levels) > 0, "Level, with the same runs at every point: %s.",
		strings.Join(distinct(levels, func(c placed) string { return label(f.view.Groups, c.group, true) }), "; "))
	f.sayCaveats()
	f.sayFaults(&f.Notes)
	f.sayWhatIsLeftOut(unplaced)
}

func (f *Figure) hasIntervals() bool {
	v := f.view
	return v.Intervals && (v.Kind == view.Line || v.Kind == view.Table) &&
		slices.ContainsFunc(f.all(), func(p *point) bool { return p.stat(v.Stat).High != nil })
}

// summary says what a point is, and what all the points have in common.
func (f *Figure) summary(withIntervals bool) string {
	v, points := f.view, f.all()
	counts := prose.Map(points, func(p *point) int { return len(p.instances) })
	least, most := slices.Min(counts), slices.Max(counts)
	how := cmp.Or(
		map[view.Kind]string{view.Box: "Median, quartiles and extremes of ", view.CDF: "Of "}[v.Kind],
		map[view.Stat]string{view.Mean: "Means of ", view.Median: "Medians of ", view.Max: "Maxima of "}[v.Stat])
	switch {
	case v.Kind == view.Table && v.Title != "": // nothing else names the measure
		how += f.measureLabel() + " over "
	case most == 1:
		how = "On "
	}
	sentences := []string{how + prose.If(least < most, fmt.Sprint(least, " to ")) + prose.Count(most, "instance") + " each" +
		prose.If(withIntervals, ", with 95% intervals")}
	if slices.ContainsFunc(points, func(p *point) bool { return p.runs > len(p.instances) }) {
		sentences = append(sentences, "The runs on one instance count once, by their mean")
	}
	for _, side := range []string{policySide, workloadSide} {
		sentences = append(sentences, f.describeSide(side)...)
	}
	for _, condition := range v.Where {
		isPooled := slices.ContainsFunc(points, func(p *point) bool {
			return len(groupBy(p.cells, func(c placed) string { return view.Value(&c.Summary.Cell, condition.Column) })) > 1
		})
		if isPooled {
			sentences = append(sentences, "Pooled over "+condition.String())
		}
	}
	return strings.Join(sentences, ". ") + "."
}

// describeSide gives what the labels do not: the policies or workloads, and their values.
func (f *Figure) describeSide(side string) []string {
	cells, labelled := f.cells, slices.Concat(f.view.X, f.view.Groups)
	var words []string
	isNamed := slices.Contains(labelled, side) || slices.Contains(labelled, side+"_name")
	if !isNamed {
		names := distinct(cells, func(c placed) string { return c.trait(side) })
		words = append(words, strings.Join(prose.Few(names, 6), " or "))
	}
	namesOf := func(some []placed) string {
		return strings.Join(prose.Few(distinct(some, func(c placed) string { return c.trait(side) }), 6), ", ")
	}
	var traits []trait
	for _, c := range cells {
		traits = append(traits, filter(c.traits, func(t trait) bool { return t.isOf(side + ".") })...)
	}
	for _, same := range groupBy(traits, func(t trait) string { return t.key }) {
		t := same[0]
		// The columns machines and tell, and those of the settings, also go without their prefix.
		isColumn := func(column string) bool { return column == t.key || policySide+"."+column == t.key }
		isChosen := slices.ContainsFunc(f.view.Where, func(c view.Condition) bool { return isColumn(c.Column) })
		isLabelled := slices.ContainsFunc(labelled, isColumn)
		switch values := distinct(same, trait.String); {
		case isLabelled:
		case isNamed && !isChosen && t.isSetting() && (len(values) > 1 || len(same) < len(cells)): // a name need not tell it
			for _, value := range values {
				having := filter(cells, func(c placed) bool { return trait{t.key, c.trait(t.key)}.String() == value })
				words = append(words, value+" (for "+namesOf(having)+")")
			}
		case len(values) > 1 && (isNamed || isChosen):
		case len(values) > 1: // it differs between two blocks of the spec, and no label shows it
			words = append(words, strings.Join(prose.Few(values, 6), " or "))
		case len(same) == len(cells):
			words = append(words, t.String())
		case isChosen:
			lacking := filter(cells, func(c placed) bool { return c.trait(t.key) == "" })
			words = append(words, t.String()+" (not for "+namesOf(lacking)+")")
		}
	}
	if words == nil {
		return nil
	}
	return []string{strings.ToUpper(side[:1]) + side[1:] + ": " + strings.Join(words, ", ")}
}

// sayFaults names the points that have no value because a run missed a deadline or failed.
func (f *Figure) sayFaults(notes *prose.Notes) {
	faulty := filter(f.all(), func(p *point) bool { return !f.isShown(p) && p.lacksByFault(f.measure) })
	notes.AddIf(len(faulty) > 0, "No value, as a run missed a deadline or failed: %s.", f.places(faulty))
}

func (f *Figure) sayWhatIsLeftOut(unplaced []*Cell) {
	for _, p := range filter(f.all(), func(p *point) bool { return f.isShown(p) && !p.isWhole() }) {
		f.Notes.Add("%d of %d instances lack the measure, and count as worse than any: %s.",
			p.lacking(), len(p.instances), f.places([]*point{p}))
	}
	undefined := filter(f.all(), func(p *point) bool { return !f.isShown(p) && !p.lacksByFault(f.measure) })
	f.Notes.AddIf(len(undefined) > 0, "No value, as %s is unknown or does not apply: %s.", f.measure.Name, f.places(undefined))
	zero := filter(f.all(), f.isOffScale)
	f.Notes.AddIf(len(zero) > 0, "Has a 0, which a logarithmic scale cannot show: %s.", f.places(zero))
	names := distinct(unplaced, func(c *Cell) string {
		lacked := f.view.X
		if lacked.Has(&c.Cell) {
			lacked = f.view.Groups
		}
		if view.IsOfPolicy(lacked[0]) {
			return c.PolicyName
		}
		return c.WorkloadName
	})
	f.Notes.AddIf(names != nil, "Left out, for want of a parameter shown here: %s.", strings.Join(prose.Few(names, 6), ", "))
}

func (f *Figure) isOffScale(p *point) bool {
	switch v := f.view; v.Kind {
	case view.CDF, view.Box:
		return v.LogX && f.isShown(p) && p.values[0] <= 0
	default:
		return (v.LogY || v.LogValue) && p.isWhole() && *p.stat(v.Stat).Mean <= 0
	}
}

// places names points in few words: by whole groups or by whole values of x where it can, and the rest one by one.
func (f *Figure) places(points []*point) string {
	group := func(p *point) string { return label(f.view.Groups, f.groups[p.group], true) }
	x := func(p *point) string { return label(f.view.X, f.xs[p.x], true) }
	chosen := map[*point]bool{}
	for _, p := range points {
		chosen[p] = true
	}
	namesBy := func(labels ...func(*point) string) (names []string) {
		unnamed := maps.Clone(chosen)
		for _, name := range labels {
			for _, same := range groupBy(f.all(), name) {
				areChosen := !slices.ContainsFunc(same, func(p *point) bool { return !chosen[p] })
				if areChosen && name(same[0]) != "" && slices.ContainsFunc(same, func(p *point) bool { return unnamed[p] }) {
					names = append(names, name(same[0]))
					for _, p := range same {
						unnamed[p] = false
					}
				}
			}
		}
		return names
	}
	both := func(p *point) string { return strings.Trim(group(p)+", "+x(p), ", ") }
	names := namesBy(group, x, both)
	if other := namesBy(x, group, both); len(other) < len(names) {
		names = other
	}
	return cmp.Or(strings.Join(prose.Few(names, 6), "; "), "all")
}
