package compare

import (
	"encoding/csv"
	"io"
	"slices"
	"strconv"

	"github.com/machmin/machmin/experiments/chart"
	"github.com/machmin/machmin/internal/cell"
)

// WriteCSV writes a trade-off with one row a point, under the points' JSON keys.
func WriteCSV(w io.Writer, points []Point) error { return csv.NewWriter(w).WriteAll(Records(points)) }

// Records gives the header and the rows that WriteCSV writes.
func Records(points []Point) [][]string {
	rows := [][]string{{"machines", "policy", "missed", "jobs_share", "work_share", "max_work_share"}}
	for _, p := range points {
		row := []string{strconv.Itoa(p.Machines), cell.Escape(p.Policy), strconv.Itoa(p.Missed)}
		for _, share := range []float64{p.JobsShare, p.WorkShare, p.MaxWorkShare} {
			row = append(row, strconv.FormatFloat(share, 'f', -1, 64))
		}
		rows = append(rows, row)
	}
	return rows
}

// Plot lays out a trade-off for chart.Lines: the shares of the work, with the maximum flow, and above them those of the jobs.
func Plot(title string, points []Point) chart.LinePlot {
	plot := chart.LinePlot{
		Title:      title,
		Subtitle:   "What each rule finishes in time, on up to as many machines as it needs",
		BoundLabel: "share of the jobs, in the rule's colour",
		X:          chart.Axis{Label: "machines"},
		Y:          chart.Axis{Label: "share of the work (%)", FromZero: true},
		Above:      &chart.Axis{Label: "of the jobs (%)", FromZero: true},
	}
	flow := chart.Series{Name: "most that any schedule fits"}
	enough := 0 // machines for all the work
	for i, p := range points {
		percent := func(share float64) chart.Point { return chart.Point{X: float64(p.Machines), Y: 100 * share} }
		at := slices.IndexFunc(plot.Series, func(s chart.Series) bool { return s.Name == p.Policy })
		if at < 0 {
			at, plot.Series = len(plot.Series), append(plot.Series, chart.Series{Name: p.Policy})
		}
		series := &plot.Series[at]
		series.Points, series.Bound = append(series.Points, percent(p.WorkShare)), append(series.Bound, percent(p.JobsShare))
		if enough == 0 && (i == 0 || points[i-1].Machines != p.Machines) {
			flow.Points = append(flow.Points, percent(p.MaxWorkShare))
		}
		if enough == 0 && p.MaxWorkShare == 1 {
			enough = p.Machines
		}
		// A rule that needs many times the optimum would squeeze the rest into a corner.
		plot.X.Log = enough > 0 && p.Machines > 4*enough
	}
	plot.Series = append(plot.Series, flow)
	return plot
}
