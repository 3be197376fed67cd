package figure

import (
	"strconv"

	"github.com/machmin/machmin/experiments/internal/results"
)

// A Table can be written as text, Markdown, LaTeX, HTML or CSV.
type Table struct {
	Name, Title string
	Columns     []Column
	Spanner     string // what the numeric columns' names are values of, such as "n"
	Rows        [][]Entry
	Legend      string // Markdown that also reads as plain text; it holds no text of the user's
	Notes       []string
	HideNotes   bool       // from Markdown and LaTeX
	CSV         [][]string // its figures with all their digits
}

// A Column may have a line break in its name, which only text keeps.
type Column struct {
	Name    string
	Numeric bool
}

// Words are columns of text.
func Words(names ...string) []Column { return columns(names, false) }

// Numbers are columns of figures, which stand flush right and sort as numbers.
func Numbers(names ...string) []Column { return columns(names, true) }

func columns(names []string, numeric bool) (all []Column) {
	for _, name := range names {
		all = append(all, Column{name, numeric})
	}
	return all
}

// An Entry is one cell of a table or a heat map.
type Entry struct {
	Text  string
	Value *float64 // the number by which it is sorted or shaded
	Marks string   // that point to notes
	Link  string
	Alarm bool
}

func (e Entry) String() string { return e.Text + e.Marks }

// Absent stands for a missing number.
const Absent = "–"

// Texts are entries of plain text.
func Texts(texts ...string) (entries []Entry) {
	for _, text := range texts {
		entries = append(entries, Entry{Text: text})
	}
	return entries
}

// Estimate writes a mean with this many decimals, ± half its interval if it has one. Where that would
// read "± 0", or the interval is not centred, it takes the digits that the interval needs.
// With atMost it marks by ≤ that the figure may be too high.
func Estimate(stat results.Stat, decimals int, atMost bool) Entry {
	if stat.Mean == nil {
		return Entry{Text: Absent}
	}
	fixed := func(x float64) string { return strconv.FormatFloat(x, 'f', decimals, 64) }
	text := fixed(*stat.Mean)
	if stat.High != nil {
		above, below := fixed(*stat.High-*stat.Mean), fixed(*stat.Mean-*stat.Low)
		text += " ± " + above
		if above == fixed(0) || above != below {
			text = stat.String()
		}
	}
	if atMost {
		text = "≤" + text
	}
	return Entry{Text: text, Value: stat.Mean}
}
