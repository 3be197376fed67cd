package chart

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/machmin/machmin/experiments/internal/figure"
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

// role is the part of a pool's name before its rule, such as "phase 2" in "phase 2: edf".
func role(pool sim.PoolResult) string {
	name, _, _ := strings.Cut(pool.Plan.Name, ":")
	return name
}

func isPhase(pool sim.PoolResult) bool { return strings.HasPrefix(pool.Plan.Name, "phase ") }

func phaseLine() figure.Style {
	return figure.Style{Stroke: figure.Purple, Width: 1.4, Dash: []float64{4, 2.5}}
}

// drawMachines gives every pool a band, with a row for each machine that it used.
// Without a schedule the bands stay, to show when each pool began and what it opened.
func (g *gantt) drawMachines() {
	machines := machinesOf(g.Schedule)
	bands := g.bands(machines)
	if len(machines) == 0 && len(bands) < 2 {
		return
	}
	var keys []figure.Key
	if len(machines) > 0 {
		keys = append(keys, figure.Key{Text: "a job runs; colours repeat", Swatch: figure.FillColour(0)})
	}
	if slices.ContainsFunc(g.Pools, isPhase) {
		keys = append(keys, figure.Key{Text: "a phase of Double starts", Line: phaseLine()})
	}
	switch {
	case len(machines) == 0:
		g.heading("Pools", keys...)
	case len(g.Pools) == 0:
		g.heading("Machines", keys...)
	default:
		g.heading("Machines by pool", keys...)
	}

	rowHeight := min(max(380/float64(len(machines)), 1), 20)
	rowTop := map[int]float64{}
	for _, band := range bands[:min(len(bands), mostBands)] {
		g.drawBand(band, rowHeight, rowTop)
	}
	g.placeSlices(rowHeight, rowTop)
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

// bands lists the pools that opened machines, each after its parent's earlier children.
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
		if index > 0 { // the root's name is that of its own machines, such as "critical" above "safe"
			path = append(slices.Clip(path), role(pool))
		}
		for _, child := range children[index] {
			visit(child, path, inPhase)
		}
	}
	visit(0, nil, false)
	return bands
}

// drawBand shades the pool's life, and notes in rowTop where its machines lie.
func (g *gantt) drawBand(b band, rowHeight float64, rowTop map[int]float64) {
	if b.title != "" {
		font := figure.Font{Size: ganttText}
		g.Label(font, g.scale.left, g.Height+9, font.Fit(b.title, g.scale.right-g.scale.left))
		g.Height += 17
	}
	top, born := g.Height, g.scale.x(b.created)
	height := max(rowHeight*float64(len(b.machines)), 8)
	shade := figure.Paper
	if len(g.Schedule) == 0 { // the band is all there is to see
		shade = figure.Grid
	}
	g.Add(figure.Style{Fill: shade}, figure.Box(born, top, g.scale.right, top+height))
	g.drawGrid(height)
	if b.inPhase {
		g.Add(phaseLine(), figure.Segment(born-0.7, top-2, born-0.7, top+height+2))
	}
	for row, machine := range b.machines {
		rowTop[machine] = top + rowHeight*float64(row)
		if row%int(math.Ceil(13/rowHeight)) == 0 {
			g.labelRow(rowTop[machine]+rowHeight/2, strconv.Itoa(machine))
		}
	}
	g.Height += height + 4
}

// placeSlices lays out the machines' bars, named where there is room.
func (g *gantt) placeSlices(rowHeight float64, rowTop map[int]float64) {
	font := figure.Font{Size: ganttText - 1, Anchor: figure.Middle}
	for _, bar := range g.visibleBars(func(s sim.Slice) int { return s.Machine }) {
		top, drawn := rowTop[bar.row]
		if !drawn {
			continue
		}
		if bar.right-bar.left > 3 { // a seam, since neighbours may share a colour
			bar.right -= 0.7
		}
		g.runs[bar.job] = append(g.runs[bar.job], figure.Box(bar.left, top+0.06*rowHeight, bar.right, top+0.94*rowHeight))
		if name := g.JobName(bar.job); rowHeight >= 12 && font.Width(name)+3 <= bar.right-bar.left {
			g.Label(font, (bar.left+bar.right)/2, top+rowHeight/2, name)
		}
	}
}

// A bar is a stretch of a row in which one job runs.
type bar struct {
	job         sim.JobID
	row         int
	left, right float64
}

// visibleBars lays the slices into rows. It joins a job's slices that touch on
// the page and drops those hidden behind another, so a row holds a bounded number.
func (g *gantt) visibleBars(rowOf func(sim.Slice) int) (bars []bar) {
	sorted := slices.SortedFunc(slices.Values(g.Schedule), func(a, b sim.Slice) int {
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
