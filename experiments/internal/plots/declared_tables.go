package plots

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/machmin/machmin/experiments/internal/figure"
	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/experiments/internal/view"
)

// note gives in words what marks or a blank say of a point.
func (f *Figure) note(p *point) string {
	var words []string
	for _, c := range p.caveats {
		words = append(words, c.text)
	}
	if p.isInexact {
		words = append(words, unproved)
	}
	if lacking := p.runs - len(p.values); lacking > 0 {
		words = append(words, fmt.Sprintf("%d of %d runs have no %s", lacking, p.runs, f.measure.Name))
	}
	return strings.Join(words, "; ")
}

// CSV holds what a plot draws, below a header. For a box, value is the median, and low and high are the quartiles.
func (f *Figure) CSV() [][]string {
	v := f.view
	more := map[view.Kind][]string{view.CDF: {"share"}, view.Box: {"min", "max"}}[v.Kind]
	rows := [][]string{slices.Concat(v.X, v.Groups, []string{"value", "low", "high", "runs"}, more, []string{"note"})}
	for _, p := range f.all() {
		add := func(value, low, high *float64, more ...*float64) {
			row := slices.Concat(f.xs[p.x], f.groups[p.group], []string{numberText(value), numberText(low), numberText(high), strconv.Itoa(p.runs)})
			for _, number := range more {
				row = append(row, numberText(number))
			}
			rows = append(rows, append(row, f.note(p)))
		}
		switch box := p.box(); {
		case !f.isShown(p):
			add(nil, nil, nil, make([]*float64, len(more))...)
		case v.Kind == view.Box:
			add(&box.Median, &box.Lower, &box.Upper, &box.Min, &box.Max)
		case v.Kind == view.CDF:
			for _, step := range f.steps(p).Points {
				add(&step.X, nil, nil, &step.Y)
			}
		default:
			add(p.value, p.low, p.high)
		}
	}
	return rows
}

// Table lays out a [[table]]. Its CSV has the same shape, and a last column of notes if any entry has a mark.
func (f *Figure) Table() *figure.Table {
	v, digits := f.view, f.digits(f.view.Intervals)
	t := &figure.Table{Name: v.Name, Title: f.Description(), Notes: f.Notes, HideNotes: !v.Notes}
	for _, column := range v.X {
		t.Columns = append(t.Columns, figure.Words(f.heading(view.Dimension{column}))...)
	}
	columns := f.categories(v.Groups, f.groups, "")
	t.CSV = [][]string{slices.Concat(v.X, columns.Names)}
	if len(v.Groups) == 0 || len(f.groups) == 0 {
		columns, t.CSV = figure.Axis{Names: []string{f.valueLabel()}}, [][]string{append(slices.Clone(v.X), "value")}
	}
	t.Spanner, t.Columns = columns.Label, append(t.Columns, figure.Numbers(columns.Names...)...)
	notes := []string{"note"}
	for x, points := range f.points {
		row, line := figure.Texts(f.xs[x]...), slices.Clone(f.xs[x])
		for _, p := range points {
			row, line = append(row, p.entry(digits, v.Intervals)), append(line, numberText(p.value))
		}
		t.Rows, t.CSV, notes = append(t.Rows, row), append(t.CSV, line), append(notes, f.rowNote(points))
	}
	if strings.Join(notes, "") != notes[0] {
		for i, note := range notes {
			t.CSV[i] = append(t.CSV[i], note)
		}
	}
	return t
}

func (f *Figure) rowNote(points []*point) string {
	var notes []string
	valued := slices.DeleteFunc(slices.Clone(points), func(p *point) bool { return p.value == nil })
	for _, same := range groupBy(valued, f.note) {
		if note := f.note(same[0]); note != "" && len(same) < len(valued) {
			notes = append(notes, note+": "+f.places(same))
		} else if note != "" {
			notes = append(notes, note)
		}
	}
	return strings.Join(notes, ". ")
}

// entry gives a point as a table or a heat map shows it.
func (p *point) entry(digits int, withInterval bool) figure.Entry {
	stat := results.Stat{Mean: p.value}
	if withInterval {
		stat.Low, stat.High = p.low, p.high
	}
	e := figure.Estimate(stat, digits, p.isInexact)
	for _, c := range p.caveats {
		e.Marks += c.mark
	}
	return e
}

// digits are the same for all entries: none for counts, and else enough for three that count in the largest.
func (f *Figure) digits(withIntervals bool) int {
	largest, whole := 0.0, true
	for _, p := range f.all() {
		if p.value != nil {
			largest, whole = max(largest, *p.value), whole && *p.value == math.Trunc(*p.value) && (!withIntervals || p.high == nil || *p.high == *p.value)
		}
	}
	switch {
	case f.view.Digits >= 0:
		return f.view.Digits
	case largest == 0 || whole && !f.measure.PerOptimum:
		return 0
	case f.measure.PerOptimum && largest < 100:
		return 2
	}
	return max(3-int(math.Ceil(math.Log10(largest))), 0)
}

func numberText(x *float64) string {
	if x == nil {
		return ""
	}
	return strconv.FormatFloat(*x, 'f', -1, 64)
}
