package chart

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/machmin/machmin/experiments/internal/figure"
	"github.com/machmin/machmin/sim"
)

// Colours of the panel of machines in use.
const (
	busyColour    = figure.Sky
	peakColour    = figure.Colour(0xFFC4E4F6)
	witnessColour = figure.Colour(0xFFFBE9BF)
)

// A step is a level on the page: its count holds from x to the next step.
type step struct{ x, machines float64 }

// drawUsage draws the machines busy and opened beside m(t).
func (g *gantt) drawUsage(optima []level, sampled bool) {
	busy := g.usageSteps(func(u sim.Usage) int { return u.Busy })
	opened := g.usageSteps(func(u sim.Usage) int { return u.Opened })
	var optimal []step
	for _, level := range optima {
		optimal = append(optimal, step{g.scale.x(level.time), float64(level.machines)})
	}
	var peaks []step
	if float64(len(busy)) > g.scale.right-g.scale.left {
		peaks, busy = g.columns(busy)
		opened, _ = g.columns(opened)
	}
	openedLine := figure.Style{Stroke: figure.Orange, Width: 2.4}
	optimumLine := figure.Style{Stroke: figure.Ink, Width: 1.3, Dash: []float64{6, 2}}
	optimumText := fmt.Sprintf("m(t), the preemptive optimum so far (ends at %.0f)", highest(optimal))
	if sampled {
		optimumText += ", sampled"
	}

	keys := busyKeys(busy, peaks)
	if highest(opened) > 0 {
		keys = append(keys, figure.Key{Text: fmt.Sprintf("opened (at most %.0f)", highest(opened)), Line: openedLine})
	}
	keys = append(keys, figure.Key{Text: optimumText, Line: optimumLine})
	g.heading("Machines in use", append(keys, g.eventKeys()...)...)

	height := 130.0
	if !g.detailed {
		height = 280
	}
	g.drawEvents(height)
	y := g.drawCountAxis(height, max(highest(peaks), highest(busy), highest(opened), highest(optimal)))
	g.Add(figure.Style{Fill: peakColour}, g.area(peaks, y)...)
	g.Add(figure.Style{Fill: busyColour}, g.area(busy, y)...)
	g.Add(phaseLine(), g.phaseLines(height)...)
	if highest(opened) > 0 {
		g.Add(openedLine, g.staircase(opened, y))
	}
	g.Add(optimumLine, g.staircase(optimal, y))
	g.Height += height
	g.drawTimeAxis()
}

func busyKeys(busy, peaks []step) []figure.Key {
	switch {
	case peaks != nil:
		return []figure.Key{
			{Text: fmt.Sprintf("busy, most in each sliver of time (peak %.0f)", highest(peaks)), Swatch: peakColour},
			{Text: "busy, mean", Swatch: busyColour},
		}
	case busy != nil:
		return []figure.Key{{Text: fmt.Sprintf("busy (peak %.0f)", highest(busy)), Swatch: busyColour}}
	}
	return nil
}

func (g *gantt) missKey() []figure.Key {
	if len(g.Misses) == 0 {
		return nil
	}
	return []figure.Key{{Text: fmt.Sprintf("missed (%d)", len(g.Misses)), Marker: figure.Cross, Colour: figure.Vermillion}}
}

func (g *gantt) eventKeys() []figure.Key {
	keys := g.missKey()
	if slices.ContainsFunc(g.Pools, isPhase) {
		keys = append(keys, figure.Key{Text: "a phase starts", Line: phaseLine()})
	}
	if len(g.Witness) > 0 {
		keys = append(keys, figure.Key{Text: "witness: the work forced in here proves the preemptive optimum", Swatch: witnessColour})
	}
	return keys
}

// drawEvents puts misses and the phases' numbers in strips above the counts, and the witness behind them.
func (g *gantt) drawEvents(height float64) {
	if len(g.Misses) > 0 {
		var apart []sim.Miss
		for _, miss := range g.Misses {
			if len(apart) == 0 || g.scale.x(miss.Time) >= g.scale.x(apart[len(apart)-1].Time)+4 {
				apart = append(apart, miss)
			}
		}
		g.drawMisses(3.5, func(sim.Miss) float64 { return g.Height + 5 }, apart)
		g.Height += 12
	}
	font, free := figure.Font{Size: ganttText - 1, Anchor: figure.Middle}, 0.0
	for _, pool := range g.Pools {
		number, x := strings.TrimPrefix(role(pool), "phase "), g.scale.x(pool.Created)
		if half := font.Width(number) / 2; isPhase(pool) && x-half >= free {
			g.Label(font, x, g.Height+5, number)
			free = x + half + 4
		}
	}
	if free > 0 {
		g.Height += 12
	}
	var boxes []figure.Path
	covered := 0.0
	for _, interval := range g.Witness {
		if left, right := g.scale.x(interval.Start), g.scale.x(interval.End); right > covered {
			covered = max(right, left+2)
			boxes = append(boxes, figure.Box(left, g.Height, covered, g.Height+height))
		}
	}
	g.Add(figure.Style{Fill: witnessColour}, boxes...)
}

func (g *gantt) phaseLines(height float64) (lines []figure.Path) {
	for _, pool := range g.Pools {
		if x := g.scale.x(pool.Created); isPhase(pool) {
			lines = append(lines, figure.Segment(x, g.Height, x, g.Height+height))
		}
	}
	return lines
}

// drawCountAxis rules the next stretch of that height, and returns the place of a count in it.
func (g *gantt) drawCountAxis(height, most float64) (y func(machines float64) float64) {
	bottom := g.Height + height
	y = func(machines float64) float64 { return bottom - (height-8)*machines/most }
	g.drawGrid(height)
	var lines []figure.Path
	for count, step := 0.0, figure.RoundStep(max(most/(height/26), 1)); count <= most; count += step {
		lines = append(lines, figure.Segment(g.scale.left, y(count), g.scale.right, y(count)))
		g.labelRow(y(count), figure.Number(count))
	}
	g.Add(figure.Style{Stroke: figure.Grid, Width: 0.6}, lines...)
	return y
}

// usageSteps lists the changes of one count.
func (g *gantt) usageSteps(count func(sim.Usage) int) (steps []step) {
	for i, usage := range g.Usage {
		if i == 0 || count(usage) != count(g.Usage[i-1]) {
			steps = append(steps, step{g.scale.x(usage.Time), float64(count(usage))})
		}
	}
	return steps
}

// columns folds steps into columns one point wide, by their maximum and by their mean over time.
func (g *gantt) columns(steps []step) (peaks, means []step) {
	next, current := 0, 0.0
	for left := g.scale.left; left < g.scale.right; left++ {
		right := math.Min(left+1, g.scale.right)
		peak, area, from := current, 0.0, left
		for ; next < len(steps) && (steps[next].x < right || right == g.scale.right); next++ {
			area += current * (steps[next].x - from)
			from, current = steps[next].x, steps[next].machines
			peak = max(peak, current)
		}
		area += current * (right - from)
		peaks, means = append(peaks, step{left, peak}), append(means, step{left, area / (right - left)})
	}
	same := func(a, b step) bool { return a.machines == b.machines }
	return slices.CompactFunc(peaks, same), slices.CompactFunc(means, same)
}

func highest(steps []step) (most float64) {
	for _, step := range steps {
		most = max(most, step.machines)
	}
	return most
}

// staircase runs through the steps, of which there is at least one, to the right edge.
func (g *gantt) staircase(steps []step, y func(float64) float64) figure.Path {
	var path figure.Path
	for i, step := range steps {
		until := g.scale.right
		if i+1 < len(steps) {
			until = steps[i+1].x
		}
		path = append(path, figure.Segment(step.x, y(step.machines), until, y(step.machines))...)
	}
	return path
}

func (g *gantt) area(steps []step, y func(float64) float64) []figure.Path {
	if len(steps) == 0 {
		return nil
	}
	return []figure.Path{append(g.staircase(steps, y), figure.Segment(g.scale.right, y(0), steps[0].x, y(0))...)}
}
