// Package chart draws schedules and line plots as SVG or PDF.
//
// The same input gives the same bytes. Names are drawn as text, whatever they
// hold, and series differ in shape as well as in colour.
package chart

import (
	"context"
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"time"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/internal/render"
	"github.com/machmin/machmin/experiments/internal/render/canvas"
	"github.com/machmin/machmin/experiments/internal/reportdir"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
)

// A Format is a kind of file, named as the file ends.
type Format string

// The formats.
const (
	SVG Format = canvas.SVG
	PDF Format = canvas.PDF
)

// FormatOf gives the format that a file's name asks for.
func FormatOf(path string) (Format, error) {
	format := Format(strings.ToLower(strings.TrimPrefix(filepath.Ext(path), ".")))
	if format != SVG && format != PDF {
		return "", fmt.Errorf("cannot draw a chart as %s: its name must end in .svg or .pdf", path)
	}
	return format, nil
}

// A GanttInput is an instance and what a policy, or the optimum, made of it.
// All but Jobs may be left out.
type GanttInput struct {
	Title, Subtitle string
	Jobs            []sim.Job
	// Parts, unless 0, is sim.Result.Parts. The times of the run then count parts, and so do those given to FormatTime and Date.
	Parts int64

	Schedule sim.Schedule
	Pools    []sim.PoolResult
	Misses   []sim.Miss
	Usage    []sim.Usage    // counted from Schedule when nil
	Witness  []sim.Interval // the intervals that prove an optimum

	JobName    func(job sim.JobID) string // the row by default
	FormatTime func(tick int64) string    // the tick by default
	// Date, if it gives a time for the first and the last tick, puts round dates on the axis.
	// A time in a nameless zone at offset 0 is shown without a zone.
	Date func(tick int64) (time.Time, bool)

	// Best is a second schedule of the jobs, such as an optimal one. It counts ticks, and is drawn below the first.
	Best      sim.Schedule
	BestTitle string
}

// Measure is experiments.Measure, and also records what Gantt can draw of the run.
func Measure(ctx context.Context, instance *experiments.Instance, policy policies.Choice,
	options experiments.MeasureOptions,
) (*experiments.Measurement, GanttInput, error) {
	m, err := reportdir.Measure(ctx, instance, policy, options)
	if err != nil {
		return nil, GanttInput{}, err
	}
	return m, GanttInput(reportdir.GanttInput(m, instance.Jobs())), nil
}

// Gantt draws, over one time axis, the machines of each pool, the jobs' windows
// with their misses, and the machines in use beside m(t), the preemptive optimum
// of the jobs released so far. Most of its cost is that of m(t).
func Gantt(ctx context.Context, w io.Writer, format Format, in GanttInput) error {
	drawing, err := reportdir.Gantt(ctx, render.GanttInput(in))
	if err != nil {
		return err
	}
	return drawing.Write(w, string(format))
}
