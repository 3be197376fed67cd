package plots_test

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/internal/figure"
	"github.com/machmin/machmin/experiments/internal/plots"
	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/policies"
)

// grid runs an online policy at α = 0.5 and 1/4, twice on a workload of each n. The opened ratio
// is n − 1/2 and n + 1/2, or twice that at 1/4. The peak ratio is 1, and the bound 100 or 200.
func grid(sizes int) (runs []*results.Run) {
	for n := 1; n <= sizes; n++ {
		for i, alpha := range []string{"0.5", "1/4"} {
			for repeat := 1; repeat <= 2; repeat++ {
				opened := new(float64(i+1) * (float64(n+repeat) - 1.5))
				runs = append(runs, &results.Run{
					Cell: results.Cell{
						WorkloadName: "w", Workload: fmt.Sprint("loose:n=", n), Policy: "loose-online:alpha=" + alpha,
						Axes: map[string]string{"policy.alpha": alpha, "workload.n": fmt.Sprint(n)},
					},
					Source: results.Random, Seed: new(uint64(10*n + repeat)), Repeat: repeat,
					Figures: experiments.Figures{
						Optimum: new(2), Ratio: opened, RatioBasis: new(experiments.BasisOpened),
						OpenedRatio: opened, PeakRatio: new(1.0), Bound: new(100 * float64(i+1)),
					},
				})
			}
		}
	}
	return runs
}

// changed makes a change to each of the runs.
func changed(runs []*results.Run, change func(*results.Run)) []*results.Run {
	for _, run := range runs {
		change(run)
	}
	return runs
}

func cellsOf(t *testing.T, runs []*results.Run) []*plots.Cell {
	t.Helper()
	cells, err := plots.Cells(&results.Manifest{}, func(visit func(*results.Run) error) error {
		for _, run := range runs {
			if err := visit(run); err != nil {
				return err
			}
		}
		return nil
	}, policies.Builtin())
	if err != nil {
		t.Fatal(err)
	}
	return cells
}

func along(t *testing.T, axis string, runs []*results.Run) (all []figure.Lines) {
	t.Helper()
	for _, plan := range plots.Plans([]string{"policy.alpha", "policy.factor", "workload.n"}, cellsOf(t, runs)) {
		if plan.Axis == axis {
			all = append(all, plan.Lines())
		}
	}
	return all
}

func alongAlpha(t *testing.T, runs []*results.Run) figure.Lines {
	t.Helper()
	all := along(t, "policy.alpha", runs)
	if len(all) != 1 {
		t.Fatalf("got %d plots; want 1", len(all))
	}
	return all[0]
}

// outline words each row of a plot of one column: its label, and its series with their heights.
func outline(plot figure.Lines) (rows []string) {
	for _, row := range plot.Rows {
		text := row.Y.Label
		for _, series := range row.Frames[0] {
			text += " | " + series.Name + ":"
			for _, point := range series.Points {
				text += fmt.Sprint(" ", point.Y)
			}
			for _, point := range series.Bound {
				text += fmt.Sprint(" <", point.Y)
			}
		}
		rows = append(rows, text)
	}
	return rows
}

func wantOutline(t *testing.T, plot figure.Lines, want ...string) {
	t.Helper()
	if got := outline(plot); !slices.Equal(got, want) {
		t.Errorf("got  %q\nwant %q", got, want)
	}
}

func TestEachCurveHoldsItsOwnCellsByRisingValue(t *testing.T) {
	wantOutline(t, alongAlpha(t, grid(2)),
		"opened / optimum | n=1: 2 1 | n=2: 4 2 | proved bound; lowest here is 100.00, at 0.5: 200 100",
		"peak / optimum | n=1: 1 1 | n=2: 1 1")
}

// At α = 0.5 the 16 values are 0.5, 1.5, 1.5, …, 7.5, 7.5, 8.5. Their squares about the mean 4.5 sum to 88, and t(15) = 2.1314.
func TestAFoldedIntervalIsThatOfTheMeanOfItsInstances(t *testing.T) {
	want := 2.131450 * math.Sqrt(88.0/15/16)
	for name, runs := range map[string][]*results.Run{
		"once": grid(8), "each instance twice": append(grid(8), grid(8)...), "some twice": append(grid(8), grid(3)...),
	} {
		series := alongAlpha(t, runs).Rows[0].Frames[0]
		mean, worst := series[0].Points[1], series[1].Points[1]
		if mean.Y != 4.5 || math.Abs(mean.High-4.5-want) > 1e-5 || math.Abs(4.5-mean.Low-want) > 1e-5 ||
			worst != (figure.Point{X: 0.5, Y: 8.5}) {
			t.Errorf("%s: got %+v and %+v; want 4.5 ± %.4f, and 8.5", name, mean, worst, want)
		}
	}
}

// The two runs on each of the eight instances differ in the policy's seed, and have the mean n.
func TestOnlyRandomInstancesGiveAnIntervalAndHardOnesGiveTheirWorst(t *testing.T) {
	for source, want := range map[results.Source]float64{results.Construction: 8, results.File: 4.5} {
		runs := changed(grid(8), func(r *results.Run) { r.Source, r.Seed, r.PolicySeed = source, nil, r.Seed })
		if got := alongAlpha(t, runs).Rows[0].Frames[0][0].Points[1]; got != (figure.Point{X: 0.5, Y: want}) {
			t.Errorf("%s: got %+v", source, got)
		}
	}
}

func TestAFoldedPointHasTheLargestBound(t *testing.T) {
	runs := grid(8)
	runs[8].Figures.Bound = new(150.0)
	if got := alongAlpha(t, runs).Rows[0].Frames[0][2].Points; !slices.Equal(got, []figure.Point{{X: 0.25, Y: 200}, {X: 0.5, Y: 150}}) {
		t.Errorf("got %+v", got)
	}
}

func TestAPointNeverRestsOnTheRunsThatDidWell(t *testing.T) {
	for name, spoil := range map[string]func(*results.Run){
		"missed": func(r *results.Run) { r.Figures = experiments.Figures{Missed: 1, Bound: r.Figures.Bound} },
		"failed": func(r *results.Run) { r.Figures, r.Err = experiments.Figures{}, "panic" },
	} {
		runs := grid(8)
		spoil(runs[1])
		plot := alongAlpha(t, runs)
		want := []string{
			"opened / optimum | mean: 9 | worst instance: 17 | proved bound; lowest here is 100.00, at 0.5: 200 100",
			"peak / optimum | mean: 1 | worst instance: 1",
		}
		if name == "missed" {
			want = append(want, "deadlines missed | mean: 0 0.0625 | worst instance: 0 1")
		}
		wantOutline(t, plot, want...)
		if !strings.HasSuffix(plot.Subtitle, "a run missed a deadline or failed: alpha=0.5.") ||
			!slices.Equal(plot.Rows[0].Frames[0][0].Gaps, []float64{0.5}) {
			t.Errorf("%s: got %+v", name, plot)
		}
	}
}

func told(r *results.Run) {
	r.Policy = strings.Replace(r.Policy, "-online", "", 1)
	r.Figures.Ratio, r.Figures.RatioBasis, r.Figures.Bound = new(1.25), new(experiments.BasisNeeded), new(50.0)
}

func TestNeededAndOpenedNeverShareAnAxisAndBoundsStandBesideOpened(t *testing.T) {
	runs := append(grid(2), changed(grid(2), told)...)
	runs = slices.DeleteFunc(runs, func(r *results.Run) bool { return r.Axes["policy.alpha"] != "0.5" })
	plot := along(t, "workload.n", runs)[0]
	wantOutline(t, plot,
		"opened / optimum | loose-online: 1 2 <100 <100 | loose: 1 2 <50 <50",
		"needed / optimum | loose-online: | loose: 1.25 1.25",
		"peak / optimum | loose-online: 1 1 | loose: 1 1")
	if strings.Contains(plot.Subtitle, "No value") || strings.Contains(plot.Subtitle, "same instances") {
		t.Errorf("the caption is %q", plot.Subtitle)
	}
}

func TestEqualMeasuresShareARowUnderBothNames(t *testing.T) {
	runs := changed(grid(2), func(r *results.Run) { r.Figures.RatioBasis, r.Figures.Bound = new(experiments.BasisNeeded), nil })
	wantOutline(t, alongAlpha(t, runs), "opened = needed / optimum | n=1: 2 1 | n=2: 4 2", "peak / optimum | n=1: 1 1 | n=2: 1 1")
}

func TestTheCaptionSaysWhenTheInstancesDiffer(t *testing.T) {
	if caption := alongAlpha(t, grid(2)[1:]).Subtitle; !strings.Contains(caption, "same instances as the others: n=1, alpha=0.5.") {
		t.Errorf("the caption is %q", caption)
	}
}

func TestThePlotByPolicyHasThoseWithAnAxis(t *testing.T) {
	llf := changed(grid(1)[:2], func(r *results.Run) { r.Policy, r.Axes["policy.alpha"] = "llf", "" })
	want := []string{"loose-online:alpha=0.5", "loose-online:alpha=1/4", "llf"}
	if got := along(t, "policy", append(grid(1), llf...))[0].X.Names; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestASecondParameterOfThePolicyGetsColumns(t *testing.T) {
	var runs []*results.Run
	for _, factor := range []string{"2", "3"} {
		runs = append(runs, changed(grid(2), func(r *results.Run) {
			r.Policy, r.Axes["policy.factor"] = r.Policy+",factor="+factor, factor
		})...)
	}
	plot := alongAlpha(t, runs)
	if !slices.Equal(plot.Columns, []string{"factor=2", "factor=3"}) || !reflect.DeepEqual(plot.Rows[0].Frames[0], plot.Rows[0].Frames[1]) {
		t.Errorf("got %+v", plot)
	}
	wantOutline(t, plot, "opened / optimum | n=1: 2 1 | n=2: 4 2 | proved bound: 200 100", "peak / optimum | n=1: 1 1 | n=2: 1 1")
}

func TestManyPoliciesKeepOneSettingEachAndShareOutThePlots(t *testing.T) {
	var runs []*results.Run
	for policy := range 7 {
		runs = append(runs, changed(grid(2), func(r *results.Run) {
			r.Policy = fmt.Sprintf("p%d:alpha=%s", policy, r.Axes["policy.alpha"])
		})...)
	}
	var sizes []int
	for _, plot := range slices.Concat(along(t, "workload.n", runs), along(t, "policy", runs)) {
		peaks := plot.Rows[1].Frames[0]
		sizes = append(sizes, len(peaks), len(peaks[0].Points))
		if !strings.Contains(plot.Subtitle, "middle of its grid") || plot.Rows[0].Frames[0][0].Points[0].Y != 2 {
			t.Errorf("got %+v", plot)
		}
	}
	if !slices.Equal(sizes, []int{3, 2, 4, 2, 2, 7}) {
		t.Errorf("the plots have these numbers of curves and of points: %v", sizes)
	}
}

func TestTwoReadingsOfAFileKeepTheirOwnCurves(t *testing.T) {
	runs := changed(grid(2), func(r *results.Run) {
		r.Workload, r.ReaderFlags, r.Figures.Bound = "log.swf", "--deadline=stretch="+r.Axes["workload.n"], nil
		delete(r.Axes, "workload.n")
	})
	wantOutline(t, alongAlpha(t, runs), "opened / optimum | deadline=stretch=1: 2 1 | deadline=stretch=2: 4 2",
		"peak / optimum | deadline=stretch=1: 1 1 | deadline=stretch=2: 1 1")
}
