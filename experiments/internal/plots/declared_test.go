package plots_test

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/internal/figure"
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
	v := view.View{Kind: view.Box, Stat: view.Mean, Groups: view.Dimension{"policy.alpha"}}
	v.Where = view.Filter{{Column: "policy.alpha", Values: []string{"1/2"}}}
	runs := skewed()
	wantRows(t, declare(t, v, runs).CSV(), "policy.alpha,value,low,high,runs,min,max,note", "0.5,1.5,1.25,3.25,4,0.5,8.5,")
	v.Kind = view.CDF
	wantRows(t, declare(t, v, runs).CSV()[1:], "0.5,0.5,,,4,0.25,", "0.5,1.5,,,4,0.75,", "0.5,8.5,,,4,1,")

	runs[5].Figures = experiments.Figures{Missed: 1}
	const note = "1 of 4 instances have no value of opened_ratio"
	wantRows(t, declare(t, v, runs).CSV()[1:], "0.5,0.5,,,4,0.25,"+note, "0.5,1.5,,,4,0.75,"+note)
	v.Kind = view.Box
	wantRows(t, declare(t, v, runs).CSV()[1:], "0.5,,,,4,,,"+note)
}

func TestACDFCountsAFailureAsTheLowestWhereHigherIsBetter(t *testing.T) {
	runs := changed(grid(1)[:2], func(r *results.Run) { r.Figures.OnTime = new(0.75) })
	runs[0].Err = "panic"
	f := declare(t, view.View{Kind: view.CDF, Stat: view.Mean, Measure: metric(t, "on_time"), Groups: view.Dimension{"policy.alpha"}}, runs)
	wantRows(t, f.CSV()[1:], "0.5,0.75,,,2,1,1 of 2 instances have no value of on_time")
}

func TestNoStatRestsOnTheRunsThatSurvived(t *testing.T) {
	runs := grid(2)
	runs[1].Figures = experiments.Figures{Missed: 1}
	for _, stat := range []view.Stat{view.Mean, view.Median, view.Max} {
		f := declare(t, view.View{Kind: view.Line, Stat: stat}, runs)
		wantRows(t, f.CSV()[2:], "0.5,,,,4,1 of 4 instances have no value of opened_ratio")
		wantNote(t, f, "No value, as a run missed a deadline or failed: alpha=0.5.")
	}
	wantNote(t, declare(t, view.View{Kind: view.Line, Stat: view.Mean, Measure: metric(t, "peak")}, runs),
		"Some runs missed deadlines, and dropped those jobs: alpha=0.5.")
}

func TestATableMarksFiguresThatCountDifferentThings(t *testing.T) {
	other := changed(grid(2), func(r *results.Run) {
		told(r)
		r.Policy, r.Figures.Optimum = "edf-np", nil
	})
	runs := slices.DeleteFunc(append(grid(2), other[1:]...), func(r *results.Run) bool { return r.Axes["policy.alpha"] != "0.5" })
	f := declare(t, view.View{
		Kind: view.Table, Stat: view.Max, Measure: metric(t, "ratio"), X: view.Dimension{"policy"}, Groups: view.Dimension{"workload.n"},
	}, runs)
	text := render.Markdown(f.Table())
	for _, want := range []string{
		"| policy | n = 1 | n = 2 |\n", "| loose-online:alpha=0.5 | 1.50† | 2.50† |\n", `| edf-np | ≤1.25\*‡§ | ≤1.25\*‡ |`,
		`\* The ratio counts the machines needed.`, "† The ratio counts the machines opened.",
		"‡ The ratio divides by the non-preemptive optimum.", "§ The figure is not on the same instances",
		"≤ The ratio divides by a lower bound",
	} {
		if !strings.Contains(text, want) {
			t.Errorf("%s\nlacks %q", text, want)
		}
	}
	wantRows(t, f.Table().CSV[:2], "policy,1,2,note", "loose-online:alpha=0.5,1.5,2.5,The ratio counts the machines opened")
}

// drawnValue is the one value of a plot of one run.
func drawnValue(plot figure.Plot) *float64 {
	switch p := plot.(type) {
	case figure.Lines:
		return &p.Rows[0].Frames[0][0].Points[0].Y
	case figure.Heatmap:
		return p.Entries[0][0].Value
	case figure.CDF:
		return &p.Series[0].Points[0].X
	case figure.Boxes:
		return &p.Boxes[0].Median
	}
	return nil
}

func TestEveryKindDrawsEveryMeasureOrSaysWhyNot(t *testing.T) {
	run := grid(1)[0]
	run.Figures.Opened, run.Figures.Peak, run.Figures.Needed = 7, 5, new(6)
	for _, m := range experiments.Metrics() {
		for _, kind := range []view.Kind{view.Line, view.Heatmap, view.CDF, view.Box} {
			v := view.View{Kind: kind, Stat: view.Mean, Measure: m, Groups: view.Dimension{"workload.n"}}
			if v.LogX = true; kind == view.Line || kind == view.Heatmap {
				v.X, v.LogY, v.LogValue = view.Dimension{"policy.alpha"}, true, true
			}
			f, want := declare(t, v, []*results.Run{run}), run.Value(m)
			switch {
			case want == nil:
				wantNote(t, f, "No value, as "+m.Name+" is unknown or does not apply: n=1.")
			case *want == 0:
				wantNote(t, f, "Has a 0, which a logarithmic scale cannot show: n=1.")
				want = nil
			}
			if got := drawnValue(f.Plot()); !reflect.DeepEqual(got, want) {
				t.Errorf("%s of %s draws %s; want %s", kind, m.Name, results.Number(got), results.Number(want))
			}
			if _, err := render.Draw(f.Plot()); err != nil {
				t.Errorf("%s of %s: %v", kind, m.Name, err)
			}
			if _, isEmpty := declare(t, v, nil).Plot().(figure.Empty); !isEmpty {
				t.Errorf("%s of %s is not empty without runs", kind, m.Name)
			}
		}
	}
}

func TestAHeatMapPutsEachValueInItsPlace(t *testing.T) {
	for y, name := range map[string]string{"workload.n": "%d", "workload": "loose:n=%d"} { // names are laid out from the top
		v := view.View{Kind: view.Heatmap, Stat: view.Mean, X: view.Dimension{"policy.alpha"}, Groups: view.Dimension{y}}
		plot := declare(t, v, grid(3)).Plot().(figure.Heatmap)
		for n := 1; n <= 3; n++ {
			got := plot.Entries[slices.Index(plot.X.Names, "1/4")][slices.Index(plot.Y.Names, fmt.Sprintf(name, n))]
			if want := fmt.Sprintf("%d.00", 2*n); got.Text != want {
				t.Errorf("along %s, n = %d has %s; want %s", y, n, got, want)
			}
		}
	}
}

// The instances have 0.5 and 1.5 at α = 0.5, and 1 and 3 at 1/4. The first has 20 seeds at α = 0.5.
func TestPooledPoliciesWeighTheSameOnAnInstance(t *testing.T) {
	runs := grid(1)
	for seed := range uint64(19) {
		again := *runs[0]
		again.PolicySeed = &seed
		runs = append(runs, &again)
	}
	for stat, want := range map[view.Stat]string{view.Mean: "1,1.5", view.Median: "1,1.5", view.Max: "1,3"} {
		wantRows(t, declare(t, view.View{Kind: view.Table, Stat: stat, X: view.Dimension{"workload.n"}}, runs).Table().CSV[1:], want)
	}
}

func TestATableShowsNoIntervalAsZero(t *testing.T) {
	for want, values := range map[string][2]float64{"136": {136, 136}, "135.68 ± 0.25": {135.66, 135.70}, "136 ± 13": {135, 137}} {
		runs := changed(grid(1)[:2], func(r *results.Run) { r.Figures.OpenedRatio = &values[r.Repeat-1] })
		if got := declare(t, view.View{Kind: view.Table, Stat: view.Mean}, runs).Table().Rows[0][1].Text; got != want {
			t.Errorf("%v: got %q; want %q", values, got, want)
		}
	}
}

func TestAutomaticPlotsUseNamesAndShowRunsWithoutRatios(t *testing.T) {
	runs := changed(grid(2), func(r *results.Run) {
		r.PolicyName, r.Machines, r.Figures = "Mine", new(3), experiments.Figures{Peak: 3, Missed: 1, OnTime: new(0.5)}
	})
	plot := alongAlpha(t, runs)
	wantOutline(t, plot, "machines busy at the peak | n=1: 3 3 | n=2: 3 3", "deadlines missed | n=1: 1 1 | n=2: 1 1",
		"share of jobs on time | n=1: 0.5 0.5 | n=2: 0.5 0.5")
	if plot.Title != "Results of policy Mine by its parameter “alpha”" ||
		strings.Contains(plot.Subtitle, "No value") || strings.Contains(plot.Subtitle, "dropped") {
		t.Errorf("got %q and %q", plot.Title, plot.Subtitle)
	}
}

func TestTheNotesSayWhatChangesAlongALineUnlabelled(t *testing.T) {
	runs := changed(grid(2), func(r *results.Run) { r.Workload += ",load=" + r.Axes["workload.n"] })
	v := view.View{Kind: view.Line, Stat: view.Mean, X: view.Dimension{"workload.n"}, Groups: view.Dimension{"policy.alpha"}}
	f := declare(t, v, runs)
	wantNote(t, f, "Means of 2 instances each, with 95% intervals. Policy: loose-online. Workload: w, load=1 or load=2.")
}

func TestAPlotOfPartOfASweepSaysSo(t *testing.T) {
	v := &view.View{Kind: view.Line, Stat: view.Mean, Measure: metric(t, "ratio"), X: view.Dimension{"policy.alpha"}}
	m := &results.Manifest{Runs: 12, ShardRuns: 6, Shard: results.Shard{Index: 1, Count: 2}}
	f := plots.Declare(v, m, cellsOf(t, grid(1)), experiments.Builtin())
	wantNote(t, f, "The sweep is not finished: these are 4 of its 6 runs.")
	wantNote(t, f, "This is shard 1/2 alone; merge the shards for the whole.")
}

func TestARareMissDoesNotReadAsNoneBesideManyMisses(t *testing.T) {
	runs := grid(2)
	runs[2].Figures.Missed, runs[5].Figures.Missed = 800, 1
	rows := declare(t, view.View{Kind: view.Table, Stat: view.Mean, Measure: metric(t, "missed")}, runs).Table().Rows
	if got := rows[1][1].String(); !strings.HasPrefix(got, "0.2 ") && !strings.HasPrefix(got, "0.3 ") {
		t.Errorf("one miss in four runs reads %s, in %v", got, rows)
	}
}
