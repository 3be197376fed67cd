package render

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/machmin/machmin/experiments/internal/render/canvas"
	"github.com/machmin/machmin/sim"
)

// Colours of the panel of machines in use.
const (
	busyColour    = canvas.Sky
	peakColour    = canvas.Colour(0xFFC4E4F6)
	witnessColour = canvas.Orange
)

// drawUsage draws the machines busy and opened beside m(t).
func (g *gantt) drawUsage(optima Optima) {
	busy := g.usageSteps(func(u sim.Usage) int { return u.Busy })
	opened := g.usageSteps(func(u sim.Usage) int { return u.Opened })
	var optimal []step
	for _, rise := range optima.Rises {
		optimal = append(optimal, step{g.scale.x(rise.Time), float64(rise.Machines)})
	}
	var peaks []step
	if float64(len(busy)) > g.scale.right-g.scale.left {
		peaks, busy = g.columns(busy)
		opened, _ = g.columns(opened)
	}
	keys := busyKeys(busy, peaks)
	if highest(opened) > 0 {
		keys = append(keys, canvas.Key{Text: fmt.Sprintf("opened (at most %.0f)", highest(opened)), Line: openedLine()})
	}
	g.heading("Machines in use", slices.Concat(keys, []canvas.Key{optimumKey(optimal, optima.Sampled)}, g.eventKeys())...)
	g.drawWitness()
	g.drawEvents()

	shown := counts{peaks, busy, opened, optimal}
	if highest(opened) > 3*max(highest(peaks), highest(busy), highest(optimal)) { // opened gets its own scale, or it would flatten the rest
		g.drawCounts(64, counts{opened: opened})
		g.Height += 10
		shown.opened = nil
	}
	height := 130.0
	if !g.detailed {
		height = 280
	}
	g.drawCounts(height, shown)
	g.drawTimeAxis()
}

// counts are the curves that share one vertical scale. Any may be empty.
type counts struct{ peaks, busy, opened, optimal []step }

func (g *gantt) drawCounts(height float64, c counts) {
	y := g.drawCountAxis(height, highest(slices.Concat(c.peaks, c.busy, c.opened, c.optimal)))
	g.Add(canvas.Style{Fill: peakColour}, g.area(c.peaks, y)...)
	g.Add(canvas.Style{Fill: busyColour}, g.area(c.busy, y)...)
	g.Add(phaseLine(), g.phaseLines(height)...)
	if highest(c.opened) > 0 {
		g.Add(openedLine(), g.staircase(c.opened, y))
	}
	if highest(c.optimal) > 0 {
		g.Add(optimumLine(), g.staircase(c.optimal, y))
	}
	g.Height += height
}

func openedLine() canvas.Style { return canvas.Style{Stroke: canvas.Orange, Width: 2.4} }

func optimumLine() canvas.Style {
	return canvas.Style{Stroke: canvas.Ink, Width: 1.3, Dash: []float64{6, 2}}
}

func optimumKey(optimal []step, sampled bool) canvas.Key {
	text := fmt.Sprintf("m(t), the preemptive optimum so far (ends at %.0f)", highest(optimal))
	if sampled {
		text += ", sampled"
	}
	return canvas.Key{Text: text, Line: optimumLine()}
}

func busyKeys(busy, peaks []step) []canvas.Key {
	switch {
	case peaks != nil:
		return []canvas.Key{
			{Text: fmt.Sprintf("busy, most within each pixel (peak %.0f)", highest(peaks)), Swatch: peakColour},
			{Text: "busy, mean", Swatch: busyColour},
		}
	case busy != nil:
		return []canvas.Key{{Text: fmt.Sprintf("busy (peak %.0f)", highest(busy)), Swatch: busyColour}}
	}
	return nil
}

func (g *gantt) missKey() []canvas.Key {
	if len(g.Misses) == 0 {
		return nil
	}
	return []canvas.Key{{Text: fmt.Sprintf("missed (%d)", len(g.Misses)), Marker: canvas.Cross, Colour: canvas.Vermillion}}
}

func (g *gantt) eventKeys() []canvas.Key {
	keys := g.missKey()
	if slices.ContainsFunc(g.Pools, isPhase) {
		keys = append(keys, canvas.Key{Text: "a phase starts", Line: phaseLine()})
	}
	if len(g.Witness) > 0 {
		keys = append(keys, canvas.Key{Text: "witness: the work forced in here proves the preemptive optimum", Swatch: witnessColour})
	}
	return keys
}

// drawEvents puts misses and the phases' numbers in strips above the counts.
func (g *gantt) drawEvents() {
	if len(g.Misses) > 0 {
		g.labelFirstMiss()
		var apart []sim.Miss
		for _, miss := range g.Misses {
			if len(apart) == 0 || g.scale.x(miss.Time) >= g.scale.x(apart[len(apart)-1].Time)+4 {
				apart = append(apart, miss)
			}
		}
		g.drawMisses(3.5, func(sim.Miss) float64 { return g.Height + 5 }, apart)
		g.Height += 12
	}
	font, free := canvas.Font{Size: ganttText - 1, Anchor: canvas.Middle}, 0.0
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
}

// labelFirstMiss names the job above its cross. This panel is drawn however many jobs there are.
func (g *gantt) labelFirstMiss() {
	first := slices.MinFunc(g.Misses, func(a, b sim.Miss) int { return cmp.Compare(a.Time, b.Time) })
	font, x := canvas.Font{Size: ganttText, Colour: canvas.Vermillion, Bold: true}, g.scale.x(first.Time)
	text := fmt.Sprintf("first miss: job %s at %s", font.Fit(g.JobName(first.Job), ganttWidth/3), g.FormatTime(first.Time))
	g.Label(font, min(x-4, g.scale.right-font.Width(text)), g.Height+5, text)
	g.Add(canvas.Style{Stroke: canvas.Vermillion, Width: 0.8}, canvas.Segment(x, g.Height+11, x, g.Height+18))
	g.Height += 16
}

// drawWitness marks the intervals that prove the optimum, in a strip above the counts.
func (g *gantt) drawWitness() {
	const height = 7
	var boxes []canvas.Path
	covered := 0.0
	for _, interval := range g.Witness {
		if left, right := g.scale.x(interval.Start), g.scale.x(interval.End); right > covered {
			covered = max(right, left+3)
			boxes = append(boxes, canvas.Box(left, g.Height, covered, g.Height+height))
		}
	}
	if boxes != nil {
		g.Add(canvas.Style{Fill: witnessColour}, boxes...)
		g.Height += height
	}
}

func (g *gantt) phaseLines(height float64) (lines []canvas.Path) {
	for _, pool := range g.Pools {
		if x := g.scale.x(pool.Created); isPhase(pool) {
			lines = append(lines, canvas.Segment(x, g.Height, x, g.Height+height))
		}
	}
	return lines
}

// drawCountAxis draws the grid of a panel of that height, and returns the place of a count in it.
func (g *gantt) drawCountAxis(height, most float64) (y func(machines float64) float64) {
	bottom := g.Height + height
	y = func(machines float64) float64 { return bottom - (height-8)*machines/most }
	g.drawGrid(height)
	var lines []canvas.Path
	for count, step := 0.0, roundStep(max(most/(height/18), 1)); count <= most; count += step {
		lines = append(lines, canvas.Segment(g.scale.left, y(count), g.scale.right, y(count)))
		g.labelRow(y(count), number(count))
	}
	g.Add(canvas.Style{Stroke: canvas.Grid, Width: 0.6}, lines...)
	return y
}
