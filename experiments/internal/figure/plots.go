// Package figure holds plots and tables as plain data. The folds fill them in, and render draws and writes them.
package figure

// A Plot is a Lines, a CDF, a Boxes, a Heatmap or an Empty.
type Plot interface{ isPlot() }

func (Paper) isPlot() {}

// Empty stands in for a plot that has no point to draw. Its notes say why.
type Empty struct {
	Title string
	Paper
}

// An Axis is linear and spans the data, unless set otherwise.
type Axis struct {
	Label         string
	Log, FromZero bool
	Names         []string // of categories, at 0, 1, 2 and so on
}

// Paper fits a plot to a page of a paper. Its zero value is a plot of the usual width, without notes.
type Paper struct {
	Width float64  // in points
	Notes []string // in small type, at the foot
}

// A Series is one curve. A Reference is no measurement, and is dashed.
type Series struct {
	Name          string
	Points, Bound []Point
	Reference     bool
	Gaps          []float64 // the X at which a point is missing; the line is not drawn across them
}

// A Point has an interval from Low to High if High is the greater.
type Point struct{ X, Y, Low, High float64 }

// Lines is a line plot as small multiples. Series of one name look alike in all frames.
type Lines struct {
	Title, Subtitle string
	X               Axis
	Columns         []string // their headings; a single column needs none
	Rows            []LineRow
	BoundLabel      string // what the series' Bound lines are, in the legend
	Below           []Bars
	Paper
}

// Bars are frames over one axis of categories, which share a line plot's legend.
type Bars struct {
	X    Axis
	Rows []BarRow
}

// A BarRow is one frame. A Reference is a level line at the height of its first point.
type BarRow struct {
	Y      Axis
	Series []Series
}

// A LineRow is the frames that share a vertical axis. It needs at least one point.
type LineRow struct {
	Y      Axis
	Height float64    // in points
	Frames [][]Series // by column
}

// A CDF shows, for each series, the share of its instances that have at most a value.
type CDF struct {
	Title  string
	X, Y   Axis
	Series []Steps
	Height float64 // of the frame, in points
	Paper
}

// Steps are one distribution. Its share rises at each point, from Start.
type Steps struct {
	Name   string
	Start  float64
	Points []Point // by rising X, with the share as Y
}

// Boxes is a box plot. Its boxes lie one below the other, so that their names can be read.
type Boxes struct {
	Title  string
	X, Y   Axis    // Y names the boxes, from the top down
	Boxes  []*Box  // nil where there is none
	Height float64 // of the frame, in points; by default it follows from the number of boxes
	Paper
}

// A Box is the five numbers of a distribution.
type Box struct{ Min, Lower, Median, Upper, Max float64 }

// A Heatmap shows a value for each pair of categories, as a shade and, where there is room, as a number.
type Heatmap struct {
	Title   string
	X, Y    Axis      // of categories
	Value   Axis      // the scale of shades
	Entries [][]Entry // by X, and then by Y
	Height  float64   // of the frame, in points; by default it follows from the number of rows
	Paper
}
