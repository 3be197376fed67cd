package plots

import (
	"slices"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/experiments/internal/view"
)

// A finding is a caveat with the points to which it applies.
type finding struct {
	caveat results.Caveat
	points []*point
	isAll  bool // of the points that are shown
}

// findings are the caveats that apply to the figure.
func (f *Figure) findings() (found []finding) {
	shown := filter(f.all(), f.isShown)
	add := func(caveat results.Caveat, matters bool, applies func(*point) bool) {
		if points := filter(shown, applies); matters && len(points) > 0 {
			found = append(found, finding{caveat, points, len(points) == len(shown)})
		}
	}
	ofCell := func(test func(c placed) bool) func(*point) bool {
		return func(p *point) bool { return p.has(test) }
	}
	isNeeded := func(c placed) bool { return c.Basis != nil && *c.Basis == experiments.BasisNeeded }
	isOpened := func(c placed) bool { return c.Basis != nil && *c.Basis == experiments.BasisOpened }
	isRule := ofCell(func(c placed) bool { return c.isRule })
	m, mixesBases := f.measure, len(f.basesOf(shown)) > 1
	countsNeeded := slices.Contains([]string{"needed", "ratio", neededRatio}, m.Name)

	add(results.CountsNeeded, mixesBases, ofCell(isNeeded))
	add(results.CountsOpened, mixesBases, ofCell(isOpened))
	add(results.NonPreemptive, m.PerOptimum, ofCell(func(c placed) bool { return c.nonPreemptive }))
	add(results.Dropped, !view.CountsMisses(m.Name), func(p *point) bool {
		return p.isWhole() && p.has(func(c placed) bool { return c.droppedJobs })
	})
	add(results.Flattered, true, ofCell(func(c placed) bool { return c.flattered }))
	add(results.OtherInstances, true, f.lacksInstancesOfOthers(shown))
	add(results.OwnJobs, true, ofCell(func(c placed) bool { return c.source == results.Adversary }))
	add(results.Bisected, countsNeeded, ofCell(func(c placed) bool { return c.bisected && (m.Name == "needed" || isNeeded(c)) }))
	add(results.Unproved, true, f.isUnproved)
	add(results.Hindsight, !countsNeeded, isRule)
	return found
}

func (f *Figure) isUnproved(p *point) bool {
	return f.measure.PerOptimum && f.isShown(p) && p.has(func(c placed) bool { return c.Inexact > 0 })
}

// lacksInstancesOfOthers finds the points that lack an instance of another point whose labels name the same workload.
func (f *Figure) lacksInstancesOfOthers(shown []*point) func(*point) bool {
	workload := func(p *point) string {
		return labelOf(slices.Concat(f.view.X, f.view.Groups), slices.Concat(f.xs[p.x], f.groups[p.group]), isOfWorkload)
	}
	lacking := map[*point]bool{}
	for _, alike := range groupBy(shown, workload) {
		all := map[results.InstanceKey]bool{}
		for _, p := range alike {
			for _, instance := range p.instances {
				all[instance] = true
			}
		}
		for _, p := range alike {
			lacking[p] = len(p.instances) < len(all)
		}
	}
	return func(p *point) bool { return lacking[p] }
}

// sentence names the points, unless the caveat applies to all.
func (f *Figure) sentence(found finding) string {
	if found.isAll {
		return found.caveat.Sentence() + "."
	}
	return found.caveat.Sentence() + ": " + f.places(found.points) + "."
}

// sayCaveats marks the entries of a table or a heat map, and names the points of any other plot.
func (f *Figure) sayCaveats() {
	hasMarks, marks := f.view.Kind == view.Table || f.view.Kind == view.Heatmap, []rune("*†‡§¶#‖×")
	for _, found := range f.findings() {
		note, mark := f.sentence(found), ""
		switch {
		case hasMarks && found.caveat == results.Unproved: // the entry has it before its number
			note = "≤ " + found.caveat.Sentence() + "."
		case hasMarks && !found.isAll && found.caveat != results.Hindsight:
			mark, marks = string(marks[0]), marks[1:]
			note = mark + " " + found.caveat.Sentence() + "."
		}
		f.Notes = append(f.Notes, note)
		if found.caveat == results.Unproved || !found.isAll && found.caveat != results.Hindsight {
			for _, p := range found.points {
				p.caveats, p.marks = append(p.caveats, found.caveat), p.marks+mark
			}
		}
	}
}
