package chart_test

import (
	"bytes"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/machmin/machmin/experiments/chart"
)

func drawLines(t *testing.T, format chart.Format, plot chart.LinePlot) []byte {
	t.Helper()
	var out bytes.Buffer
	if err := chart.Lines(&out, format, plot); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func through(points ...chart.Point) []chart.Series {
	return []chart.Series{{Name: "one", Points: points}}
}

func TestLinesLabelsItsAxes(t *testing.T) {
	far := []chart.Series{{Points: []chart.Point{{X: 1, Y: 1}, {X: 2, Y: 2}}, Bound: []chart.Point{{X: 1, Y: 100}, {X: 2, Y: 400}}}}
	for name, c := range map[string]struct {
		plot      chart.LinePlot
		want, not []string
	}{
		"counts have whole ticks": {
			plot: chart.LinePlot{Series: through(chart.Point{X: 1, Y: 5}, chart.Point{X: 3, Y: 6})},
			want: []string{"1", "2", "3", "5", "6"}, not: []string{"1.5", "5.2"},
		},
		"one point": {
			plot: chart.LinePlot{Series: through(chart.Point{X: 0.5, Y: 0})},
			want: []string{"0.5", "0"}, not: []string{"-0"},
		},
		"from zero": {
			plot: chart.LinePlot{Y: chart.Axis{FromZero: true}, Series: through(chart.Point{X: 9, Y: 80})},
			want: []string{"0", "80"},
		},
		"an interval below zero on a logarithmic axis": {
			plot: chart.LinePlot{Y: chart.Axis{Log: true}, Series: through(chart.Point{Y: 1, Low: -3, High: 1000})},
			want: []string{"1", "1000"},
		},
		"categories": {
			plot: chart.LinePlot{X: chart.Axis{Names: []string{"edf", "llf"}}, Series: through(chart.Point{Y: 7}, chart.Point{X: 1, Y: 8})},
			want: []string{"edf", "llf"}, not: []string{"0", "1"},
		},
		"a panel above": {
			plot: chart.LinePlot{Above: &chart.Axis{Label: "far"}, BoundLabel: "limit", Series: far},
			want: []string{"far", "limit", "400", "2"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			labels := parseSVG(t, drawLines(t, chart.SVG, c.plot)).texts("text")
			for _, label := range slices.Concat(c.want, c.not) {
				if slices.Contains(labels, label) != slices.Contains(c.want, label) {
					t.Errorf("the labels are %q; want %q and not %q", labels, c.want, c.not)
				}
			}
		})
	}
}

func TestLinesKeepsNamesAsText(t *testing.T) {
	name := hostile + strings.Repeat(" α日😀", 40)
	series := []chart.Series{{Name: name, Points: []chart.Point{{Y: 1}}}}
	plot := chart.LinePlot{Title: name, X: chart.Axis{Label: name, Names: []string{name}}, Series: series}
	svg := parseSVG(t, drawLines(t, chart.SVG, plot))
	wantTexts(t, svg, "text", `</text><script>&"'`)
	if len(svg.all("script")) > 0 || !bytes.HasPrefix(drawLines(t, chart.PDF, plot), []byte("%PDF-")) {
		t.Error("a name became an element, or broke the PDF")
	}
}

func TestPDFsAreTheSameBytesEveryTime(t *testing.T) {
	plot := chart.LinePlot{Title: "α", Series: through(chart.Point{X: 1, Y: 2, Low: 1, High: 3})}
	gantt := simulate(t, threeAlike(), "edf", 2)
	draw := func() []byte { return append(drawLines(t, chart.PDF, plot), drawGantt(t, chart.PDF, gantt)...) }
	first := draw()
	if dates := bytes.Count(first, []byte("Date (D:")); dates != bytes.Count(first, []byte("Date (D:19700101000000")) || dates == 0 {
		t.Error("a PDF bears a date other than the fixed one")
	}
	for range 5 {
		if !bytes.Equal(draw(), first) {
			t.Fatal("two drawings differ")
		}
	}
}

func TestLinesRefusesWhatItCannotDraw(t *testing.T) {
	for want, plot := range map[string]chart.LinePlot{
		"no points":    {Series: through()},
		"not a number": {Series: through(chart.Point{Y: math.NaN()})},
		"logarithmic":  {X: chart.Axis{Log: true}, Series: through(chart.Point{Y: 1})},
		"svg or pdf":   {Series: through(chart.Point{})},
	} {
		if err := chart.Lines(io.Discard, "png", plot); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v; want an error with %q", err, want)
		}
	}
}
