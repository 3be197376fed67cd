package render

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/machmin/machmin/experiments/internal/figure"
	"github.com/machmin/machmin/experiments/internal/render/canvas"
)

// drawLines lays the plot out, with its legend below.
func drawLines(p figure.Lines) (*canvas.Drawing, error) {
	l := layout{x: p.X, columns: p.Columns}
	styles := seriesStyles{categories: len(p.X.Names) > 0}
	for _, row := range p.Rows {
		frames := make([][]curve, max(len(l.columns), 1))
		for column, series := range row.Frames {
			frames[column] = styles.curves(series)
		}
		xs, ys, err := extent(slices.Concat(frames...), p.X, row.Y)
		if err != nil {
			return nil, fmt.Errorf("plot %q: %w", p.Title, err)
		}
		l.xs = append(l.xs, xs...)
		draw := func(d *canvas.Drawing, column int, f frame) { drawCurves(d, f, frames[column]) }
		l.rows = append(l.rows, frameRow{row.Y, ys, row.Height, draw})
	}
	p.Width = cmp.Or(p.Width, barsWidth(p.Below))
	d := l.begin(p.Title, p.Subtitle, p.Paper)
	l.draw(d)
	for _, panel := range p.Below {
		bars, err := barLayout(panel, &styles)
		if err != nil {
			return nil, fmt.Errorf("plot %q: %w", p.Title, err)
		}
		bars.draw(d)
	}
	return finish(d, p.Paper, styles.legend(p.BoundLabel)...), nil
}

// extent lists the values that the axes must span, and refuses those that they cannot.
func extent(curves []curve, x, y figure.Axis) (xs, ys []float64, err error) {
	if len(curves) == 0 {
		return nil, nil, errors.New("there are no points to draw")
	}
	for _, c := range curves {
		xs = append(xs, c.gaps...)
		for _, p := range c.points {
			if !(math.Abs(p.X)+math.Abs(p.Y)+math.Abs(p.Low)+math.Abs(p.High) < 1e150) { // negated, so that NaN is refused too
				return nil, nil, fmt.Errorf("the point %v is too large, or not a number", p)
			}
			if x.Log && p.X <= 0 || y.Log && p.Y <= 0 {
				return nil, nil, fmt.Errorf("the point (%v, %v) is not positive, as a logarithmic axis needs", p.X, p.Y)
			}
			xs, ys = append(xs, p.X), append(ys, p.Y)
			if p.High > p.Low {
				ys = append(ys, p.Low, p.High)
			}
		}
	}
	return xs, ys, nil
}
