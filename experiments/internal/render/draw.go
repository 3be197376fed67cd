package render

import (
	"fmt"

	"github.com/machmin/machmin/experiments/internal/figure"
	"github.com/machmin/machmin/experiments/internal/render/canvas"
)

// Draw draws a plot of any kind.
func Draw(plot figure.Plot) (*canvas.Drawing, error) {
	switch p := plot.(type) {
	case figure.Lines:
		return drawLines(p)
	case figure.CDF:
		return drawCDF(p)
	case figure.Boxes:
		return drawBoxes(p)
	case figure.Heatmap:
		return drawHeatmap(p)
	case figure.Empty:
		return drawEmpty(p.Title, p.Paper), nil
	}
	return nil, fmt.Errorf("%T is no kind of plot", plot)
}
