package report

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/machmin/machmin/experiments/chart"
	"github.com/machmin/machmin/experiments/sweep"
)

// grid is one policy at α = 1/2 and 1/4 on workloads of each n. A cell's mean is n, or 2n at 1/4.
func grid(sizes int) (rows []sweep.SummaryRow) {
	for n := 1; n <= sizes; n++ {
		for i, alpha := range []string{"0.5", "1/4"} {
			mean := float64(n * (i + 1))
			rows = append(rows, sweep.SummaryRow{
				Cell: sweep.Cell{
					WorkloadName: "w", Workload: fmt.Sprint("loose:n=", n), Policy: "loose:alpha=" + alpha,
					Axes: map[string]string{"policy.alpha": alpha, "workload.n": fmt.Sprint(n)},
				},
				RatioMean: &mean, RatioLow: new(mean - 1), RatioHigh: new(mean + 1), RatioMax: new(mean + 2), Bound: new(100 * float64(i+1)),
			})
		}
	}
	return rows
}

func seriesAlongAlpha(t *testing.T, sizes int) []chart.Series {
	t.Helper()
	plans := planPlots([]string{"policy.alpha"}, grid(sizes))
	if len(plans) != 1 {
		t.Fatalf("got %d plots; want 1", len(plans))
	}
	return plans[0].linePlot().Series
}

func TestEachCurveHoldsItsOwnCellsByRisingValue(t *testing.T) {
	want := []chart.Series{
		{Name: "n=1", Points: []chart.Point{{X: 0.25, Y: 2, Low: 1, High: 3}, {X: 0.5, Y: 1, Low: 0, High: 2}}},
		{Name: "n=2", Points: []chart.Point{{X: 0.25, Y: 4, Low: 3, High: 5}, {X: 0.5, Y: 2, Low: 1, High: 3}}},
		{Name: "bound; lowest here is 100.00, at 0.5", Points: []chart.Point{{X: 0.25, Y: 200}, {X: 0.5, Y: 100}}, Reference: true},
	}
	if got := seriesAlongAlpha(t, 2); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v\nwant %+v", got, want)
	}
}

func TestTooManyCurvesAreAveraged(t *testing.T) {
	series := seriesAlongAlpha(t, 8)
	mean, worst := []chart.Point{{X: 0.25, Y: 9, Low: 8, High: 10}, {X: 0.5, Y: 4.5, Low: 3.5, High: 5.5}}, []chart.Point{{X: 0.25, Y: 18}, {X: 0.5, Y: 10}}
	if !slices.Equal(series[0].Points, mean) || !slices.Equal(series[1].Points, worst) {
		t.Errorf("got %+v", series)
	}
}

func TestHardInstancesAreFoldedByTheirWorst(t *testing.T) {
	rows := grid(8)
	for i := range rows {
		rows[i].Hard, rows[i].RatioMax = true, rows[i].RatioMean
	}
	series := planPlots([]string{"policy.alpha"}, rows)[0].linePlot().Series
	if !slices.Equal(series[0].Points, []chart.Point{{X: 0.25, Y: 16}, {X: 0.5, Y: 8}}) {
		t.Errorf("got %+v", series)
	}
}

func TestManyPoliciesKeepOneSettingEachAndShareOutThePlots(t *testing.T) {
	var rows []sweep.SummaryRow
	for policy := range 7 {
		for _, row := range grid(2) {
			row.Policy = fmt.Sprintf("p%d:alpha=%s", policy, row.Axes["policy.alpha"])
			rows = append(rows, row)
		}
	}
	var sizes []int
	for _, plan := range planAxis("workload.n", rows) {
		sizes = append(sizes, len(plan.curves))
		if plot := plan.linePlot(); !strings.Contains(plot.Subtitle, "With alpha=1/4") || plot.Series[0].Points[0].Y != 2 {
			t.Errorf("got %+v", plot)
		}
	}
	if !slices.Equal(sizes, []int{3, 4}) {
		t.Errorf("7 policies went into plots of %v", sizes)
	}
}

func TestTwoReadingsOfAFileKeepTheirOwnCurves(t *testing.T) {
	rows := grid(2)
	for i := range rows {
		rows[i].Workload, rows[i].ReaderFlags = "log.swf", fmt.Sprint("--deadline=stretch=", 1+i/2)
		delete(rows[i].Axes, "workload.n")
	}
	series := planPlots([]string{"policy.alpha"}, rows)[0].linePlot().Series
	for i, want := range []float64{2, 4} {
		if series[i].Name != fmt.Sprint("deadline=stretch=", i+1) || series[i].Points[0].Y != want {
			t.Errorf("got %+v", series[i])
		}
	}
}
