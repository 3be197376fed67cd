// Package figure holds what all charts share: colours, text, legends, and
// output as SVG or PDF that is the same bytes on every run.
package figure

import (
	"fmt"
	"io"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// The formats of a figure, named as their files end.
const (
	SVG = "svg"
	PDF = "pdf"
)

// Write gives paint a white page of that size in points, and writes the page to w.
func Write(w io.Writer, format string, width, height float64, paint func(page draw.Canvas)) error {
	fill := func(canvas vg.Canvas) {
		page := draw.NewCanvas(canvas, vg.Length(width), vg.Length(height))
		page.SetColor(White)
		page.Fill(page.Path())
		paint(page)
	}
	switch format {
	case SVG:
		canvas := vgsvg.New(vg.Length(width), vg.Length(height))
		fill(canvas)
		return writeWithFallbackFonts(w, canvas)
	case PDF:
		canvas := newPDF(width, height)
		fill(canvas)
		return canvas.doc.Output(w)
	}
	return fmt.Errorf("unknown chart format %q; expected svg or pdf", format)
}

// writeWithFallbackFonts names the typeface once, with those of equal widths that
// other systems have. A label cannot match a pattern, since its markup is escaped.
func writeWithFallbackFonts(w io.Writer, canvas *vgsvg.Canvas) error {
	var svg strings.Builder
	if _, err := canvas.WriteTo(&svg); err != nil {
		return err
	}
	const typeface = "\n\t" + `style="font-family:Liberation Sans;font-variant:normal;`
	_, err := strings.NewReplacer(
		"<svg ", `<svg font-family="`+fontFamilies+`" `,
		typeface+"font-weight:normal;font-style:normal;", ` style="`,
		typeface, ` style="`,
	).WriteString(w, svg.String())
	return err
}
