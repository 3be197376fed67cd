// Package render turns numbers into pictures and pages. It neither simulates nor opens a folder.
package render

import (
	"cmp"
	"errors"

	"github.com/machmin/machmin/experiments/internal/figure"
	"github.com/machmin/machmin/experiments/internal/render/canvas"
)

// Sizes in points. A plot of one column suits a column of a paper, or a phone.
const (
	plotWidth   = 360.0
	columnWidth = 190.0 // of each further column
	plotText    = 9.0
	noteText    = 7.0
	lineHeight  = 11.0
)

var errNoValues = errors.New("there are no values to draw")

// A frame is one rectangle of a plot, with its two scales.
type frame struct{ x, y scale }

func (f frame) at(x, y float64) canvas.Point { return canvas.Point{X: f.x.at(x), Y: f.y.at(y)} }

// A layout is frames in rows and columns. All have the same horizontal scale, and those of a row the same vertical one.
type layout struct {
	x       figure.Axis
	xs      []float64 // the values that the axis must span
	columns []string  // their headings; a single column needs none
	rows    []frameRow
}

type frameRow struct {
	y      figure.Axis
	ys     []float64 // the values that the axis must span
	height float64
	// draw fills one frame with the plot's own marks.
	draw func(d *canvas.Drawing, column int, f frame)
}

// begin starts a plot that is wide enough for the layout, unless the paper sets its width.
func (l layout) begin(title, subtitle string, paper figure.Paper) *canvas.Drawing {
	forColumns := plotWidth + columnWidth*float64(max(len(l.columns)-1, 0))
	forCategories := 24 * float64(min(len(l.x.Names), 32))
	d := &canvas.Drawing{Width: cmp.Or(paper.Width, max(forColumns, forCategories)), Height: canvas.Margin}
	d.Paragraph(canvas.Font{Size: plotText + 1.5, Bold: true}, title)
	d.Paragraph(canvas.Font{Size: plotText, Colour: canvas.Muted}, subtitle)
	return d
}

// draw appends the frames with their axes, and returns where their left side lies.
func (l layout) draw(d *canvas.Drawing) (left float64) {
	const gap = 12.0
	ys, left := l.verticalScales(0.4 * d.Width)
	xs := make([]scale, max(len(l.columns), 1))
	width := (d.Width - canvas.Margin - left - gap*float64(len(xs)-1)) / float64(len(xs))
	for i := range xs {
		xs[i] = scaleOf(l.x, l.xs, max(int(width/36), 4))
		xs[i].from = left + (width+gap)*float64(i)
		xs[i].to = xs[i].from + width
	}
	bold := canvas.Font{Size: plotText, Bold: true, Anchor: canvas.Middle}
	for i, heading := range l.columns {
		d.Label(bold, xs[i].from+width/2, d.Height+lineHeight, bold.Fit(heading, width))
	}
	if len(xs) > 1 {
		d.Height += lineHeight
	}
	for i, row := range l.rows {
		ys[i].from, ys[i].to = d.Height+gap+row.height, d.Height+gap
		drawVerticalAxis(d, ys[i], left, row.y.Label)
		for column, x := range xs {
			frame{x, ys[i]}.drawGrid(d)
			row.draw(d, column, frame{x, ys[i]})
		}
		d.Height = ys[i].from
	}
	bottom := d.Height
	for _, x := range xs {
		d.Height = drawHorizontalTicks(d, x, bottom)
	}
	drawHorizontalLabel(d, left, l.x.Label)
	return left
}

// verticalScales gives each row its scale, and finds the room that their labels need on the left.
// A tick's label is wrapped at tickWidth, and its row grows to hold the lines.
func (l layout) verticalScales(tickWidth float64) (ys []scale, left float64) {
	for i, row := range l.rows {
		y := scaleOf(row.y, row.ys, int(row.height/17))
		if lines := y.wrapTicks(tickWidth); lines > 1 {
			l.rows[i].height = max(row.height, (lines*plotText+5)*float64(len(y.ticks)))
		}
		labelWidth := lineHeight * float64(len(canvas.Font{Size: plotText}.Wrap(row.y.Label, row.height)))
		ys, left = append(ys, y), max(left, canvas.Margin+labelWidth+min(widest(y.ticks), tickWidth)+8)
	}
	return ys, left
}

// finish appends the legend, the notes and the margin.
func finish(d *canvas.Drawing, paper figure.Paper, keys ...canvas.Key) *canvas.Drawing {
	d.Legend(canvas.Font{Size: plotText}, keys...)
	if paper.Notes != nil {
		d.Height += 4
	}
	for _, note := range paper.Notes {
		d.Paragraph(canvas.Font{Size: noteText, Colour: canvas.Muted}, note)
	}
	d.Height += canvas.Margin
	return d
}

func drawHorizontalLabel(d *canvas.Drawing, left float64, label string) {
	font := canvas.Font{Size: plotText, Anchor: canvas.Middle}
	for _, line := range font.Wrap(label, d.Width-canvas.Margin-left) {
		d.Label(font, (left+d.Width-canvas.Margin)/2, d.Height+lineHeight/2, line)
		d.Height += lineHeight
	}
	d.Height += 4
}

// longestTick is the width in points at which a category's name is cut short.
const longestTick = 170.0

func widest(ticks []tick) (width float64) {
	for _, t := range ticks {
		width = max(width, canvas.Font{Size: plotText}.Width(canvas.Printable(t.label)))
	}
	return min(width, longestTick)
}

// wrapTicks breaks the labels of a vertical scale, and returns the most lines that one has. A label
// of over four lines loses its middle, since the values that tell labels apart stand at their end.
func (s scale) wrapTicks(width float64) (most float64) {
	for i, t := range s.ticks {
		lines := canvas.Font{Size: plotText}.Wrap(t.label, width)
		if len(lines) > 4 {
			lines = []string{lines[0], lines[1], "…", lines[len(lines)-1]}
		}
		s.ticks[i].lines, most = lines, max(most, float64(len(lines)))
	}
	return most
}

func (f frame) drawGrid(d *canvas.Drawing) {
	var lines []canvas.Path
	for _, t := range f.x.ticks {
		lines = append(lines, canvas.Segment(f.x.at(t.value), f.y.from, f.x.at(t.value), f.y.to))
	}
	for _, t := range f.y.ticks {
		lines = append(lines, canvas.Segment(f.x.from, f.y.at(t.value), f.x.to, f.y.at(t.value)))
	}
	d.Add(canvas.Style{Stroke: canvas.Grid, Width: 0.4}, lines...)
	axes := canvas.Path{{X: f.x.from, Y: f.y.to}, {X: f.x.from, Y: f.y.from}, {X: f.x.to, Y: f.y.from}}
	d.Add(canvas.Style{Stroke: canvas.Muted, Width: 0.5}, axes)
}

func drawVerticalAxis(d *canvas.Drawing, y scale, right float64, label string) {
	font := canvas.Font{Size: plotText, Anchor: canvas.Middle, Upright: true}
	for i, line := range font.Wrap(label, y.from-y.to) {
		d.Label(font, canvas.Margin+lineHeight*(float64(i)+0.4), (y.from+y.to)/2, line)
	}
	font = canvas.Font{Size: plotText, Colour: canvas.Muted, Anchor: canvas.End}
	free := y.from + plotText
	for _, t := range y.ticks { // from the bottom up, leaving out those that would collide
		if at := y.at(t.value); at <= free {
			for i, line := range t.lines {
				d.Label(font, right-4, at+plotText*(float64(i)-float64(len(t.lines)-1)/2), line)
			}
			free = at - plotText
		}
	}
}

// drawHorizontalTicks labels a scale below top, and returns where the labels end.
// Labels that would collide stand upright, and those that still collide are left out.
func drawHorizontalTicks(d *canvas.Drawing, x scale, top float64) (bottom float64) {
	font := canvas.Font{Size: plotText, Colour: canvas.Muted, Anchor: canvas.Middle}
	y, height := top+9, lineHeight
	if width := widest(x.ticks); (width+4)*float64(len(x.ticks)) > x.to-x.from {
		font.Upright, font.Anchor, y, height = true, canvas.End, top+4, width
	}
	free := 0.0
	for _, t := range x.ticks {
		label, half := font.FitEnds(t.label, longestTick), plotText/2
		if !font.Upright {
			half = font.Width(label)/2 + 1
		}
		if at := min(x.at(t.value), x.to+5-half); at-half >= free {
			d.Label(font, at, y, label)
			free = at + half
		}
	}
	return top + height + 6
}

// drawEmpty stands for a plot that has no point, so that a paper that includes it shows why.
func drawEmpty(title string, paper figure.Paper) *canvas.Drawing {
	d := layout{}.begin(title, "", paper)
	d.Paragraph(canvas.Font{Size: plotText}, "There is no point to draw.")
	return finish(d, paper)
}
