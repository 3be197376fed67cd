package plots

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/machmin/machmin/experiments/internal/figure"
	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/experiments/internal/view"
	"github.com/machmin/machmin/internal/prose"
)

// note gives in words what marks or a blank say of a point.
func (f *Figure) note(p *point) string {
	words := prose.Notes(prose.Map(p.caveats, results.Caveat.Sentence))
	words.AddIf(p.lacking() > 0, "%d of %d instances have no value of %s", p.lacking(), len(p.instances), f.measure.Name)
	return strings.Join(words, "; ")
}

// CSV holds what a plot draws, below a header. For a box, value is the median, and low and high are the quartiles.
func (f *Figure) CSV() [][]string {
	v := f.view
	more := map[view.Kind][]string{view.CDF: {"share"}, view.Box: {"min", "max"}}[v.Kind]
	rows := [][]string{slices.Concat(v.X, v.Groups, []string{"value", "low", "high", "runs"}, more, []string{"note"})}
	for _, p := range f.all() {
		add := func(value, low, high *float64, more ...*float64) {
			numbers := append(prose.Map([]*float64{value, low, high}, numberText), strconv.Itoa(p.runs))
			rows = append(rows, slices.Concat(f.xs[p.x], f.groups[p.group], numbers, prose.Map(more, numberText), []string{f.note(p)}))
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
			value := p.stat(v.Stat)
			add(value.Mean, value.Low, value.High)
		}
	}
	return rows
}

// Table lays out a [[table]]. Its CSV has the same shape, and a last column of notes if any entry has a mark.
func (f *Figure) Table() *figure.Table {
	v, digits := f.view, f.digits()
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
			row, line = append(row, f.entry(p, digits)), append(line, numberText(p.stat(v.Stat).Mean))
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
	valued := filter(points, (*point).isWhole)
	for _, same := range groupBy(valued, f.note) {
		if note := f.note(same[0]); note != "" && len(same) < len(valued) {
			notes = append(notes, note+": "+f.places(same))
		} else if note != "" {
			notes = append(notes, note)
		}
	}
	return strings.Join(notes, ". ")
}

// value is a point's figure as a table or a heat map shows it. Only a table has room for the interval.
func (f *Figure) value(p *point) results.Stat {
	value := p.stat(f.view.Stat)
	if f.view.Kind != view.Table || !f.view.Intervals {
		value.Low, value.High = nil, nil
	}
	return value
}

func (f *Figure) entry(p *point, digits int) figure.Entry {
	e := figure.Estimate(f.value(p), digits, f.isUnproved(p))
	e.Marks = p.marks
	return e
}

// digits are the decimals of all entries: none for counts, two for ratios, and else as many as give the largest three significant digits,
// and the smallest one (down to 0.001), so that a rare miss does not read as none.
func (f *Figure) digits() int {
	largest, smallest, whole := 0.0, 1.0, true
	for _, p := range f.all() {
		if value := f.value(p); value.Mean != nil {
			largest, whole = max(largest, *value.Mean), whole && *value.Mean == math.Trunc(*value.Mean) && value.High == nil
			smallest = min(smallest, max(cmp.Or(*value.Mean, 1), 0.001))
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
	return max(3-int(math.Ceil(math.Log10(largest))), int(math.Ceil(-math.Log10(smallest))))
}

func numberText(x *float64) string {
	if x == nil {
		return ""
	}
	return strconv.FormatFloat(*x, 'f', -1, 64)
}
