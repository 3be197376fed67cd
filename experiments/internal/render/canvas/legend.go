package canvas

// A Key is one entry of a legend: a swatch, a line or a marker, or several of these at once.
type Key struct {
	Text   string
	Swatch Colour
	Line   Style
	Marker Marker
	Colour Colour // of the marker
}

// Legend appends the keys, flowing from left to right. It lies outside the frames, so it covers no data.
func (s *Drawing) Legend(font Font, keys ...Key) {
	const sample, gap = 20.0, 5.0
	lineHeight := 1.5 * font.Size
	x := s.Width
	for _, key := range keys {
		lines := font.Wrap(key.Text, s.Width-2*Margin-sample-gap)
		if len(lines) == 0 {
			continue
		}
		width := sample + gap + font.Width(lines[0])
		if len(lines) > 1 || x+width > s.Width-Margin {
			x, s.Height = Margin, s.Height+lineHeight
		}
		key.sample(s, x, x+sample, s.Height-lineHeight/2, font.Size/3)
		for i, line := range lines {
			if i > 0 {
				s.Height, width = s.Height+lineHeight, s.Width
			}
			s.Label(font, x+sample+gap, s.Height-lineHeight/2, line)
		}
		x += width + 3*gap
	}
}

func (k Key) sample(s *Drawing, left, right, y, radius float64) {
	if k.Swatch != 0 {
		s.Add(Style{Fill: k.Swatch}, Box(left, y-radius, right, y+radius))
	}
	if k.Line.Stroke != 0 {
		s.Add(k.Line, Segment(left, y, right, y))
	}
	if k.Marker != NoMarker {
		s.Add(Style{Fill: k.Colour}, k.Marker.At((left+right)/2, y, radius))
	}
}
