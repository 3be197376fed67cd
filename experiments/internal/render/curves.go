package render

import (
	"cmp"
	"math"
	"slices"

	"github.com/machmin/machmin/experiments/internal/figure"
	"github.com/machmin/machmin/experiments/internal/render/canvas"
)

const (
	mostMarkers  = 40 // on one line, since more would hide the line
	markerRadius = 2.6
)

// A curve is one line of a frame, with its style.
type curve struct {
	points   []figure.Point
	gaps     []float64
	line     canvas.Style
	marker   canvas.Marker
	isBound  bool    // it is dashed, and its markers are hollow
	unjoined bool    // the points are categories, so no line joins them
	shift    float64 // sets the series of one category side by side; 0 on a numeric axis
}

// seriesStyles gives each series of a plot a colour and a marker, the same in all frames.
type seriesStyles struct {
	categories           bool
	keys                 []canvas.Key
	measured, references int
	hasBounds            bool
}

func boundDash(i int) []float64 {
	dashes := [][]float64{{5, 3}, {1.2, 2}, {7, 2, 1.2, 2}, {2.5, 2.5}, {10, 4}}
	return dashes[i%len(dashes)]
}

func boundLine(colour canvas.Colour) canvas.Style {
	return canvas.Style{Stroke: colour, Width: 1, Dash: boundDash(0)}
}

// seriesDash is a solid line for 0.
func seriesDash(i int) []float64 {
	if i == 0 {
		return nil
	}
	return boundDash(i - 1)
}

// keyOf gives a series the style that its name has in earlier frames, or else a new one.
// taken holds the styles in use in this frame, so that two series of one name still differ.
func (s *seriesStyles) keyOf(series figure.Series, taken map[int]bool) canvas.Key {
	for i, key := range s.keys {
		if key.Text == series.Name && series.Reference == (key.Marker == canvas.NoMarker) && !taken[i] {
			taken[i] = true
			return key
		}
	}
	key := canvas.Key{Text: series.Name}
	if series.Reference {
		key.Line = canvas.Style{Stroke: canvas.Ink, Width: 1, Dash: boundDash(s.references)}
		s.references++
	} else {
		key.Colour, key.Marker = canvas.LineColour(s.measured), canvas.SeriesMarker(s.measured)
		key.Line = canvas.Style{Stroke: key.Colour, Width: 1.2, Dash: seriesDash(s.measured / canvas.SeriesMarkers)}
		s.measured++
	}
	taken[len(s.keys)], s.keys = true, append(s.keys, key)
	return key
}

func (s *seriesStyles) curves(frame []figure.Series) (curves []curve) {
	taken := map[int]bool{}
	for i, series := range frame {
		key := s.keyOf(series, taken)
		c := curve{line: key.Line, marker: key.Marker, unjoined: s.categories}
		if s.categories && !series.Reference {
			c.shift = 0.6 * ((float64(i)+0.5)/float64(len(frame)) - 0.5)
		}
		bound := c
		bound.points, bound.isBound, bound.line = series.Bound, true, boundLine(c.line.Stroke)
		c.points, c.gaps, c.isBound = series.Points, series.Gaps, series.Reference
		curves = append(curves, bound, c)
		s.hasBounds = s.hasBounds || len(series.Bound) > 0
	}
	return slices.DeleteFunc(curves, func(c curve) bool { return len(c.points) == 0 })
}

func (s *seriesStyles) legend(boundLabel string) []canvas.Key {
	if !s.hasBounds {
		return s.keys
	}
	return append(s.keys, canvas.Key{Text: cmp.Or(boundLabel, "bound of each series, with hollow markers"), Line: boundLine(canvas.Muted)})
}

// overlaps finds the curves that meet on the page. It holds each curve's height at each of its x.
type overlaps []map[float64]float64

func newOverlaps(f frame, curves []curve) overlaps {
	heights := make(overlaps, len(curves))
	for i, c := range curves {
		heights[i] = map[float64]float64{}
		for _, p := range c.points {
			heights[i][p.X] = f.y.at(p.Y)
		}
	}
	return heights
}

// rank looks at curve i and the eligible curves that meet it at all the xs.
// count is how many they are, and before is how many of them are drawn before curve i.
func (o overlaps) rank(i int, eligible func(other int) bool, xs ...float64) (before, count float64) {
	for other, heights := range o {
		apart := func(x float64) bool { y, ok := heights[x]; return !ok || math.Abs(y-o[i][x]) > 1.2 }
		if other == i {
			before, count = count, count+1
		} else if eligible(other) && !slices.ContainsFunc(xs, apart) {
			count++
		}
	}
	return before, count
}

// drawCurves lets no curve hide another, and moves none. Where lines coincide their colours
// take turns, and where markers coincide the smaller ones lie on the larger ones.
func drawCurves(d *canvas.Drawing, f frame, curves []curve) {
	o := newOverlaps(f, curves)
	for i, c := range curves {
		c.drawLine(d, f, func(from, to float64) (before, count float64) {
			return o.rank(i, func(other int) bool { return !c.isBound && !curves[other].isBound }, from, to)
		})
	}
	for i, c := range curves {
		c.drawMarkers(d, f, func(x float64) (before, count float64) {
			return o.rank(i, func(other int) bool { return !c.unjoined && curves[other].marker != canvas.NoMarker }, x)
		})
	}
}

// drawLine joins the points. rank tells how many curves share the segment between two x, and how many of them are drawn already.
func (c curve) drawLine(d *canvas.Drawing, f frame, rank func(from, to float64) (before, count float64)) {
	var line canvas.Path
	for n, p := range c.points {
		at := f.at(p.X+c.shift, p.Y)
		if c.isBound && (c.unjoined || len(c.points) == 1) {
			d.Add(c.line, canvas.Segment(at.X-6.5, at.Y, at.X+6.5, at.Y))
		}
		from := c.points[max(n-1, 0)].X
		broken := n == 0 || c.unjoined || slices.ContainsFunc(c.gaps, func(x float64) bool { return from < x && x < p.X })
		before, count := rank(from, p.X)
		if before > 0 && !broken {
			const turn = 4 // points of line for each curve; the earlier curves show through the gaps of this one
			dashed := c.line
			dashed.Dash = []float64{turn * (count - before), turn * before}
			d.Add(dashed, canvas.Path{line[len(line)-1], at})
		}
		if before > 0 || broken {
			d.Add(c.line, line)
			line = nil
		}
		line = append(line, at)
	}
	d.Add(c.line, line)
}

// drawMarkers draws the points with their intervals. rank tells how many curves share the point at x.
// Where the points are too close for large markers, the curves that share them take turns.
func (c curve) drawMarkers(d *canvas.Drawing, f frame, rank func(x float64) (before, count float64)) {
	crowded := !c.unjoined && f.x.to-f.x.from < 20*float64(len(c.points))
	stride := 1 + len(c.points)/mostMarkers
	var bars, markers []canvas.Path
	for n, p := range c.points {
		x, radius := f.x.at(p.X+c.shift), markerRadius
		before, count := rank(p.X)
		if !crowded {
			radius = nestedRadius(before, count)
		}
		if low, high, serif := f.y.at(p.Low), f.y.at(p.High), 0.85*radius; p.High > p.Low {
			bars = append(bars, canvas.Segment(x, low, x, high))
			bars = append(bars, canvas.Segment(x-serif, low, x+serif, low), canvas.Segment(x-serif, high, x+serif, high))
		}
		if c.marker != canvas.NoMarker && (!crowded || n%(stride*int(count)) == stride*int(before)) {
			markers = append(markers, c.marker.At(x, f.y.at(p.Y), radius))
		}
	}
	d.Add(canvas.Style{Stroke: c.line.Stroke, Width: 0.8}, bars...)
	if c.isBound {
		d.Add(canvas.Style{Fill: canvas.White, Stroke: c.line.Stroke, Width: 0.7}, markers...)
	} else {
		d.Add(canvas.Style{Fill: c.line.Stroke}, markers...)
	}
}

// nestedRadius sizes one of count markers at the same point. Each is smaller than those drawn before it, so that all show.
func nestedRadius(before, count float64) float64 {
	const smallest, largest, rim = 1.9, 8.5, 1.6
	if count == 1 {
		return markerRadius
	}
	return smallest + (count-1-before)*min(rim, (largest-smallest)/(count-1))
}
