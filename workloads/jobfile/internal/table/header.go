// Package table finds the header among rows, and its columns by their names, and walks the rows below it.
package table

import (
	"slices"
	"strings"

	"github.com/machmin/machmin/internal/textfile"
	"github.com/machmin/machmin/workloads/jobfile/internal/rows"
	"github.com/machmin/machmin/workloads/jobfile/internal/values"
)

// A Header is a row that may name the columns of a table. Its Line is 0 if the file has no text.
type Header struct {
	rows.Row
	rows.Place
}

// FindHeader returns the first row that has all the columns wanted of it, in text with its delimiter. Failing
// that it returns the likeliest: the one with the most of them, and then with the most cells.
func FindHeader(in *rows.Input, wanted func(Header) []string) (best Header, complete bool) {
	bestScore := -1
	for h, isAboveRows := range candidates(in) {
		names := wanted(h)
		found := 0
		for _, name := range names {
			if h.Has(name) {
				found++
			}
		}
		if found == len(names) && isAboveRows() {
			return h, true
		}
		if score := h.likelihood(found); score > bestScore {
			best, bestScore, complete = h, score, found == len(names)
		}
	}
	return best, complete
}

// candidates yields the rows that may be the header, each with a test of whether the next row has digits. That tells a header
// from a title or comment that lists the columns.
func candidates(in *rows.Input) func(yield func(Header, func() bool) bool) {
	hasDigits := func(below []rows.Row) bool {
		return len(below) == 0 || len(below[0].Cells) > 1 && strings.ContainsAny(strings.Join(below[0].Cells, ""), "0123456789")
	}
	return func(yield func(Header, func() bool) bool) {
		for at, row := range in.Top[:min(len(in.Top), rows.MaxTitleLines+1)] {
			if !yield(Header{row, rows.Place{Above: at}}, func() bool { return hasDigits(in.Top[at+1:]) }) {
				return
			}
		}
		for head, above, tried := in.Head, 0, 0; in.Lines != nil && head != "" && tried <= rows.MaxTitleLines; above++ {
			text, rest, _ := strings.Cut(head, "\n")
			if strings.Trim(text, " \t,;|") != "" {
				tried++
				for _, delimiter := range []byte{',', ';', '\t', '|', rows.Blanks} {
					h := splitHeader(head, rows.Place{Above: above, Delimiter: delimiter})
					if !yield(h, func() bool { return hasDigits(rows.Take(rows.Split(textfile.LinesOf(rest), delimiter, true), 1)) }) {
						return
					}
				}
			}
			head = rest
		}
	}
}

func splitHeader(text string, place rows.Place) Header {
	row, ok := rows.Split(textfile.LinesOf(text), place.Delimiter, true).Next()
	if !ok || row.Line != 1 {
		row.Cells = nil
	}
	return Header{rows.Row{Line: place.Above + 1, Cells: row.Cells}, place}
}

func (h Header) likelihood(found int) int {
	words := 0
	for _, cell := range h.Cells {
		if word, _ := values.CutWord(cell); word != "" {
			words++
		}
	}
	if h.Delimiter == rows.Blanks { // any title splits into words
		return found * 1000
	}
	return found*1000 + min(words, 900) + min(len(h.Cells), 2)
}

// Has tells whether some column has that name, or two have the names that + joins.
func (h Header) Has(name string) bool {
	_, _, isJoined := h.joined(name)
	return isJoined || h.Matches(name) != nil
}

// Matches lists the columns with that name: spelled the same; else apart from
// case, spaces and punctuation; else followed by "time" or a unit, as in "Release time (s)".
func (h Header) Matches(wanted string) []int {
	name := strings.Join(values.Words(wanted), "")
	var byLooseness [3][]int
	for at, cell := range h.Cells {
		switch {
		case cell == strings.TrimSpace(wanted):
			byLooseness[0] = append(byLooseness[0], at)
		case name == "":
		case name[0]-'0' > 9 && startsWithDigit(strings.TrimPrefix(cell, "-")): // spares a log's rows of numbers the work below
		case strings.Join(values.Words(cell), "") == name:
			byLooseness[1] = append(byLooseness[1], at)
		case name != "id" && name != "count" && slices.Contains([]string{name, name + "time", name + "date"}, values.WithoutUnit(cell)):
			byLooseness[2] = append(byLooseness[2], at)
		}
	}
	for _, found := range byLooseness {
		if found != nil {
			return found
		}
	}
	return nil
}

// joined finds the two columns of "Date+Time". A header that really holds the + wins.
func (h Header) joined(name string) (first, second int, ok bool) {
	for at := range len(name) {
		if name[at] != '+' {
			continue
		}
		if slices.ContainsFunc(h.Matches(name), func(at int) bool { return strings.Contains(h.Cells[at], "+") }) {
			break
		}
		left, right := h.Matches(name[:at]), h.Matches(name[at+1:])
		if len(left) == 1 && len(right) == 1 && at > 0 && at < len(name)-1 {
			return left[0], right[0], true
		}
	}
	return 0, 0, false
}

// HoldsValues tells whether at least half of the cells start with a digit, as headers do not.
func (h Header) HoldsValues() bool {
	count := 0
	for _, cell := range h.Cells {
		if startsWithDigit(cell) {
			count++
		}
	}
	return 2*count >= len(h.Cells)
}

func startsWithDigit(cell string) bool { return cell != "" && cell[0]-'0' <= 9 }
