// Package canvas collects lines, shapes and text, and writes them as SVG or PDF.
// The same drawing gives the same bytes.
//
// It takes only its fonts from gonum/plot. In v0.17.0 that library's PDF garbles letters beyond ASCII,
// such as α, fails on bold type, and embeds whole fonts. Its SVG has no tooltips. Its axes can draw on
// this canvas, but that takes more code than they replace.
package canvas

import (
	"fmt"
	"io"
)

// The formats of a drawing, named as their files end.
const (
	SVG = "svg"
	PDF = "pdf"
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

// A Drawing is a list of shapes and labels that grows down the page, so that its
// height need not be known ahead. Labels lie above all shapes.
type Drawing struct {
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

// Add paints paths in one style. It ignores an empty list, and a single path of one point.
func (s *Drawing) Add(style Style, paths ...Path) {
	if len(paths) > 1 || len(paths) == 1 && len(paths[0]) > 1 {
		s.shapes = append(s.shapes, shape{style, paths})
	}
}

// Label writes one line of text, centred on y, or on x if it is upright.
func (s *Drawing) Label(font Font, x, y float64, text string) {
	baseline := Point{x, y + 0.35*font.Size}
	if font.Upright {
		baseline = Point{x + 0.35*font.Size, y}
	}
	if text != "" {
		s.labels = append(s.labels, label{font, baseline, Printable(text)})
	}
}

// Paragraph appends text, wrapped between the margins.
func (s *Drawing) Paragraph(font Font, text string) {
	for _, line := range font.Wrap(text, s.Width-2*Margin) {
		s.Label(font, Margin, s.Height+0.7*font.Size, line)
		s.Height += 1.4 * font.Size
	}
}

// Margin is the white space around a drawing.
const Margin = 10.0

// Write writes the drawing on a white page of its size.
func (s *Drawing) Write(w io.Writer, format string) error {
	switch format {
	case SVG:
		return s.writeSVG(w)
	case PDF:
		return s.writePDF(w)
	}
	return fmt.Errorf("unknown chart format %q; expected svg or pdf", format)
}
