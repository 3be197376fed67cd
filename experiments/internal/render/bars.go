package render

import (
	"slices"

	"github.com/machmin/machmin/experiments/internal/figure"
	"github.com/machmin/machmin/experiments/internal/render/canvas"
)

// barLayout styles the panel's series as those of the same names in the rest of the plot. Its rows have one scale.
func barLayout(panel figure.Bars, styles *seriesStyles) (layout, error) {
	l, all := layout{x: panel.X}, []float64{0}
	for _, row := range panel.Rows {
		curves := styles.curves(row.Series)
		_, ys, err := extent(curves, panel.X, row.Y)
		if err != nil {
			return l, err
		}
		draw := func(d *canvas.Drawing, _ int, f frame) { drawBars(d, f, curves) }
		l.rows, all = append(l.rows, frameRow{y: row.Y, height: 80, draw: draw}), append(all, ys...)
	}
	for i := range l.rows {
		l.rows[i].ys = all
	}
	return l, nil
}

// barsWidth is the width of a plot in which the panels' bars can be told apart, up to that of a page.
func barsWidth(panels []figure.Bars) (width float64) {
	for _, panel := range panels {
		for _, row := range panel.Rows {
			width = max(width, plotWidth, min(60+5*float64(len(panel.X.Names)*len(row.Series)), 800))
		}
	}
	return width
}

// drawBars tops each bar with its series' marker, which also shows a value of 0. A reference is a line across the frame.
func drawBars(d *canvas.Drawing, f frame, curves []curve) {
	bars := slices.DeleteFunc(slices.Clone(curves), func(c curve) bool { return c.isBound })
	width := min(0.8*(f.x.to-f.x.from)/float64(len(f.x.ticks)*len(bars)), 2*markerRadius)
	for i, c := range bars {
		var boxes, markers []canvas.Path
		for _, p := range c.points {
			x, top := f.x.at(p.X)+width*(float64(i)-float64(len(bars)-1)/2), f.y.at(p.Y)
			boxes = append(boxes, canvas.Box(x-width/4, top, x+width/4, f.y.at(0)))
			markers = append(markers, c.marker.At(x, top, 0.45*width))
		}
		d.Add(canvas.Style{Fill: c.line.Stroke}, boxes...)
		d.Add(canvas.Style{Fill: c.line.Stroke}, markers...)
	}
	for _, c := range curves {
		if y := f.y.at(c.points[0].Y); c.isBound {
			d.Add(c.line, canvas.Segment(f.x.from, y, f.x.to, y))
		}
	}
}
