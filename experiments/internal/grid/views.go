package grid

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/internal/grid/document"
	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/experiments/internal/view"
	"github.com/machmin/machmin/internal/suggest"
)

// A viewBlock is a [[plot]] or a [[table]].
type viewBlock struct {
	view.View
	table          *document.Table
	xKey, groupKey string // the TOML keys of X and Groups; "" if its kind has none
}

// Views gives the plots and tables of a stored sweep. Unlike Read, it needs neither the inputs nor the catalogue.
func Views(m *results.Manifest) (set view.Set, err error) {
	doc, top, err := document.Parse(m.Name, m.Spec)
	if err != nil {
		return set, err
	}
	for _, b := range readViews(top, m.Axes) {
		set.Declared = append(set.Declared, &b.View)
	}
	set.AutoPlots = readAutoPlots(top)
	return set, doc.Err()
}

func readAutoPlots(top *document.Table) bool { return top.Bool("auto_plots", true) }

func readViews(top *document.Table, axes []string) (all []*viewBlock) {
	for _, key := range []string{"plot", "table"} {
		var blocks []*viewBlock
		for _, table := range top.Tables(key) {
			b := &viewBlock{table: table, View: view.View{Kind: view.Table}}
			b.readName(blocks, key)
			if key == "plot" {
				b.Kind = oneOf(table, "kind", view.Line, view.Heatmap, view.CDF, view.Box)
			}
			if b.Kind != "" {
				b.read(axes)
			}
			blocks = append(blocks, b)
		}
		all = append(all, blocks...)
	}
	return all
}

// readName accepts only names that need no escaping in any file system, or in LaTeX's \input and \label.
func (b *viewBlock) readName(earlier []*viewBlock, key string) {
	b.Name = b.table.Text("name")
	switch {
	case !b.table.Has("name"):
		b.table.Faultf("", `name is missing; expected one for its files, such as name = "ratios"`)
	case b.Name == "":
	case !regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9_.-]{0,99}$`).MatchString(b.Name):
		b.table.Faultf("name", "the name %q cannot name a file; expected up to 100 letters, digits, -, _ or ., "+
			"starting with a letter or digit. Other text can go in title", b.Name)
	case regexp.MustCompile(`(?i)^(con|prn|aux|nul|com\d|lpt\d)(\.|$)`).MatchString(b.Name):
		b.table.Faultf("name", "the name %q cannot name a file on Windows; choose another", b.Name)
	case key == "plot" && strings.EqualFold(b.Name, "table1"):
		b.table.Faultf("name", "the name %q is taken by the plot of the paper's Table 1; choose another", b.Name)
	}
	for _, other := range earlier {
		if b.Name != "" && strings.EqualFold(b.Name, other.Name) {
			b.table.Faultf("name", "the name %q is taken by %s; choose another", b.Name, other.table.Label)
		}
	}
}

// oneOf gives the first option if the key is not given, and "" after a fault.
func oneOf[T ~string](table *document.Table, key string, options ...T) T {
	if !table.Has(key) {
		return options[0]
	}
	text := table.Text(key)
	var names []string
	for _, option := range options {
		if names = append(names, string(option)); string(option) == text {
			return option
		}
	}
	if text != "" {
		table.Faultf(key, "%v", suggest.Unknown(key, text, names))
	}
	return ""
}

func (b *viewBlock) read(axes []string) {
	keys := []string{"name", "value", "where", "title", "notes"}
	if b.Kind != view.Table {
		keys = append(keys, "kind", "x_label", "y_label", "width", "height")
	}
	switch b.Kind {
	case view.Line:
		b.xKey, b.groupKey, keys = "x", "series", append(keys, "x", "series", "stat", "intervals", "log_x", "log_y", "levels")
	case view.Heatmap:
		b.xKey, b.groupKey, keys = "x", "y", append(keys, "x", "y", "stat", "digits", "value_label", "log_value")
	case view.CDF, view.Box:
		b.groupKey, keys = "series", append(keys, "series", "log_x")
	case view.Table:
		b.xKey, b.groupKey, keys = "rows", "columns", append(keys, "rows", "columns", "stat", "intervals", "digits")
	}
	t := b.table
	t.Allow(keys...)
	b.X, b.Groups = b.dimension(b.xKey, true, axes), b.dimension(b.groupKey, b.Kind == view.Heatmap, axes)
	if i := slices.IndexFunc(b.Groups, func(column string) bool { return slices.Contains(b.X, column) }); i >= 0 {
		t.Faultf(b.groupKey, "%s and %s are both %s; expected different columns", b.xKey, b.groupKey, b.Groups[i])
	}
	b.readMeasure()
	b.Stat = oneOf(t, "stat", view.Mean, view.Median, view.Max)
	b.readWhere(axes)
	b.Levels = t.Bool("levels", false)
	b.Look = view.Look{
		Title: t.Text("title"), XLabel: t.Text("x_label"), YLabel: t.Text("y_label"), ValueLabel: t.Text("value_label"),
		LogX: t.Bool("log_x", false), LogY: t.Bool("log_y", false), LogValue: t.Bool("log_value", false),
		Width: b.length("width", columnWidth, 140), Height: b.length("height", 0, 40), Digits: int(t.Int("digits", -1, 0, 10)),
		Intervals: t.Bool("intervals", true), Notes: t.Bool("notes", true),
	}
}

func (b *viewBlock) readMeasure() {
	name := "ratio"
	if b.table.Has("value") {
		name = b.table.Text("value")
	}
	var err error
	if b.Measure, err = experiments.MetricNamed(name); err != nil && name != "" {
		b.table.Faultf("value", "value: %v", err)
	}
}

func (b *viewBlock) dimension(key string, required bool, axes []string) (columns view.Dimension) {
	if key == "" {
		return nil
	}
	if columns = b.table.Texts(key); required && (!b.table.Has(key) || columns != nil && len(columns) == 0) {
		b.table.Faultf(key, "%s is missing; expected one of the columns %s", key, strings.Join(view.Columns(axes), ", "))
	}
	for i, column := range columns {
		if err := view.CheckColumn(column, axes); err != nil {
			b.table.Faultf(key, "%s: %v", key, err)
		} else if slices.Contains(columns[:i], column) {
			b.table.Faultf(key, "%s holds %s twice", key, column)
		}
	}
	return columns
}

func (b *viewBlock) readWhere(axes []string) {
	const mostValues = 10_000
	where := b.table.Flat("where", "policy", "workload")
	if where == nil {
		return
	}
	for _, column := range where.Keys() {
		if err := view.CheckColumn(column, axes); err != nil {
			where.Faultf(column, "%v", err)
		} else if setting, ok := where.Setting(column, mostValues); ok {
			condition := view.Condition{Column: column}
			for i := range setting.Len {
				condition.Values = append(condition.Values, setting.At(i))
			}
			b.Where = append(b.Where, condition)
		}
	}
}

// The usual widths of one column of a journal and of its page, 84 mm and 174 mm, in points.
const (
	columnWidth = 238.0
	pageWidth   = 493.0
)

// length reads a text such as "84mm", and gives it in points.
func (b *viewBlock) length(key string, byDefault, least float64) float64 {
	const most = 2000
	text := b.table.Text(key)
	switch {
	case text == "":
		return byDefault
	case key == "width" && text == "column":
		return columnWidth
	case key == "width" && text == "page":
		return pageWidth
	}
	for unit, points := range map[string]float64{"mm": 72 / 25.4, "cm": 72 / 2.54, "in": 72, "pt": 1} {
		digits, hasUnit := strings.CutSuffix(text, unit)
		number, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
		if hasUnit && err == nil && least <= number*points && number*points <= most {
			return number * points
		}
	}
	b.table.Faultf(key, `%s is %q; expected a length from %vpt to %vpt with its unit, such as "84mm", "8.4cm" or "3.3in"%s`,
		key, text, least, most, map[string]string{"width": `, or "column" or "page"`}[key])
	return byDefault
}
