package render

import (
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/machmin/machmin/experiments/internal/render/canvas"
	"github.com/machmin/machmin/sim"
)

// A GanttInput is what a Gantt chart shows. chart.GanttInput documents the fields.
type GanttInput struct {
	Title, Subtitle string
	Jobs            []sim.Job
	Parts           int64
	Schedule        sim.Schedule
	Pools           []sim.PoolResult
	Misses          []sim.Miss
	Usage           []sim.Usage
	Witness         []sim.Interval
	JobName         func(sim.JobID) string
	FormatTime      func(int64) string
	Date            func(int64) (time.Time, bool)
	Best            sim.Schedule
	BestTitle       string
}

// Past these counts a chart shows only how many machines are in use.
const (
	MostJobs   = 1000
	MostSlices = 200_000
)

// Sizes in points.
const (
	ganttWidth = 860.0
	ganttText  = 11.0
	thinnest   = 0.7 // the least width of a slice, so that none vanishes
)

// Optima is m(t), the preemptive optimum of the jobs released by time t.
type Optima struct {
	Rises   []Rise
	Sampled bool // it was not computed at every release, so a rise may show late
}

// A Rise is a time at which m(t) takes a new value.
type Rise struct {
	Time     int64
	Machines int
}

// Gantt draws, over one time axis, the machines of each pool, the jobs' windows with
// their misses, and the machines in use beside m(t). The input must have passed Validate.
func Gantt(in GanttInput, optima Optima) *canvas.Drawing {
	in, optima = inParts(in, optima)
	g := newGantt(in)
	g.Paragraph(canvas.Font{Size: ganttText + 3, Bold: true}, in.Title)
	g.note(in.Subtitle)
	if len(in.Jobs) == 0 {
		g.note("There are no jobs to draw.")
	} else {
		g.drawPanels(optima)
	}
	g.Height += canvas.Margin
	return &g.Drawing
}

// Validate checks the jobs, and that the schedule, the misses and the pools belong to them.
func (in GanttInput) Validate() error {
	if err := sim.ValidateJobs(in.Jobs); err != nil {
		return err
	}
	foreign := func(job sim.JobID) bool { return job < 0 || int(job) >= len(in.Jobs) }
	for _, schedule := range []sim.Schedule{in.Schedule, in.Best} {
		if i := slices.IndexFunc(schedule, func(s sim.Slice) bool { return foreign(s.Job) }); i >= 0 {
			return fmt.Errorf("the schedule runs job %d, which is not among the %d jobs", schedule[i].Job, len(in.Jobs))
		}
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
	canvas.Drawing
	GanttInput
	detailed bool // single jobs are shown
	scale    timeScale
	ticks    []timeTick
	runs     [][]canvas.Path // each job's bars in all panels; one shape for them all stores the job's tip only once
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
	g := &gantt{Drawing: canvas.Drawing{Width: ganttWidth, Height: canvas.Margin}, GanttInput: in}
	if g.detailed = len(in.Jobs) <= MostJobs; g.detailed {
		g.runs = make([][]canvas.Path, len(in.Jobs))
	}
	if !g.detailed || len(in.Schedule) > MostSlices {
		g.Schedule = nil
	}
	return g
}

func (g *gantt) drawPanels(optima Optima) {
	g.scale = newTimeScale(g.Jobs, g.lastEvent(), canvas.Margin+g.labelWidth(), ganttWidth-canvas.Margin-4)
	g.ticks = g.scale.ticks(g.FormatTime, g.Date, g.Parts)
	switch {
	case !g.detailed:
		g.note(fmt.Sprintf("Past %d jobs, single jobs are not drawn.", MostJobs))
	case len(g.Schedule) == 0 && len(g.Usage) > 0:
		g.note("The schedule has too many slices to draw.")
	}
	if g.scale.uneven() {
		g.note("Time is not to scale: the windows differ so much in length that the axis is widened where releases and deadlines crowd.")
	}
	g.drawMachines()
	if g.detailed {
		g.drawBest()
		g.drawWindows()
	}
	g.drawUsage(optima)
}

// lastEvent is after the last deadline if late jobs are finished.
func (g *gantt) lastEvent() int64 {
	if len(g.Usage) == 0 {
		return 0
	}
	return g.Usage[len(g.Usage)-1].Time
}

// labelWidth is the room for the labels on the left.
func (g *gantt) labelWidth() float64 {
	font, most := canvas.Font{Size: ganttText}, len(g.Jobs)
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
	g.Paragraph(canvas.Font{Size: ganttText, Colour: canvas.Muted}, text)
}

func (g *gantt) heading(text string, keys ...canvas.Key) {
	g.Height += 12
	g.Paragraph(canvas.Font{Size: ganttText + 1, Bold: true}, text)
	g.Legend(canvas.Font{Size: ganttText}, keys...)
	g.Height += 4
}

func (g *gantt) labelRow(y float64, text string) {
	font := canvas.Font{Size: ganttText, Colour: canvas.Muted, Anchor: canvas.End}
	g.Label(font, g.scale.left-6, y, font.Fit(text, g.scale.left-6-canvas.Margin))
}

// drawGrid draws a vertical line at each tick of time, from the current height down.
func (g *gantt) drawGrid(height float64) {
	var lines []canvas.Path
	for _, tick := range g.ticks {
		lines = append(lines, canvas.Segment(tick.x, g.Height, tick.x, g.Height+height))
	}
	g.Add(canvas.Style{Stroke: canvas.Grid, Width: 0.6}, lines...)
}

// drawTimeAxis appends the axis with its labels, below a panel.
func (g *gantt) drawTimeAxis() {
	top := g.Height
	lines := []canvas.Path{canvas.Segment(g.scale.left, top, g.scale.right, top)}
	font := canvas.Font{Size: ganttText, Colour: canvas.Muted, Anchor: canvas.Middle}
	for _, tick := range g.ticks {
		lines = append(lines, canvas.Segment(tick.x, top, tick.x, top+4))
		for row, text := range tick.lines {
			y := top + 12 + 13*float64(row)
			g.Label(font, tick.labelX, y, text)
			g.Height = max(g.Height, y+7)
		}
	}
	g.Add(canvas.Style{Stroke: canvas.Muted, Width: 0.8}, lines...)
}

// describe is the tooltip of a job's bars and of its miss.
func (g *gantt) describe(id sim.JobID) string {
	job := g.Jobs[id]
	return fmt.Sprintf("job %s: window %s to %s", g.JobName(id), g.FormatTime(job.Release), g.FormatTime(job.Deadline))
}

// drawMisses marks missed jobs.
func (g *gantt) drawMisses(radius float64, height func(miss sim.Miss) float64, misses []sim.Miss) {
	for _, miss := range misses {
		tip := fmt.Sprintf("%s, missed at %s", g.describe(miss.Job), g.FormatTime(miss.Time))
		g.Add(canvas.Style{Fill: canvas.Vermillion, Stroke: canvas.White, Width: 0.5, Tip: tip},
			canvas.Cross.At(g.scale.x(miss.Time), height(miss), radius))
	}
}
