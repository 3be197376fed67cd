package render

import (
	"cmp"
	"slices"

	"github.com/machmin/machmin/experiments/internal/render/canvas"
)

// Draw lays the map out, with its scale below. An entry without a value stays white.
func (p Heatmap) Draw() (*canvas.Drawing, error) {
	var values []float64
	for _, entry := range slices.Concat(p.Entries...) {
		if p.hasShade(entry) {
			values = append(values, *entry.Value)
		}
	}
	if values == nil {
		return nil, errNoValues
	}
	shades := scaleOf(p.Value, values, 5)
	shades.from, shades.to = 0, 1
	height := cmp.Or(p.Height, min(max(20*float64(len(p.Y.Names)), 60), 240))
	return layout{
		title: p.Title, x: p.X, Paper: p.Paper,
		rows:     []frameRow{{y: p.Y, height: height, draw: func(d *canvas.Drawing, _ int, f frame) { p.drawEntries(d, f, shades) }}},
		scaleBar: func(d *canvas.Drawing, left, right float64) { drawScaleBar(d, shades, left, right, p.Value.Label) },
	}.draw(), nil
}

func (p Heatmap) hasShade(e Entry) bool { return e.Value != nil && (*e.Value > 0 || !p.Value.Log) }

func (p Heatmap) drawEntries(d *canvas.Drawing, f frame, shades scale) {
	font, fits := p.entryFont(f.x.at(0.5)-f.x.at(-0.5), f.y.at(-0.5)-f.y.at(0.5))
	for i, column := range p.Entries {
		for j, entry := range column {
			x, y := float64(i), float64(j)
			box := canvas.Box(f.x.at(x-0.5), f.y.at(y+0.5), f.x.at(x+0.5), f.y.at(y-0.5))
			style := canvas.Style{Fill: canvas.White, Stroke: canvas.White, Width: 0.5, Tip: p.X.Names[i] + ", " + p.Y.Names[j] + ": " + entry.String()}
			if p.hasShade(entry) {
				style.Fill = canvas.Shade(shades.at(*entry.Value))
			}
			d.Add(style, box)
			if font.Colour = canvas.TextOn(style.Fill); fits {
				d.Label(font, f.x.at(x), f.y.at(y), entry.String())
			} else if !p.hasShade(entry) {
				d.Add(canvas.Style{Stroke: canvas.Muted, Width: 0.4}, canvas.Path{box[0], box[2]}, canvas.Path{box[1], box[3]})
			}
		}
	}
}

// entryFont is the largest in which every entry fits its rectangle, down to what print can show.
func (p Heatmap) entryFont(width, height float64) (font canvas.Font, fits bool) {
	entries := slices.Concat(p.Entries...)
	for font = (canvas.Font{Size: plotText - 1, Anchor: canvas.Middle}); font.Size >= 6; font.Size-- {
		if font.Size+1 <= height && !slices.ContainsFunc(entries, func(e Entry) bool { return font.Width(e.String())+2 > width }) {
			return font, true
		}
	}
	return font, false
}

func drawScaleBar(d *canvas.Drawing, shades scale, left, right float64, label string) {
	const steps, thickness = 64, 7.0
	top := d.Height + 2
	for i := range steps { // each reaches to the end, under the later ones, so that no seam shows
		d.Add(canvas.Style{Fill: canvas.Shade((float64(i) + 0.5) / steps)}, canvas.Box(left+(right-left)*float64(i)/steps, top, right, top+thickness))
	}
	shades.from, shades.to = left, right
	for _, t := range shades.ticks {
		d.Add(canvas.Style{Stroke: canvas.Muted, Width: 0.5}, canvas.Segment(shades.at(t.value), top+thickness, shades.at(t.value), top+thickness+2.5))
	}
	d.Height = drawHorizontalTicks(d, shades, top+thickness)
	drawHorizontalLabel(d, left, label)
}
