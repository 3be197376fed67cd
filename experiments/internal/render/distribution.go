package render

import (
	"cmp"
	"slices"

	"github.com/machmin/machmin/experiments/internal/figure"
	"github.com/machmin/machmin/experiments/internal/render/canvas"
)

// drawCDF gives each series a dash and a marker of its own. On a logarithmic axis, values up to 0 lie at the left end.
func drawCDF(p figure.CDF) (*canvas.Drawing, error) {
	l := layout{x: p.X}
	var keys []canvas.Key
	for i, series := range p.Series {
		line := canvas.Style{Stroke: canvas.LineColour(i), Width: 1.2, Dash: seriesDash(i % 6)}
		keys = append(keys, canvas.Key{Text: series.Name, Colour: line.Stroke, Marker: canvas.SeriesMarker(i), Line: line})
		for _, point := range series.Points {
			l.xs = append(l.xs, point.X)
		}
	}
	if !canSpan(p.X, l.xs) {
		return nil, errNoValues
	}
	l.rows = []frameRow{{p.Y, []float64{0, 0.5, 1}, cmp.Or(p.Height, 120), func(d *canvas.Drawing, _ int, f frame) {
		for i, series := range p.Series {
			drawSteps(d, f, series, keys[i], (float64(i)+0.5)/float64(len(p.Series)))
		}
	}}}
	d := l.begin(p.Title, "", p.Paper)
	l.draw(d)
	return finish(d, p.Paper, keys...), nil
}

// drawSteps draws the staircase, with a marker in each third of its rise. phase, from 0 to 1, is how far up
// each third the marker sits. It differs between series, so that equal series do not hide each other's markers.
func drawSteps(d *canvas.Drawing, f frame, s figure.Steps, key canvas.Key, phase float64) {
	const least = 0.2 // in points; smaller steps are joined, or a million runs would give as many corners
	line := canvas.Path{f.at(f.x.low, s.Start)}
	for i, p := range s.Points {
		last, at := line[len(line)-1], f.at(p.X, p.Y)
		if at.X-last.X >= least || last.Y-at.Y >= least || i == len(s.Points)-1 {
			line = append(line, canvas.Point{X: at.X, Y: last.Y}, at)
		}
	}
	d.Add(key.Line, append(line, canvas.Point{X: f.x.to, Y: line[len(line)-1].Y}))
	for third := range 3 {
		share := s.Start + (s.Points[len(s.Points)-1].Y-s.Start)*(float64(third)+phase)/3
		at := s.Points[slices.IndexFunc(s.Points, func(p figure.Point) bool { return p.Y >= share })]
		d.Add(canvas.Style{Fill: key.Colour}, key.Marker.At(f.x.at(at.X), f.y.at(share), markerRadius))
	}
}

// drawBoxes lays the plot out. The whiskers reach to the extremes, since the worst case matters here.
func drawBoxes(p figure.Boxes) (*canvas.Drawing, error) {
	l := layout{x: p.X}
	for _, box := range p.Boxes {
		if box != nil {
			l.xs = append(l.xs, box.Min, box.Lower, box.Median, box.Upper, box.Max)
		}
	}
	if !canSpan(p.X, l.xs) {
		return nil, errNoValues
	}
	y := p.Y
	y.Names = slices.Clone(y.Names)
	slices.Reverse(y.Names)
	height := cmp.Or(p.Height, max(18*float64(len(p.Boxes)), 50))
	l.rows = []frameRow{{y: y, height: height, draw: func(d *canvas.Drawing, _ int, f frame) {
		half := min(0.32*(f.y.from-f.y.to)/float64(len(p.Boxes)), 7)
		for i, box := range p.Boxes {
			drawBox(d, box, f.x, f.y.at(float64(len(p.Boxes)-1-i)), half)
		}
	}}}
	d := l.begin(p.Title, "", p.Paper)
	l.draw(d)
	return finish(d, p.Paper), nil
}

func drawBox(d *canvas.Drawing, b *figure.Box, x scale, y, half float64) {
	if b == nil {
		d.Label(canvas.Font{Size: noteText, Colour: canvas.Muted}, x.from+4, y-noteText/2, "no value")
		return
	}
	upright := func(value, half float64) canvas.Path { return canvas.Segment(x.at(value), y-half, x.at(value), y+half) }
	style := canvas.Style{Stroke: canvas.Ink, Width: 0.7}
	d.Add(style, canvas.Segment(x.at(b.Min), y, x.at(b.Max), y), upright(b.Min, half/2), upright(b.Max, half/2))
	style.Fill = canvas.FillColour(4)
	d.Add(style, canvas.Box(x.at(b.Lower), y-half, x.at(b.Upper), y+half))
	d.Add(canvas.Style{Stroke: canvas.Ink, Width: 1.8}, upright(b.Median, half))
}
