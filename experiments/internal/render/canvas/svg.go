package canvas

import (
	"bufio"
	"fmt"
	"html"
	"io"
	"math"
	"strconv"
)

// writeSVG uses no ids or style sheets, so that many drawings fit in one HTML page.
func (s *Drawing) writeSVG(w io.Writer) error {
	out := bufio.NewWriter(w)
	const root = `<svg xmlns="http://www.w3.org/2000/svg" width="%[1]s" height="%[2]s" viewBox="0 0 %[1]s %[2]s" font-family="%s">`
	fmt.Fprintf(out, root+"\n", tenths(s.Width), tenths(s.Height), fontFamilies)
	fmt.Fprintln(out, `<rect width="100%" height="100%" fill="#fff"/>`)
	for _, shape := range s.shapes {
		shape.writeSVG(out)
	}
	fmt.Fprintf(out, `<g fill="%s" pointer-events="none">`+"\n", Ink.css())
	for _, label := range s.labels {
		label.writeSVG(out)
	}
	fmt.Fprintln(out, "</g>\n</svg>")
	return out.Flush()
}

func (s shape) writeSVG(out io.Writer) {
	fmt.Fprint(out, `<path d="`)
	for _, path := range s.paths {
		path.writeSVG(out)
		if s.Fill != 0 {
			fmt.Fprint(out, "Z")
		}
	}
	fmt.Fprintf(out, `" fill="%s"`, s.Fill.css())
	if s.Stroke != 0 {
		fmt.Fprintf(out, ` stroke="%s" stroke-width="%s"`, s.Stroke.css(), tenths(s.Width))
	}
	if len(s.Dash) > 0 {
		fmt.Fprint(out, ` stroke-dasharray="`)
		for _, length := range s.Dash {
			fmt.Fprint(out, " ", tenths(length))
		}
		fmt.Fprint(out, `"`)
	}
	if s.Tip == "" {
		fmt.Fprintln(out, "/>")
		return
	}
	fmt.Fprintf(out, "><title>%s</title></path>\n", html.EscapeString(Printable(s.Tip)))
}

func (p Path) writeSVG(out io.Writer) {
	var lastX, lastY string
	for i, point := range p {
		x, y := tenths(point.X), tenths(point.Y)
		switch {
		case i == 0:
			fmt.Fprint(out, "M", x, " ", y)
		case x == lastX && y == lastY:
		case y == lastY:
			fmt.Fprint(out, "H", x)
		case x == lastX:
			fmt.Fprint(out, "V", y)
		default:
			fmt.Fprint(out, "L", x, " ", y)
		}
		lastX, lastY = x, y
	}
}

func (l label) writeSVG(out io.Writer) {
	fmt.Fprintf(out, `<text x="%s" y="%s" font-size="%s"`, tenths(l.baseline.X), tenths(l.baseline.Y), tenths(l.Size))
	if l.Anchor != Start {
		fmt.Fprintf(out, ` text-anchor="%s"`, [...]string{Middle: "middle", End: "end"}[l.Anchor])
	}
	if l.Upright {
		fmt.Fprintf(out, ` transform="rotate(-90 %s %s)"`, tenths(l.baseline.X), tenths(l.baseline.Y))
	}
	if l.Bold {
		fmt.Fprint(out, ` font-weight="bold"`)
	}
	if l.colour() != Ink {
		fmt.Fprintf(out, ` fill="%s"`, l.Colour.css())
	}
	fmt.Fprintf(out, ">%s</text>\n", html.EscapeString(l.text))
}

func tenths(x float64) string { return strconv.FormatFloat(math.Round(10*x)/10, 'f', -1, 64) }
