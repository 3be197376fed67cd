package chart

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/machmin/machmin/experiments/internal/figure"
	"github.com/machmin/machmin/sim"
)

// A GanttInput is an instance and what a policy, or the optimum, made of it.
// All but Jobs may be left out.
type GanttInput struct {
	Title, Subtitle string
	Jobs            []sim.Job

	Schedule sim.Schedule
	Pools    []sim.PoolResult
	Misses   []sim.Miss
	Usage    []sim.Usage    // counted from Schedule when nil
	Witness  []sim.Interval // the intervals that prove an optimum

	JobName    func(job sim.JobID) string // the row by default
	FormatTime func(tick int64) string    // ticks by default; timestamps give an axis of dates
}

// Past these counts a chart shows only how many machines are in use.
const (
	mostJobs   = 1000
	mostSlices = 200_000
)

// Sizes in points.
const (
	ganttWidth = 860.0
	ganttText  = 11.0
	thinnest   = 0.7 // of a slice, so that none vanishes
)

// Gantt draws, over one time axis, the machines of each pool, the jobs' windows
// with their misses, and the machines in use beside m(t), the preemptive optimum
// of the jobs released so far. Most of its cost is that of m(t).
func Gantt(ctx context.Context, w io.Writer, format Format, in GanttInput) error {
	if err := in.validate(); err != nil {
		return fmt.Errorf("draw a Gantt chart: %w", err)
	}
	g := newGantt(in)
	g.Paragraph(figure.Font{Size: ganttText + 3, Bold: true}, in.Title)
	g.note(in.Subtitle)
	if len(in.Jobs) == 0 {
		g.note("There are no jobs to draw.")
	} else if err := g.drawPanels(ctx); err != nil {
		return err
	}
	g.Height += figure.Margin
	return g.Write(w, string(format))
}

func (in GanttInput) validate() error {
	if err := sim.ValidateJobs(in.Jobs); err != nil {
		return err
	}
	foreign := func(job sim.JobID) bool { return job < 0 || int(job) >= len(in.Jobs) }
	if i := slices.IndexFunc(in.Schedule, func(s sim.Slice) bool { return foreign(s.Job) }); i >= 0 {
		return fmt.Errorf("the schedule runs job %d, which is not among the %d jobs", in.Schedule[i].Job, len(in.Jobs))
	}
	if i := slices.IndexFunc(in.Misses, func(m sim.Miss) bool { return foreign(m.Job) }); i >= 0 {
		return fmt.Errorf("job %d is missed, but is not among the %d jobs", in.Misses[i].Job, len(in.Jobs))
	}
	for i, pool := range in.Pools {
		if i > 0 && (pool.Parent < 0 || pool.Parent >= i) {
			return fmt.Errorf("pool %d has parent %d, which does not come before it", i, pool.Parent)
		}
	}
	return nil
}

// gantt is a chart being drawn, from the top down.
type gantt struct {
	figure.Sketch
	GanttInput
	detailed bool // single jobs are shown
	scale    timeScale
	ticks    []timeTick
	runs     [][]figure.Path // by job: its bars in all panels, which are painted as one shape
}

func newGantt(in GanttInput) *gantt {
	if in.JobName == nil {
		in.JobName = func(job sim.JobID) string { return strconv.Itoa(int(job)) }
	}
	if in.FormatTime == nil {
		in.FormatTime = func(tick int64) string { return strconv.FormatInt(tick, 10) }
	}
	if in.Usage == nil {
		in.Usage = usageOf(in.Schedule)
	}
	g := &gantt{Sketch: figure.Sketch{Width: ganttWidth, Height: figure.Margin}, GanttInput: in}
	if g.detailed = len(in.Jobs) <= mostJobs; g.detailed {
		g.runs = make([][]figure.Path, len(in.Jobs))
	}
	if !g.detailed || len(in.Schedule) > mostSlices {
		g.Schedule = nil
	}
	return g
}

func (g *gantt) drawPanels(ctx context.Context) error {
	optima, sampled, err := optimaOverTime(ctx, g.Jobs)
	if err != nil {
		return fmt.Errorf("compute m(t) for the Gantt chart: %w", err)
	}
	g.scale = newTimeScale(g.Jobs, figure.Margin+g.gutter(), ganttWidth-figure.Margin-4)
	g.ticks = g.scale.ticks(g.FormatTime)
	switch {
	case !g.detailed:
		g.note(fmt.Sprintf("Past %d jobs, single jobs are not drawn.", mostJobs))
	case len(g.Schedule) == 0 && len(g.Usage) > 0:
		g.note("The schedule has too many slices to draw.")
	}
	if g.scale.uneven() {
		g.note("Time is not to scale: the windows differ so much in length that the axis is stretched where releases and deadlines crowd.")
	}
	g.drawMachines()
	if g.detailed {
		g.drawWindows()
	}
	g.drawUsage(optima, sampled)
	return nil
}

// gutter is the room for the labels on the left.
func (g *gantt) gutter() float64 {
	font, most := figure.Font{Size: ganttText}, len(g.Jobs)
	for _, usage := range g.Usage {
		most = max(most, usage.Opened)
	}
	width := max(48, font.Width(strconv.Itoa(most))+10)
	if len(g.Jobs) <= mostNamedRows {
		for job := range g.Jobs {
			width = max(width, font.Width(g.JobName(sim.JobID(job)))+10)
		}
	}
	return min(width, 150)
}

func (g *gantt) note(text string) {
	g.Paragraph(figure.Font{Size: ganttText, Colour: figure.Muted}, text)
}

func (g *gantt) heading(text string, keys ...figure.Key) {
	g.Height += 12
	g.Paragraph(figure.Font{Size: ganttText + 1, Bold: true}, text)
	g.Legend(figure.Font{Size: ganttText}, keys...)
	g.Height += 4
}

func (g *gantt) labelRow(y float64, text string) {
	font := figure.Font{Size: ganttText, Colour: figure.Muted, Anchor: figure.End}
	g.Label(font, g.scale.left-6, y, font.Fit(text, g.scale.left-6-figure.Margin))
}

// drawGrid rules the next stretch of that height at the ticks of time.
func (g *gantt) drawGrid(height float64) {
	var lines []figure.Path
	for _, tick := range g.ticks {
		lines = append(lines, figure.Segment(tick.x, g.Height, tick.x, g.Height+height))
	}
	g.Add(figure.Style{Stroke: figure.Grid, Width: 0.6}, lines...)
}

// drawTimeAxis closes a panel.
func (g *gantt) drawTimeAxis() {
	top := g.Height
	lines := []figure.Path{figure.Segment(g.scale.left, top, g.scale.right, top)}
	font := figure.Font{Size: ganttText, Colour: figure.Muted, Anchor: figure.Middle}
	for _, tick := range g.ticks {
		lines = append(lines, figure.Segment(tick.x, top, tick.x, top+4))
		for row, text := range tick.lines {
			y := top + 12 + 13*float64(row)
			g.Label(font, tick.labelX, y, text)
			g.Height = max(g.Height, y+7)
		}
	}
	g.Add(figure.Style{Stroke: figure.Muted, Width: 0.8}, lines...)
}

// describe is the tip on everything that stands for a job.
func (g *gantt) describe(id sim.JobID) string {
	job := g.Jobs[id]
	return fmt.Sprintf("job %s: window %s to %s", g.JobName(id), g.FormatTime(job.Release), g.FormatTime(job.Deadline))
}

// drawMisses marks dropped jobs.
func (g *gantt) drawMisses(radius float64, height func(miss sim.Miss) float64, misses []sim.Miss) {
	for _, miss := range misses {
		tip := fmt.Sprintf("%s, missed at %s", g.describe(miss.Job), g.FormatTime(miss.Time))
		g.Add(figure.Style{Fill: figure.Vermillion, Stroke: figure.White, Width: 0.5, Tip: tip},
			figure.Cross.At(g.scale.x(miss.Time), height(miss), radius))
	}
}
