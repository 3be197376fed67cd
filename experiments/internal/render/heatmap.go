package render

import (
	"cmp"
	"slices"

	"github.com/machmin/machmin/experiments/internal/figure"
	"github.com/machmin/machmin/experiments/internal/render/canvas"
)

// drawHeatmap lays the map out, with its scale below. An entry without a value stays white.
func drawHeatmap(p figure.Heatmap) (*canvas.Drawing, error) {
	var values []float64
	for _, entry := range slices.Concat(p.Entries...) {
		if hasShade(p, entry) {
			values = append(values, *entry.Value)
		}
	}
	if values == nil {
		return nil, errNoValues
	}
	shades := scaleOf(p.Value, values, 5)
	shades.from, shades.to = 0, 1
	height := cmp.Or(p.Height, min(max(20*float64(len(p.Y.Names)), 60), 240))
	draw := func(d *canvas.Drawing, _ int, f frame) { drawEntries(p, d, f, shades) }
	l := layout{x: p.X, rows: []frameRow{{y: p.Y, height: height, draw: draw}}}
	d := l.begin(p.Title, "", p.Paper)
	left := l.draw(d)
	drawScaleBar(d, shades, left, p.Value.Label)
	return finish(d, p.Paper), nil
}

func hasShade(p figure.Heatmap, e figure.Entry) bool {
	return e.Value != nil && (*e.Value > 0 || !p.Value.Log)
}

func drawEntries(p figure.Heatmap, d *canvas.Drawing, f frame, shades scale) {
	font, fits := entryFont(p, f.x.at(0.5)-f.x.at(-0.5), f.y.at(-0.5)-f.y.at(0.5))
	for i, column := range p.Entries {
		for j, entry := range column {
			x, y := float64(i), float64(j)
			box := canvas.Box(f.x.at(x-0.5), f.y.at(y+0.5), f.x.at(x+0.5), f.y.at(y-0.5))
			tip := p.X.Names[i] + ", " + p.Y.Names[j] + ": " + entry.String()
			style := canvas.Style{Fill: canvas.White, Stroke: canvas.White, Width: 0.5, Tip: tip}
			if hasShade(p, entry) {
				style.Fill = canvas.Shade(shades.at(*entry.Value))
			}
			d.Add(style, box)
			if font.Colour = canvas.TextOn(style.Fill); fits {
				d.Label(font, f.x.at(x), f.y.at(y), entry.String())
			} else if !hasShade(p, entry) {
				d.Add(canvas.Style{Stroke: canvas.Muted, Width: 0.4}, canvas.Path{box[0], box[2]}, canvas.Path{box[1], box[3]})
			}
		}
	}
}

// entryFont is the largest font in which every entry fits its rectangle. Below 6 points none is legible in print.
func entryFont(p figure.Heatmap, width, height float64) (font canvas.Font, fits bool) {
	entries := slices.Concat(p.Entries...)
	for font = (canvas.Font{Size: plotText - 1, Anchor: canvas.Middle}); font.Size >= 6; font.Size-- {
		if font.Size+1 <= height && !slices.ContainsFunc(entries, func(e figure.Entry) bool { return font.Width(e.String())+2 > width }) {
			return font, true
		}
	}
	return font, false
}

func drawScaleBar(d *canvas.Drawing, shades scale, left float64, label string) {
	const steps, thickness = 64, 7.0
	top, right := d.Height+2, d.Width-canvas.Margin
	for i := range steps { // each box reaches to the right end, under the later ones, so that no seam shows
		from := left + (right-left)*float64(i)/steps
		d.Add(canvas.Style{Fill: canvas.Shade((float64(i) + 0.5) / steps)}, canvas.Box(from, top, right, top+thickness))
	}
	shades.from, shades.to = left, right
	for _, t := range shades.ticks {
		x := shades.at(t.value)
		d.Add(canvas.Style{Stroke: canvas.Muted, Width: 0.5}, canvas.Segment(x, top+thickness, x, top+thickness+2.5))
	}
	d.Height = drawHorizontalTicks(d, shades, top+thickness)
	drawHorizontalLabel(d, left, label)
}
