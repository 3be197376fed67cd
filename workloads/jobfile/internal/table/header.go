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

// FindHeader returns the first row that has all the columns wanted of it, in text with its delimiter. Failing that it
// returns the likeliest: one that holds no values and is as wide as the rows below, with the most of them, and then the most words.
func FindHeader(in *rows.Input, wanted func(Header) []string) (best Header, complete bool) {
	bestScore := -1
	for h, below := range candidates(in) {
		names := wanted(h)
		found := len(slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !h.Has(name) }))
		// Digits in the next row tell a header from a title or comment that lists the columns.
		isAboveRows := len(below) == 0 || len(below[0].Cells) > 1 && strings.ContainsAny(strings.Join(below[0].Cells, ""), "0123456789")
		if found == len(names) && isAboveRows {
			return h, true
		}
		if score := h.likelihood(found, below); score > bestScore {
			best, bestScore, complete = h, score, found == len(names)
		}
	}
	return best, complete
}

// candidates yields the rows that may be the header, each with the next few.
func candidates(in *rows.Input) func(yield func(Header, []rows.Row) bool) {
	return func(yield func(Header, []rows.Row) bool) {
		for at, row := range in.Top[:min(len(in.Top), rows.MaxTitleLines+1)] {
			if !yield(Header{row, rows.Place{Above: at}}, in.Top[at+1:min(at+4, len(in.Top))]) {
				return
			}
		}
		for head, above, tried := in.Head, 0, 0; in.Lines != nil && head != "" && tried <= rows.MaxTitleLines; above++ {
			text, rest, _ := strings.Cut(head, "\n")
			if strings.Trim(text, " \t,;|") != "" {
				tried++
				for _, delimiter := range []byte{',', ';', '\t', '|', rows.Blanks} {
					if !yield(splitHeader(head, rows.Place{Above: above, Delimiter: delimiter})) {
						return
					}
				}
			}
			head = rest
		}
	}
}

// splitHeader also gives the next few rows. If blanks do not split them as they do the header, wider gaps may, or a # may be no column.
func splitHeader(text string, place rows.Place) (h Header, below []rows.Row) {
	h = Header{rows.Row{Line: place.Above + 1}, place}
	if top := rows.Take(rows.Split(textfile.LinesOf(text), place.Delimiter, true), 4); top != nil && top[0].Line == 1 {
		h.Cells, below = top[0].Cells, top[1:]
	}
	if place.Delimiter != rows.Blanks || len(h.Cells) < 2 || h.isAsWideAs(below) {
		return h, below
	}
	if bare := (Header{rows.Row{Line: h.Line, Cells: h.Cells[1:]}, place}); h.Cells[0] == "#" && bare.isAsWideAs(below) {
		return bare, below
	}
	if spaced, below := splitHeader(text, rows.Place{Above: place.Above, Delimiter: rows.Gaps}); spaced.isAsWideAs(below) {
		return spaced, below
	}
	return h, below
}

// isAsWideAs asks for a row with as many cells, and digits. A table that comes in cells may leave out those at the end of a row.
func (h Header) isAsWideAs(below []rows.Row) bool {
	return len(h.Cells) > 1 && slices.ContainsFunc(below, func(row rows.Row) bool {
		return (len(row.Cells) == len(h.Cells) || h.Delimiter == 0) && slices.ContainsFunc(row.Cells, startsWithDigit)
	})
}

func (h Header) likelihood(found int, below []rows.Row) (score int) {
	for _, cell := range h.Cells {
		if word, _ := values.CutWord(cell); word != "" && h.Delimiter != rows.Blanks { // any title splits into words
			score = min(score+1, 900)
		}
	}
	if h.isAsWideAs(below) && !slices.ContainsFunc(h.Cells, startsWithDigit) {
		score += 100_000
		if h.IsPadded() && !rows.IsComment(below[0].Cells[0]) { // of several comments, the last names the columns
			score++
		}
	}
	return score + found*1000 + min(len(h.Cells), 2)
}

// Has tells whether some column has that name, or two have the names that + joins.
func (h Header) Has(name string) bool {
	_, _, isJoined := h.joined(name)
	return isJoined || h.Named(name) != nil
}

// Named lists the columns with that name: spelled the same; else apart from
// case, spaces and punctuation; else followed by "time" or a unit, as in "Release time (s)".
func (h Header) Named(wanted string) []int {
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
		if slices.ContainsFunc(h.Named(name), func(at int) bool { return strings.Contains(h.Cells[at], "+") }) {
			break
		}
		left, right := h.Named(name[:at]), h.Named(name[at+1:])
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
