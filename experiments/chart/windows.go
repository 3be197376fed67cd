package chart

import (
	"cmp"
	"slices"

	"github.com/machmin/machmin/experiments/internal/figure"
	"github.com/machmin/machmin/sim"
)

// Up to this many jobs, each has a row of its own with its name.
const mostNamedRows = 30

// drawWindows draws each job as a line from release to deadline, thick where it runs.
func (g *gantt) drawWindows() {
	window := figure.Style{Stroke: figure.Muted, Width: 0.8}
	keys := []figure.Key{{Text: "window, from release to deadline", Line: window}}
	if len(g.Schedule) > 0 {
		keys = append(keys, figure.Key{Text: "the job runs", Swatch: figure.FillColour(0)})
	}
	g.heading("Job windows", append(keys, g.missKey()...)...)

	laneOf, lanes := g.lanes(2)
	if lanes > 120 { // tiny windows may touch, rather than take a lane each
		laneOf, lanes = g.lanes(0)
	}
	laneHeight := min(max(360/float64(lanes), 1), 15)
	top := g.Height
	middle := func(job sim.JobID) float64 { return top + laneHeight*(float64(laneOf[job])+0.5) }
	g.drawGrid(laneHeight*float64(lanes) + 2)

	for _, bar := range g.visibleBars(func(s sim.Slice) int { return int(s.Job) }) {
		y := middle(bar.job)
		g.runs[bar.job] = append(g.runs[bar.job], figure.Box(bar.left, y-0.33*laneHeight, bar.right, y+0.33*laneHeight))
	}
	var windows []figure.Path
	for row, job := range g.Jobs {
		left, right, y := g.scale.x(job.Release), g.scale.x(job.Deadline), middle(sim.JobID(row))
		windows = append(windows, bracket(left, max(right, left+thinnest), y, 0.4*laneHeight))
		if len(g.Jobs) <= mostNamedRows {
			g.labelRow(y, g.JobName(sim.JobID(row)))
		}
	}
	window.Width = min(window.Width, max(laneHeight/6, 0.3))
	g.Add(window, windows...)
	for job, paths := range g.runs {
		g.Add(figure.Style{Fill: figure.FillColour(job), Tip: g.describe(sim.JobID(job))}, paths...)
	}
	g.drawMisses(min(max(0.35*laneHeight, 3), 4.5), func(miss sim.Miss) float64 { return middle(miss.Job) }, g.Misses)
	g.Height += laneHeight*float64(lanes) + 2
	g.drawTimeAxis()
}

// bracket is a line with a post at each end.
func bracket(left, right, y, post float64) figure.Path {
	return figure.Path{
		{X: left, Y: y - post}, {X: left, Y: y + post}, {X: left, Y: y},
		{X: right, Y: y}, {X: right, Y: y - post}, {X: right, Y: y + post},
	}
}

// lanes gives few jobs a lane each, and packs many first-fit, that gap apart.
func (g *gantt) lanes(gap float64) (laneOf []int, count int) {
	laneOf = make([]int, len(g.Jobs))
	var ends []float64
	for _, row := range byRelease(g.Jobs) {
		left, right := g.scale.x(g.Jobs[row].Release), g.scale.x(g.Jobs[row].Deadline)
		lane := slices.IndexFunc(ends, func(end float64) bool { return end+gap <= left })
		if lane < 0 || len(g.Jobs) <= mostNamedRows {
			lane, ends = len(ends), append(ends, 0)
		}
		laneOf[row], ends[lane] = lane, right
	}
	return laneOf, len(ends)
}

// byRelease lists the jobs' rows in order of release.
func byRelease(jobs []sim.Job) []int {
	rows := make([]int, len(jobs))
	for row := range rows {
		rows[row] = row
	}
	slices.SortFunc(rows, func(a, b int) int { return cmp.Or(cmp.Compare(jobs[a].Release, jobs[b].Release), cmp.Compare(a, b)) })
	return rows
}
