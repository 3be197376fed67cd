package render

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/internal/figure"
	"github.com/machmin/machmin/experiments/internal/render/canvas"
	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/experiments/internal/table1"
)

// paths lists the outlines of that look in the frame of a plot.
func paths(t *testing.T, look string, series ...figure.Series) (found []string) {
	t.Helper()
	drawing, err := Draw(figure.Lines{Rows: []figure.LineRow{{Height: 100, Frames: [][]figure.Series{series}}}})
	var svg strings.Builder
	if err != nil || drawing.Write(&svg, canvas.SVG) != nil {
		t.Fatal(err)
	}
	for _, match := range regexp.MustCompile(`<path d="([^"]*)" `+look).FindAllStringSubmatch(svg.String(), -1) {
		found = append(found, match[1])
	}
	return found
}

func TestEqualCurvesAllShow(t *testing.T) {
	same := figure.Series{Points: []figure.Point{{X: 1, Y: 1}, {X: 2, Y: 3}}}
	if turns := paths(t, `fill="none" stroke="#e69f00" stroke-width="1.2" stroke-dasharray=" 4 4"`, same, same); len(turns) != 1 {
		t.Errorf("the second line does not take turns with the first: %q", turns)
	}
}

// markerSpans gives the middle and the width of each marker of an outline.
func markerSpans(outline string) (middles, widths []float64) {
	for marker := range strings.SplitSeq(strings.TrimSuffix(outline, "Z"), "Z") {
		left, right := math.Inf(1), math.Inf(-1)
		for _, match := range regexp.MustCompile(`[MLH]([\d.]+)`).FindAllStringSubmatch(marker, -1) {
			x, _ := strconv.ParseFloat(match[1], 64)
			left, right = min(left, x), max(right, x)
		}
		middles, widths = append(middles, (left+right)/2), append(widths, right-left)
	}
	return middles, widths
}

func TestMarkersThatCoincideStayAtTheirValue(t *testing.T) {
	same := figure.Series{Points: []figure.Point{{X: 8}, {X: 32}, {X: 64}}}
	want, _ := markerSpans(paths(t, `fill="#0072b2"`, same)[0])
	if share := (want[1] - want[0]) / (want[2] - want[0]); math.Abs(share-24.0/56) > 1e-3 {
		t.Errorf("32 lies %.3f of the way from 8 to 64", share)
	}
	beneath := math.Inf(1)
	for _, colour := range []string{"#0072b2", "#e69f00", "#009e73", "#cc79a7"} {
		middles, widths := markerSpans(paths(t, `fill="`+colour+`"`, same, same, same, same)[0])
		if !slices.EqualFunc(middles, want, func(a, b float64) bool { return math.Abs(a-b) < 0.11 }) {
			t.Errorf("the markers in %s stand at %v; want %v", colour, middles, want)
		}
		if widths[1] >= beneath {
			t.Errorf("the marker in %s is %.1f wide, and hides one of %.1f", colour, widths[1], beneath)
		}
		beneath = widths[1]
	}
}

func TestThePapersBoundsStandAtTheirValue(t *testing.T) {
	row := table1.Row{PaperLower: "2", PaperUpper: "2", OpenedMean: new(2.0)}
	var svg strings.Builder
	if err := Table1Plot([]table1.Row{row}, false).Write(&svg, canvas.SVG); err != nil {
		t.Fatal(err)
	}
	span := func(colour string) (left, right float64) { // of the last mark in that colour; the first is in the legend
		found := regexp.MustCompile(`<path d="([^"]*)" fill="`+colour+`"`).FindAllStringSubmatch(svg.String(), -1)
		middles, widths := markerSpans(found[len(found)-1][1])
		return middles[0] - widths[0]/2, middles[0] + widths[0]/2
	}
	left, right := span("#56b4e9")
	lower, _ := span("#e69f00")
	_, upper := span("#1a1d21")
	if mean := (left + right) / 2; math.Abs(lower-mean) > 0.7 || math.Abs(upper-mean) > 0.7 {
		t.Errorf("the uprights of the brackets stand at %.1f and %.1f, and the equal mean at %.1f", lower, upper, mean)
	}
}

func TestALineIsNotDrawnAcrossAMissingPoint(t *testing.T) {
	series := figure.Series{Points: []figure.Point{{X: 1, Y: 1}, {X: 2, Y: 2}, {X: 4, Y: 3}, {X: 5, Y: 4}}, Gaps: []float64{3}}
	if lines := paths(t, `fill="none" stroke="#0072b2"`, series); len(lines) != 2 || strings.Count(lines[0]+lines[1], "L") != 2 {
		t.Errorf("got %q; want two segments", lines)
	}
}

func TestScalesPlaceValuesInProportion(t *testing.T) {
	for want, s := range map[float64]scale{30: {low: 1, high: 100, log: true, from: 10, to: 50}, 12: {low: 8, high: 48, from: 10, to: 50}} {
		if got := s.at(10); math.Abs(got-want) > 1e-9 {
			t.Errorf("%+v puts 10 at %v; want %v", s, got, want)
		}
	}
}

func TestEachRatioStandsUnderItsOwnName(t *testing.T) {
	row := table1.Row{
		PaperLower: "5/4", PaperUpper: "18", OpenedMean: new(17.0), OpenedWorst: new(18.5),
		PeakMean: new(2.0), RandomMean: new(1.3), Worst: new(3.0),
	}
	neededOn := map[experiments.Basis][2]string{experiments.BasisNeeded: {"1.30", "3.00"}, experiments.BasisOpened: {"–", "–"}}
	for basis, needed := range neededOn {
		row.RatioBasis = basis
		cell := &results.Summary{Basis: &basis, Bound: new(18.0), Stats: map[string]results.Stat{
			"opened_ratio": {Mean: row.OpenedMean, Max: row.OpenedWorst},
			"peak_ratio":   {Mean: row.PeakMean},
			"ratio":        {Mean: row.RandomMean, Max: row.Worst},
		}}
		want := map[string]string{
			"Mean opened": "17.00", "Worst opened": "18.50", "Mean peak": "2.00", "Mean needed": needed[0], "Worst needed": needed[1],
		}
		sweep := (&SweepSection{Cells: []GridCell{{Summary: cell}}}).Table()
		for _, table := range []*figure.Table{(&Table1Section{Rows: []table1.Row{row}, Worst: []*WorstRun{nil}}).Table(), sweep} {
			for i, column := range table.Columns {
				if text, ok := want[column.Name]; ok && table.Rows[0][i].Text != text {
					t.Errorf("on %s, %s is %s; want %s", basis, column.Name, table.Rows[0][i].Text, text)
				}
			}
		}
		var plotted []string
		for _, panel := range table1Panels() {
			for _, value := range panel.values {
				_, text := value.of(row)
				plotted = append(plotted, text)
			}
		}
		if got := strings.Join(plotted, " "); got != "5/4 17.00 18.50 18 2.00 "+needed[0]+" "+needed[1] {
			t.Errorf("on %s the plot shows %s", basis, got)
		}
	}
}
