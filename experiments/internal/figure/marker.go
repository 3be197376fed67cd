package figure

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
	Funnel // a triangle on its tip
	PointRight
	PointLeft
	Cross
)

// SeriesMarker is the marker of the i-th series. With LineColour it repeats after 30 series.
func SeriesMarker(i int) Marker { return Circle + Marker(i%5) }

// At is the marker's outline around a point.
func (m Marker) At(x, y, radius float64) Path {
	// corners lie on a circle, or by turns on two; the first at the given turn from the top.
	polygon := func(corners int, turn float64, radii ...float64) Path {
		path := make(Path, corners)
		for i := range path {
			sin, cos := math.Sincos(2 * math.Pi * (turn + float64(i)/float64(corners)))
			reach := radius * radii[i%len(radii)]
			path[i] = Point{x + reach*sin, y - reach*cos}
		}
		return path
	}
	switch m {
	case Square:
		return polygon(4, 0.125, 1.25)
	case Triangle:
		return polygon(3, 0, 1.35)
	case Diamond:
		return polygon(4, 0, 1.3)
	case Funnel:
		return polygon(3, 0.5, 1.35)
	case PointRight:
		return polygon(3, 0.25, 1.35)
	case PointLeft:
		return polygon(3, 0.75, 1.35)
	case Cross:
		return cross(x, y, radius)
	default:
		return polygon(16, 0, 1)
	}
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
