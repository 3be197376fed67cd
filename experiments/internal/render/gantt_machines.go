package render

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/machmin/machmin/experiments/internal/render/canvas"
	"github.com/machmin/machmin/sim"
)

// mostBands keeps a chart of some hundred phases on a few screens.
const mostBands = 40

// A band is the rows of one pool.
type band struct {
	title    string
	created  int64
	inPhase  bool
	machines []int
}

// A machineRow is a machine's place on the page.
type machineRow struct{ top, height float64 }

// role is the part of a pool's name before its rule, such as "phase 2" in "phase 2: edf".
func role(pool sim.PoolResult) string {
	name, _, _ := strings.Cut(pool.Plan.Name, ":")
	return name
}

func isPhase(pool sim.PoolResult) bool { return strings.HasPrefix(pool.Plan.Name, "phase ") }

func phaseLine() canvas.Style {
	return canvas.Style{Stroke: canvas.Purple, Width: 1.4, Dash: []float64{4, 2.5}}
}

// drawMachines gives every pool a band, with a row for each machine that it used.
// Without a schedule the bands stay, to show when each pool began and what it opened.
func (g *gantt) drawMachines() {
	machines := machinesOf(g.Schedule)
	bands := g.bands(machines)
	if len(machines) == 0 && len(bands) < 2 {
		return
	}
	var keys []canvas.Key
	if len(machines) > 0 {
		keys = append(keys, canvas.Key{Text: "a job runs; colours repeat", Swatch: canvas.FillColour(0)})
	}
	if slices.ContainsFunc(g.Pools, isPhase) {
		keys = append(keys, canvas.Key{Text: "a phase of Double starts", Line: phaseLine()})
	}
	switch {
	case len(machines) == 0:
		g.heading("Pools", keys...)
	case len(g.Pools) == 0:
		g.heading("Machines", keys...)
	default:
		g.heading("Machines by pool", keys...)
	}

	g.drawSchedule(g.Schedule, bands, len(machines))
}

// drawBest draws the second schedule. A job has the same colour in both.
func (g *gantt) drawBest() {
	if machines := machinesOf(g.Best); len(machines) > 0 && len(g.Best) <= MostSlices {
		g.heading(g.BestTitle)
		g.drawSchedule(g.Best, []band{{created: g.scale.start(), machines: machines}}, len(machines))
	}
}

func (g *gantt) drawSchedule(schedule sim.Schedule, bands []band, machines int) {
	rows := map[int]machineRow{}
	for _, band := range bands[:min(len(bands), mostBands)] {
		// All rows share 380 points, but a small pool keeps legible rows beside a large one.
		height := max(min(380/float64(machines), 20), min(48/float64(len(band.machines)), 12), 1)
		g.drawBand(band, height, rows)
	}
	g.placeSlices(schedule, rows)
	g.drawTimeAxis()
	if len(bands) > mostBands {
		g.note(fmt.Sprintf("%d more pools are not drawn.", len(bands)-mostBands))
	}
}

func machinesOf(schedule sim.Schedule) []int {
	machines := make([]int, len(schedule))
	for i, slice := range schedule {
		machines[i] = slice.Machine
	}
	slices.Sort(machines)
	return slices.Compact(machines)
}

// bands lists the pools that opened machines, depth first. A band's title holds the roles of the pools above it.
func (g *gantt) bands(machines []int) []band {
	if len(g.Pools) == 0 {
		return []band{{created: g.scale.start(), machines: machines}}
	}
	children := make([][]int, len(g.Pools))
	for i, pool := range g.Pools[1:] {
		children[pool.Parent] = append(children[pool.Parent], i+1)
	}
	var bands []band
	var visit func(index int, path []string, inPhase bool)
	visit = func(index int, path []string, inPhase bool) {
		pool := g.Pools[index]
		inPhase = inPhase || isPhase(pool)
		if pool.Opened > 0 {
			name := strings.Join(append(slices.Clip(path), cmp.Or(pool.Plan.Name, "pool")), " › ")
			first, _ := slices.BinarySearch(machines, pool.FirstMachine)
			last, _ := slices.BinarySearch(machines, pool.FirstMachine+pool.UsedMachines)
			title := fmt.Sprintf("%s · %d opened, at most %d busy", name, pool.Opened, pool.Peak)
			if inPhase {
				title += ", from " + g.FormatTime(pool.Created)
			}
			bands = append(bands, band{title, pool.Created, inPhase, machines[first:max(first, last)]})
		}
		// The root's name describes only its own machines, so it is left out: "safe" is no part of "critical".
		if index > 0 {
			path = append(slices.Clip(path), role(pool))
		}
		for _, child := range children[index] {
			visit(child, path, inPhase)
		}
	}
	visit(0, nil, false)
	return bands
}

// drawBand shades the time from the pool's creation on, and adds the place of each of its machines to rows.
func (g *gantt) drawBand(b band, rowHeight float64, rows map[int]machineRow) {
	if b.title != "" {
		font := canvas.Font{Size: ganttText}
		g.Label(font, g.scale.left, g.Height+9, font.Fit(b.title, g.scale.right-g.scale.left))
		g.Height += 17
	}
	top, created := g.Height, g.scale.x(b.created)
	height := max(rowHeight*float64(len(b.machines)), 8)
	shade := canvas.Paper
	if len(g.Schedule) == 0 { // darker, as no bars will cover it
		shade = canvas.Grid
	}
	g.Add(canvas.Style{Fill: shade}, canvas.Box(created, top, g.scale.right, top+height))
	g.drawGrid(height)
	if b.inPhase {
		g.Add(phaseLine(), canvas.Segment(created-0.7, top-2, created-0.7, top+height+2))
	}
	for row, machine := range b.machines {
		rows[machine] = machineRow{top + rowHeight*float64(row), rowHeight}
		if row%int(math.Ceil(12/rowHeight)) == 0 {
			g.labelRow(rows[machine].top+rowHeight/2, strconv.Itoa(machine))
		}
	}
	g.Height += height + 4
}

// placeSlices lays out the machines' bars, named where there is room.
func (g *gantt) placeSlices(schedule sim.Schedule, rows map[int]machineRow) {
	font := canvas.Font{Size: ganttText - 1, Anchor: canvas.Middle}
	for _, bar := range g.widened(g.visibleBars(schedule, func(s sim.Slice) int { return s.Machine })) {
		row, drawn := rows[bar.row]
		if !drawn {
			continue
		}
		if bar.right-bar.left > 3 { // leave a gap, since neighbours may share a colour
			bar.right -= 0.7
		}
		g.runs[bar.job] = append(g.runs[bar.job], canvas.Box(bar.left, row.top+0.06*row.height, bar.right, row.top+0.94*row.height))
		if name := g.JobName(bar.job); row.height >= 12 && font.Width(name)+3 <= bar.right-bar.left {
			g.Label(font, (bar.left+bar.right)/2, row.top+row.height/2, name)
		}
	}
}

// A bar is the part of a row in which one job runs.
type bar struct {
	job         sim.JobID
	row         int
	left, right float64
}

// visibleBars lays the slices into rows. It joins a job's slices that touch on the page, and drops
// those hidden behind another. So the width of the page limits the number of bars in a row.
func (g *gantt) visibleBars(schedule sim.Schedule, rowOf func(sim.Slice) int) (bars []bar) {
	sorted := slices.SortedFunc(slices.Values(schedule), func(a, b sim.Slice) int {
		return cmp.Or(cmp.Compare(rowOf(a), rowOf(b)), cmp.Compare(a.Start, b.Start), cmp.Compare(a.Job, b.Job))
	})
	for _, slice := range sorted {
		next := bar{slice.Job, rowOf(slice), g.scale.x(slice.Start), g.scale.x(slice.End)}
		if n := len(bars); n > 0 && bars[n-1].row == next.row {
			last := &bars[n-1]
			if next.right <= last.right {
				continue
			}
			if next.job == last.job && next.left <= last.right+thinnest/2 {
				last.right = next.right
				continue
			}
			next.left = max(next.left, last.right)
		}
		next.right = max(next.right, next.left+thinnest)
		bars = append(bars, next)
	}
	return bars
}

// widened lets each short bar grow into the free room after it, so that a pool that is busy for an instant shows.
func (g *gantt) widened(bars []bar) []bar {
	for i := range bars {
		room := g.scale.right
		if i+1 < len(bars) && bars[i+1].row == bars[i].row {
			room = bars[i+1].left
		}
		bars[i].right = max(bars[i].right, min(bars[i].left+3, room))
	}
	return bars
}
