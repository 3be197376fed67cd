package chart

import (
	"cmp"
	"slices"

	"github.com/machmin/machmin/experiments/internal/figure"
)

const (
	mostMarkers  = 40 // on one line; more would hide it
	markerRadius = 2.6
)

// A trace is one line of a plot, with its look.
type trace struct {
	points  []Point
	line    figure.Style
	marker  figure.Marker
	isBound bool    // it is dashed, and its markers are hollow
	apart   bool    // the points are categories, and are not joined
	shift   float64 // to the side, so that no series hides another in a category
}

// traces gives each series its look, and its key in the legend.
func (in LinePlot) traces() (traces []trace, keys []figure.Key) {
	all, categories := in.Series, len(in.X.Names) > 0
	dashes := [][]float64{{5, 3}, {1.2, 2}, {7, 2, 1.2, 2}, {2.5, 2.5}, {10, 4}}
	measured, references := 0, 0
	for i, series := range all {
		t := trace{points: series.Points, isBound: series.Reference, apart: categories}
		if series.Reference {
			t.line = figure.Style{Stroke: figure.Ink, Width: 1, Dash: dashes[references%len(dashes)]}
			references++
		} else {
			t.line, t.marker = figure.Style{Stroke: figure.LineColour(measured), Width: 1.2}, figure.SeriesMarker(measured)
			measured++
		}
		if categories && !series.Reference {
			t.shift = 0.4 * ((float64(i)+0.5)/float64(len(all)) - 0.5)
		}
		bound := trace{points: series.Bound, marker: t.marker, isBound: true, apart: categories, shift: t.shift}
		bound.line = figure.Style{Stroke: t.line.Stroke, Width: 1, Dash: dashes[0]}
		traces = append(traces, bound, t)
		keys = append(keys, figure.Key{Text: series.Name, Line: t.line, Marker: t.marker, Colour: t.line.Stroke})
	}
	if slices.ContainsFunc(all, func(series Series) bool { return len(series.Bound) > 0 }) {
		line := figure.Style{Stroke: figure.Muted, Width: 1, Dash: dashes[0]}
		keys = append(keys, figure.Key{Text: cmp.Or(in.BoundLabel, "bound of each series, with hollow markers"), Line: line})
	}
	return slices.DeleteFunc(traces, func(t trace) bool { return len(t.points) == 0 }), keys
}

func (t trace) draw(s *figure.Sketch, at func(x, y float64) figure.Point) {
	var line figure.Path
	var bars, markers, levels []figure.Path
	for n, p := range t.points {
		x := p.X + t.shift
		centre := at(x, p.Y)
		line = append(line, centre)
		levels = append(levels, figure.Segment(centre.X-6.5, centre.Y, centre.X+6.5, centre.Y))
		if p.High > p.Low {
			bars = append(bars, errorBar(at(x, p.Low), at(x, p.High))...)
		}
		if t.marker != figure.NoMarker && (t.apart || n%(1+len(t.points)/mostMarkers) == 0) {
			markers = append(markers, t.marker.At(centre.X, centre.Y, markerRadius))
		}
	}
	switch {
	case len(line) > 1 && !t.apart:
		s.Add(t.line, line)
	case t.isBound:
		s.Add(t.line, levels...)
	}
	s.Add(figure.Style{Stroke: t.line.Stroke, Width: 0.8}, bars...)
	if t.isBound {
		s.Add(figure.Style{Fill: figure.White, Stroke: t.line.Stroke, Width: 0.7}, markers...)
	} else {
		s.Add(figure.Style{Fill: t.line.Stroke}, markers...)
	}
}

func errorBar(low, high figure.Point) []figure.Path {
	const serif = 2.5
	return []figure.Path{
		{low, high},
		figure.Segment(low.X-serif, low.Y, low.X+serif, low.Y),
		figure.Segment(high.X-serif, high.Y, high.X+serif, high.Y),
	}
}
