package render

import (
	"embed"
	"fmt"
	"html/template"
	"io"
	"strings"

	"github.com/machmin/machmin/experiments/internal/figure"
	"github.com/machmin/machmin/experiments/internal/render/canvas"
	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/experiments/internal/table1"
	"github.com/machmin/machmin/experiments/internal/view"
	"github.com/machmin/machmin/internal/prose"
)

//go:embed page.html page.css sort.js
var assets embed.FS

// A Page is the report: one HTML file that needs no other.
type Page struct {
	Title    string
	Warnings []string
	Tables   []*Table1Section
	Sweeps   []*SweepSection
}

// A Table1Section shows the paper's Table 1 as one sweep measured it.
type Table1Section struct {
	ID, Source string
	Unmeasured int // cells without runs
	Plot       *Picture
	Rows       []table1.Row
	Worst      []*WorstRun // of each row; nil where it has none
}

// A SweepSection shows one sweep: its plots, its worst runs and its cells.
type SweepSection struct {
	ID, Name string
	Manifest *results.Manifest
	Plots    []*Picture // those that the spec declares
	Tables   []*figure.Table
	Axes     []AxisPlots
	Notes    prose.Notes
	Worst    []*WorstRun
	Cells    []GridCell
}

// A GridCell is a row of a sweep's table.
type GridCell struct {
	*results.Summary
	SizedInHindsight bool // so it has only needed
}

// AxisPlots are the plots along one swept parameter.
type AxisPlots struct {
	Name  string
	Plots []*Picture
}

// A WorstRun is the run that did worst in a cell of Table 1, or of one kind of policy.
type WorstRun struct {
	ID, Heading string
	Run         *results.Run
	Command     string
	Gantt       *Picture
	Problem     string // why there is no chart
}

// A Picture is a drawing as the page shows it.
type Picture struct {
	Description string
	Path        string     // of its files, without the ending
	CSV         [][]string // what is drawn, if a spec declared it
	Caption     string     // notes that are not in the drawing
	Drawing     *canvas.Drawing
	Compact     *canvas.Drawing // takes its place in a narrow window, if set
}

// Write writes the page.
func (p *Page) Write(w io.Writer) error {
	funcs := template.FuncMap{"svg": inlineSVG, "header": header, "unproved": func() results.Caveat { return results.Unproved }}
	t, err := template.New("page.html").Funcs(funcs).ParseFS(assets, "page.html", "page.css", "sort.js")
	if err != nil {
		return err
	}
	return t.Execute(w, p)
}

// inlineSVG can be trusted as markup, since a drawing escapes all its text.
func inlineSVG(d *canvas.Drawing) (template.HTML, error) {
	var svg strings.Builder
	err := d.Write(&svg, canvas.SVG)
	return template.HTML(svg.String()), err
}

// Wide says that the picture needs more than a column of the page.
func (p *Picture) Wide() bool { return p.Drawing.Width > plotWidth }

// Result gives the run's ratio under its name, or says why it has none.
func (w *WorstRun) Result() string {
	f := &w.Run.Figures
	if f.Ratio == nil {
		return fmt.Sprint("no ratio, missed ", f.Missed)
	}
	return f.RatioBasis.Label() + " " + ratioText(f.Ratio, f.Inexact())
}

// Source names the policy and the instance.
func (w *WorstRun) Source() string {
	source := policyText(w.Run.Cell) + " on " + workloadText(w.Run.Cell)
	if w.Run.Source == results.Random {
		source += fmt.Sprint(", seed ", *w.Run.Seed)
	}
	return source
}

// workloadText puts the name before the spec, unless the spec starts with it.
func workloadText(c results.Cell) string {
	text := strings.TrimSpace(c.Workload + " " + c.ReaderFlags)
	if c.Workload == c.WorkloadName || strings.HasPrefix(c.Workload, c.WorkloadName+":") {
		return text
	}
	return c.WorkloadName + " (" + text + ")"
}

// policyText puts the name, if it has one, before the spec.
func policyText(c results.Cell) string {
	if name := view.GivenName(&c); name != "" {
		return name + " (" + c.PolicyText() + ")"
	}
	return c.PolicyText()
}
