package render

import (
	"cmp"
	"slices"

	"github.com/machmin/machmin/experiments/internal/render/canvas"
	"github.com/machmin/machmin/sim"
)

// Up to this many jobs, each has a row of its own with its name.
const mostNamedRows = 30

// drawWindows draws each job as a line from release to deadline, thick where it runs.
func (g *gantt) drawWindows() {
	window := canvas.Style{Stroke: canvas.Muted, Width: 0.8}
	keys := []canvas.Key{{Text: "window, from release to deadline", Line: window}}
	if len(g.Schedule) > 0 {
		keys = append(keys, canvas.Key{Text: "the job runs", Swatch: canvas.FillColour(0)})
	}
	g.heading("Job windows", append(keys, g.missKey()...)...)

	rowOf, rows := g.packRows(2)
	if rows > 120 { // too many: let the windows of a row touch
		rowOf, rows = g.packRows(0)
	}
	rowHeight := min(max(360/float64(rows), 1), 15)
	top := g.Height
	middle := func(job sim.JobID) float64 { return top + rowHeight*(float64(rowOf[job])+0.5) }
	g.drawGrid(rowHeight*float64(rows) + 2)

	for _, bar := range g.visibleBars(g.Schedule, func(s sim.Slice) int { return int(s.Job) }) {
		y := middle(bar.job)
		g.runs[bar.job] = append(g.runs[bar.job], canvas.Box(bar.left, y-0.33*rowHeight, bar.right, y+0.33*rowHeight))
	}
	var windows []canvas.Path
	for row, job := range g.Jobs {
		left, right, y := g.scale.x(job.Release), g.scale.x(job.Deadline), middle(sim.JobID(row))
		windows = append(windows, bracket(left, max(right, left+thinnest), y, 0.4*rowHeight))
		if len(g.Jobs) <= mostNamedRows {
			g.labelRow(y, g.JobName(sim.JobID(row)))
		}
	}
	window.Width = min(window.Width, max(rowHeight/6, 0.3))
	g.Add(window, windows...)
	for job, paths := range g.runs {
		g.Add(canvas.Style{Fill: canvas.FillColour(job), Tip: g.describe(sim.JobID(job))}, paths...)
	}
	g.drawMisses(min(max(0.35*rowHeight, 3), 4.5), func(miss sim.Miss) float64 { return middle(miss.Job) }, g.Misses)
	g.Height += rowHeight*float64(rows) + 2
	g.drawTimeAxis()
}

// bracket is a line with a post at each end.
func bracket(left, right, y, post float64) canvas.Path {
	return canvas.Path{
		{X: left, Y: y - post}, {X: left, Y: y + post}, {X: left, Y: y},
		{X: right, Y: y}, {X: right, Y: y - post}, {X: right, Y: y + post},
	}
}

// packRows gives each job a row. Past mostNamedRows jobs, it is the first row in which the window
// lies at least gap points after the last one.
func (g *gantt) packRows(gap float64) (rowOf []int, count int) {
	rowOf = make([]int, len(g.Jobs))
	var ends []float64
	for _, job := range byRelease(g.Jobs) {
		left, right := g.scale.x(g.Jobs[job].Release), g.scale.x(g.Jobs[job].Deadline)
		row := slices.IndexFunc(ends, func(end float64) bool { return end+gap <= left })
		if row < 0 || len(g.Jobs) <= mostNamedRows {
			row, ends = len(ends), append(ends, 0)
		}
		rowOf[job], ends[row] = row, right
	}
	return rowOf, len(ends)
}

// byRelease lists the jobs' indices in order of release.
func byRelease(jobs []sim.Job) []int {
	indices := make([]int, len(jobs))
	for i := range indices {
		indices[i] = i
	}
	slices.SortStableFunc(indices, func(a, b int) int { return cmp.Compare(jobs[a].Release, jobs[b].Release) })
	return indices
}
