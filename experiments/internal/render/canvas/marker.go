package canvas

import "math"

// A Marker is the shape of a data point. Shapes tell series apart where colours cannot.
type Marker int

// The markers.
const (
	NoMarker Marker = iota
	Circle
	Square
	Triangle
	Diamond
	PointDown
	PointRight
	PointLeft
	Cross
	OpenBracket // [ with its upright at the point
	CloseBracket
)

// SeriesMarker is the marker of the i-th series. With LineColour it repeats after 42 series.
func SeriesMarker(i int) Marker { return Circle + Marker(i%SeriesMarkers) }

// SeriesMarkers is the number of series that their markers alone tell apart.
const SeriesMarkers = 7

// At is the marker's outline around a point.
func (m Marker) At(x, y, radius float64) Path {
	switch m {
	case Cross:
		return cross(x, y, radius)
	case OpenBracket:
		return bracket(x, y, radius)
	case CloseBracket:
		return bracket(x, y, -radius)
	}
	// The others are regular polygons. At turn 0 a corner points up, and size makes each look as large as the circle.
	shape := [...]struct{ corners, turn, size float64 }{
		Circle: {16, 0, 1}, Square: {4, 0.125, 1.25}, Diamond: {4, 0, 1.3},
		Triangle: {3, 0, 1.35}, PointRight: {3, 0.25, 1.35}, PointDown: {3, 0.5, 1.35}, PointLeft: {3, 0.75, 1.35},
	}[m]
	path := make(Path, int(shape.corners))
	for i := range path {
		sin, cos := math.Sincos(2 * math.Pi * (shape.turn + float64(i)/shape.corners))
		path[i] = Point{x + radius*shape.size*sin, y - radius*shape.size*cos}
	}
	return path
}

func cross(x, y, radius float64) Path {
	var path Path
	arm := Path{{0, -0.4}, {0.8, -1.2}, {1.2, -0.8}}
	for range 4 {
		for i, p := range arm {
			path = append(path, Point{x + radius*p.X, y + radius*p.Y})
			arm[i] = Point{-p.Y, p.X}
		}
	}
	return path
}

func bracket(x, y, radius float64) Path {
	path := Path{{1.1, -1.7}, {-0.15, -1.7}, {-0.15, 1.7}, {1.1, 1.7}, {1.1, 1.4}, {0.15, 1.4}, {0.15, -1.4}, {1.1, -1.4}}
	for i, p := range path {
		path[i] = Point{x + radius*p.X, y + radius*p.Y}
	}
	return path
}
