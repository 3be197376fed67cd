package canvas

import (
	"sort"
	"strings"
	"unicode"

	xfont "golang.org/x/image/font"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

const fontFamilies = "Liberation Sans,Arial,Helvetica,sans-serif"

// An Anchor says which part of a label stands at its point.
type Anchor int

// The anchors.
const (
	Start Anchor = iota
	Middle
	End
)

// A Font is the look of a label. Its zero Colour is Ink.
type Font struct {
	Size   float64
	Bold   bool
	Colour Colour
	Anchor Anchor
	// Upright turns the text to read from the bottom up.
	Upright bool
}

func (f Font) colour() Colour {
	if f.Colour == 0 {
		return Ink
	}
	return f.Colour
}

func (f Font) face() font.Face {
	sans := font.Font{Typeface: "Liberation", Variant: "Sans"}
	if f.Bold {
		sans.Weight = xfont.WeightBold
	}
	return plot.DefaultTextHandler.Cache().Lookup(sans, vg.Length(f.Size))
}

// Width measures a label. A letter that the typeface lacks is taken to be as wide as it is high, as Chinese ones are.
func (f Font) Width(label string) float64 {
	face, lacking := f.face(), 0
	known := strings.Map(func(letter rune) rune {
		if hasGlyph(face, letter) {
			return letter
		}
		lacking++
		return -1
	}, label)
	return float64(face.Width(known)) + float64(lacking)*f.Size
}

func hasGlyph(face font.Face, letter rune) bool {
	index, err := face.Face.GlyphIndex(nil, letter)
	return err == nil && index != 0
}

// Fit shortens a label to the width. A shortened label ends in an ellipsis.
func (f Font) Fit(label string, width float64) string {
	label = Printable(label)
	if f.Width(label) <= width {
		return label
	}
	head, _ := f.cut(label, width-f.Width("…"))
	return head + "…"
}

// FitEnds is Fit that takes out the middle, since the values that tell labels apart stand at their end.
func (f Font) FitEnds(label string, width float64) string {
	if label = Printable(label); f.Width(label) <= width {
		return label
	}
	tail := []rune(label)
	tail = tail[max(len(tail)-int(width), 0):] // a letter is over a point wide
	for f.Width(string(tail)) > width*2/3 {
		tail = tail[1:]
	}
	return f.Fit(label, width-f.Width(string(tail))) + string(tail)
}

// Wrap breaks a label into lines of the width, at spaces and commas where it can.
func (f Font) Wrap(label string, width float64) []string {
	var lines []string
	for label = Printable(label); label != ""; {
		head, rest := f.cut(label, width)
		if at := strings.LastIndexAny(head, " ,"); at > 0 && rest != "" && rest[0] != ' ' {
			head, rest = label[:at+1], label[at+1:]
		}
		lines, label = append(lines, strings.TrimSpace(head)), strings.TrimSpace(rest)
	}
	return lines
}

// cut splits off the longest head that fits, of at least one letter.
func (f Font) cut(label string, width float64) (head, rest string) {
	letters := []rune(label)
	tooMany := sort.Search(len(letters), func(n int) bool { return f.Width(string(letters[:n+1])) > width })
	count := min(max(tooMany, 1), len(letters))
	return string(letters[:count]), string(letters[count:])
}

// Printable makes one line of a user's text, free of the characters that XML forbids.
func Printable(label string) string {
	return strings.Map(func(letter rune) rune {
		switch {
		case unicode.IsSpace(letter):
			return ' '
		case unicode.IsControl(letter), letter == 0xFFFE, letter == 0xFFFF:
			return unicode.ReplacementChar
		}
		return letter
	}, label)
}
