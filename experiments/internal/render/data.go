package render

import (
	"fmt"

	"github.com/machmin/machmin/experiments/internal/figure"
	"github.com/machmin/machmin/experiments/internal/render/canvas"
)

// The kinds of plot, each with a method Draw.
type (
	Lines   figure.Lines
	CDF     figure.CDF
	Boxes   figure.Boxes
	Heatmap figure.Heatmap
)

// The parts of a plot.
type (
	Axis    = figure.Axis
	Paper   = figure.Paper
	Series  = figure.Series
	Point   = figure.Point
	LineRow = figure.LineRow
	Steps   = figure.Steps
	Box     = figure.Box
	Entry   = figure.Entry
)

// Draw draws a plot of any kind.
func Draw(plot figure.Plot) (*canvas.Drawing, error) {
	switch p := plot.(type) {
	case figure.Lines:
		return Lines(p).Draw()
	case figure.CDF:
		return CDF(p).Draw()
	case figure.Boxes:
		return Boxes(p).Draw()
	case figure.Heatmap:
		return Heatmap(p).Draw()
	case figure.Empty:
		return Empty(p.Title, p.Paper), nil
	}
	return nil, fmt.Errorf("%T is no kind of plot", plot)
}
