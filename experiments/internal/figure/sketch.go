package figure

import (
	"io"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A Point is measured from the top left corner.
type Point struct{ X, Y float64 }

// A Path joins points by straight lines.
type Path []Point

// Box is the outline of a rectangle.
func Box(left, top, right, bottom float64) Path {
	return Path{{left, top}, {right, top}, {right, bottom}, {left, bottom}}
}

// Segment is one straight line.
func Segment(x0, y0, x1, y1 float64) Path { return Path{{x0, y0}, {x1, y1}} }

// A Style says how paths are painted. Filled paths are closed.
type Style struct {
	Fill, Stroke Colour
	Width        float64
	Dash         []float64
	Tip          string // shown under the pointer, in SVG
}

// LineStyle is the stroke of s, as gonum's plotters take it.
func (s Style) LineStyle() draw.LineStyle {
	line := draw.LineStyle{Color: s.Stroke, Width: vg.Length(s.Width)}
	for _, length := range s.Dash {
		line.Dashes = append(line.Dashes, vg.Length(length))
	}
	return line
}

// A Sketch is a list of shapes and labels that grows down the page, so that its
// height need not be known ahead. Labels lie above all shapes.
type Sketch struct {
	Width  float64
	Height float64 // so far
	shapes []shape
	labels []label
}

type shape struct {
	Style
	paths []Path
}

type label struct {
	Font
	baseline Point
	text     string
}

// Add paints paths in one style.
func (s *Sketch) Add(style Style, paths ...Path) {
	if len(paths) > 0 {
		s.shapes = append(s.shapes, shape{style, paths})
	}
}

// Label writes one line of text, centred on the height y.
func (s *Sketch) Label(font Font, x, y float64, text string) {
	if text != "" {
		s.labels = append(s.labels, label{font, Point{x, y + 0.35*font.Size}, Printable(text)})
	}
}

// Paragraph appends text, wrapped between the margins.
func (s *Sketch) Paragraph(font Font, text string) {
	for _, line := range font.Wrap(text, s.Width-2*Margin) {
		s.Label(font, Margin, s.Height+0.7*font.Size, line)
		s.Height += 1.4 * font.Size
	}
}

// Margin is the white space around a figure.
const Margin = 10.0

// Write writes the sketch as a figure of its own.
func (s *Sketch) Write(w io.Writer, format string) error {
	if format == SVG {
		return s.writeSVG(w)
	}
	return Write(w, format, s.Width, s.Height, func(page draw.Canvas) { s.Paint(page, 0) })
}

// Paint draws the sketch on a page, that far below its top.
func (s *Sketch) Paint(page draw.Canvas, down float64) {
	place := func(p Point) vg.Point { return vg.Point{X: vg.Length(p.X), Y: page.Max.Y - vg.Length(p.Y+down)} }
	for _, shape := range s.shapes {
		shape.paint(page, place)
	}
	for _, label := range s.labels {
		at := label.baseline
		at.X -= label.Width(label.text) * float64(label.Anchor) / 2
		page.SetColor(label.colour())
		page.FillString(label.face(), place(at), label.text)
	}
}

func (s shape) paint(page draw.Canvas, place func(Point) vg.Point) {
	var outline vg.Path
	for _, path := range s.paths {
		outline.Move(place(path[0]))
		for _, point := range path[1:] {
			outline.Line(place(point))
		}
		if s.Fill != 0 {
			outline.Close()
		}
	}
	if s.Fill != 0 {
		page.SetColor(s.Fill)
		page.Fill(outline)
	}
	if s.Stroke != 0 {
		page.SetLineStyle(s.LineStyle())
		page.Stroke(outline)
	}
}
