package plots_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/internal/plots"
	"github.com/machmin/machmin/experiments/internal/render"
	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/experiments/internal/view"
)

// declare shows the opened ratio along α, over all n, unless the view says otherwise.
func declare(t *testing.T, v view.View, runs []*results.Run) *plots.Figure {
	t.Helper()
	if v.Measure.Name == "" {
		v.Measure = metric(t, "opened_ratio")
	}
	if v.X == nil && v.Groups == nil {
		v.X = view.Dimension{"policy.alpha"}
	}
	v.Digits, v.Intervals, v.Notes = -1, true, true
	return plots.Declare(&v, &results.Manifest{}, cellsOf(t, runs), experiments.Builtin())
}

func metric(t *testing.T, name string) experiments.Metric {
	t.Helper()
	m, err := experiments.MetricNamed(name)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func wantRows(t *testing.T, rows [][]string, want ...string) {
	t.Helper()
	var got []string
	for _, row := range rows {
		got = append(got, strings.Join(row, ","))
	}
	if !slices.Equal(got, want) {
		t.Errorf("got  %q\nwant %q", got, want)
	}
}

func wantNote(t *testing.T, f *plots.Figure, want string) {
	t.Helper()
	if !slices.Contains(f.Notes, want) {
		t.Errorf("the notes %q lack %q", f.Notes, want)
	}
}

// skewed has the opened ratios 0.5, 1.5, 1.5 and 8.5 at α = 0.5, and 1, 3, 3 and 5 at 1/4.
// Their variances are 41/3 and 8/3, and t(3) = 3.1824463.
func skewed() []*results.Run {
	runs := grid(2)
	runs[5].Figures.OpenedRatio = new(8.5)
	return runs
}

func TestEachStatOfAPooledPoint(t *testing.T) {
	const header = "policy.alpha,value,low,high,runs,note"
	for stat, want := range map[view.Stat][]string{
		view.Mean:   {header, "1/4,3,0.4015434727,5.5984565273,4,", "0.5,3,-2.8825061547,8.8825061547,4,"},
		view.Median: {header, "1/4,3,,,4,", "0.5,1.5,,,4,"},
		view.Max:    {header, "1/4,5,,,4,", "0.5,8.5,,,4,"},
	} {
		wantRows(t, declare(t, view.View{Kind: view.Line, Stat: stat}, append(skewed(), skewed()[:4]...)).CSV(), want...)
	}
}

func TestDistributions(t *testing.T) {
	v := view.View{Kind: view.Box, Stat: view.Mean, Groups: view.Dimension{"policy.alpha"}, Where: view.Filter{{Column: "policy.alpha", Values: []string{"1/2"}}}}
	runs := skewed()
	wantRows(t, declare(t, v, runs).CSV(), "policy.alpha,value,low,high,runs,min,max,note", "0.5,1.5,1.25,3.25,4,0.5,8.5,")
	v.Kind = view.CDF
	wantRows(t, declare(t, v, runs).CSV()[1:], "0.5,0.5,,,4,0.25,", "0.5,1.5,,,4,0.75,", "0.5,8.5,,,4,1,")

	runs[5].Figures = experiments.Figures{Missed: 1}
	const note = "1 of 4 runs have no opened_ratio"
	wantRows(t, declare(t, v, runs).CSV()[1:], "0.5,0.5,,,4,0.25,"+note, "0.5,1.5,,,4,0.75,"+note)
	v.Kind = view.Box
	wantRows(t, declare(t, v, runs).CSV()[1:], "0.5,,,,4,,,"+note)
}

func TestACDFCountsAFailureAsTheLowestWhereHigherIsBetter(t *testing.T) {
	runs := changed(grid(1)[:2], func(r *results.Run) { r.Figures.OnTime = new(0.75) })
	runs[0].Err = "panic"
	f := declare(t, view.View{Kind: view.CDF, Stat: view.Mean, Measure: metric(t, "on_time"), Groups: view.Dimension{"policy.alpha"}}, runs)
	wantRows(t, f.CSV()[1:], "0.5,0.75,,,2,1,1 of 2 runs have no on_time")
}

func TestNoStatRestsOnTheRunsThatSurvived(t *testing.T) {
	runs := grid(2)
	runs[1].Figures = experiments.Figures{Missed: 1}
	for _, stat := range []view.Stat{view.Mean, view.Median, view.Max} {
		f := declare(t, view.View{Kind: view.Line, Stat: stat}, runs)
		wantRows(t, f.CSV()[2:], "0.5,,,,4,1 of 4 runs have no opened_ratio")
		wantNote(t, f, "No value, as a run missed a deadline or failed: alpha=0.5.")
	}
	wantNote(t, declare(t, view.View{Kind: view.Line, Stat: view.Mean, Measure: metric(t, "peak")}, runs), "Some runs missed deadlines, and dropped those jobs: alpha=0.5.")
}

func TestATableMarksFiguresThatCountDifferentThings(t *testing.T) {
	other := changed(grid(2), func(r *results.Run) {
		told(r)
		r.Policy, r.Figures.Optimum = "edf-np", nil
	})
	runs := slices.DeleteFunc(append(grid(2), other[1:]...), func(r *results.Run) bool { return r.Axes["policy.alpha"] != "0.5" })
	f := declare(t, view.View{Kind: view.Table, Stat: view.Max, Measure: metric(t, "ratio"), X: view.Dimension{"policy"}, Groups: view.Dimension{"workload.n"}}, runs)
	text := render.Markdown(f.Table())
	for _, want := range []string{
		"| policy | n = 1 | n = 2 |\n", "| loose-online:alpha=0.5 | 1.50† | 2.50† |\n", `| edf-np | ≤1.25\*‡§ | ≤1.25\*‡ |`, `\* Counts the machines needed.`,
		"† Counts the machines opened.", "‡ Divides by the non-preemptive optimum.", "§ Not on the same instances", "≤ Divides by a lower bound",
	} {
		if !strings.Contains(text, want) {
			t.Errorf("%s\nlacks %q", text, want)
		}
	}
	wantRows(t, f.Table().CSV[:2], "policy,1,2,note", "loose-online:alpha=0.5,1.5,2.5,Counts the machines opened")
}

func TestEveryMeasureCanBeDrawnInEveryKindEvenWithoutValues(t *testing.T) {
	for _, m := range experiments.Metrics() {
		for _, kind := range []view.Kind{view.Line, view.Heatmap, view.CDF, view.Box} {
			for _, runs := range [][]*results.Run{grid(2), grid(1)[:1], nil} {
				v := view.View{Kind: kind, Stat: view.Mean, Measure: m, Groups: view.Dimension{"workload.n"}}
				if v.LogX = true; kind == view.Line || kind == view.Heatmap {
					v.X, v.LogY, v.LogValue = view.Dimension{"policy.alpha"}, true, true
				}
				var svg strings.Builder
				if drawing, err := render.Draw(declare(t, v, runs).Plot()); err != nil || drawing.Write(&svg, "svg") != nil || strings.Contains(svg.String(), "NaN") {
					t.Errorf("%s of %s on %d runs: %v", kind, m.Name, len(runs), err)
				}
			}
		}
	}
}

func TestAHeatMapPutsEachValueInItsPlace(t *testing.T) {
	for _, y := range []string{"workload.n", "workload"} { // numbers, and names, which are laid out from the top
		drawing, err := render.Draw(declare(t, view.View{Kind: view.Heatmap, Stat: view.Mean, X: view.Dimension{"policy.alpha"}, Groups: view.Dimension{y}}, grid(3)).Plot())
		var svg strings.Builder
		if err != nil || drawing.Write(&svg, "svg") != nil {
			t.Fatal(err)
		}
		for n := 1; n <= 3; n++ {
			if want := fmt.Sprintf("%d: %d.00</title>", n, 2*n); !strings.Contains(svg.String(), "<title>1/4, "+want) && !strings.Contains(svg.String(), "<title>1/4, loose:n="+want) {
				t.Errorf("along %s there is no %s", y, want)
			}
		}
	}
}

func TestAutomaticPlotsUseNamesAndShowRunsWithoutRatios(t *testing.T) {
	runs := changed(grid(2), func(r *results.Run) {
		r.PolicyName, r.Machines, r.Figures = "Mine", new(3), experiments.Figures{Peak: 3, Missed: 1, OnTime: new(0.5)}
	})
	plot := alongAlpha(t, runs)
	wantOutline(t, plot, "machines busy at the peak | n=1: 3 3 | n=2: 3 3", "deadlines missed | n=1: 1 1 | n=2: 1 1", "share of jobs on time | n=1: 0.5 0.5 | n=2: 0.5 0.5")
	if plot.Title != "Results of policy Mine by its parameter “alpha”" || strings.Contains(plot.Subtitle, "Left out") || strings.Contains(plot.Subtitle, "dropped") {
		t.Errorf("got %q and %q", plot.Title, plot.Subtitle)
	}
}

func TestTheNotesSayWhatChangesAlongALineUnlabelled(t *testing.T) {
	runs := changed(grid(2), func(r *results.Run) { r.Workload += ",load=" + r.Axes["workload.n"] })
	f := declare(t, view.View{Kind: view.Line, Stat: view.Mean, X: view.Dimension{"workload.n"}, Groups: view.Dimension{"policy.alpha"}}, runs)
	wantNote(t, f, "Means of 2 runs each, with 95% intervals. Policy: loose-online. Workload: w, load=1 or load=2.")
}
