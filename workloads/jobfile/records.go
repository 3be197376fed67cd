package jobfile

import (
	"errors"
	"strings"
	"unicode"

	"github.com/machmin/machmin/internal/textfile"
)

// blanks, as a delimiter, stands for any run of spaces and tabs.
const blanks = ' '

var errOpenQuote = errors.New("a quote opens on this line and is not closed before a delimiter or the end of a line")

// records splits lines into trimmed cells. Unlike encoding/csv it allocates
// nothing for a line without quotes, and takes spaces around a quoted cell.
type records struct {
	lines     *textfile.Lines
	delimiter byte
	noQuotes  bool // a quote is a character like any other

	line  int // where the record starts
	cells []string
	err   error
}

// next moves to the next record that has something in it.
func (r *records) next() bool {
	for r.err == nil {
		text, ok := r.lines.Next()
		if !ok {
			return false
		}
		r.line = r.lines.Number()
		if r.delimiter == blanks || !r.splitPlain(text) {
			r.splitQuoted(text)
		}
		for _, cell := range r.cells {
			if cell != "" {
				return r.err == nil
			}
		}
	}
	return false
}

// report adds to faults whatever ended the records early.
func (r *records) report(faults *faultList) {
	faults.stopIfBroken(r.lines)
	if r.err != nil {
		faults.stop(r.line, "%v", r.err)
	}
}

// splitPlain gives up at the first quote.
func (r *records) splitPlain(text string) bool {
	cells, start, delimiter := r.cells[:0], 0, r.delimiter
	for i := range len(text) {
		if c := text[i]; c == delimiter {
			cells, start = append(cells, trim(text[start:i])), i+1
		} else if c == '"' && !r.noQuotes {
			return false
		}
	}
	r.cells = append(cells, trim(text[start:]))
	return true
}

// trim takes off spaces, and invisible marks such as those of writing direction.
func trim(cell string) string {
	if cell == "" || cell[0]-'!' <= '~'-'!' && cell[len(cell)-1]-'!' <= '~'-'!' {
		return cell
	}
	return strings.TrimFunc(cell, func(c rune) bool { return unicode.IsSpace(c) || unicode.Is(unicode.Cf, c) })
}

func (r *records) splitQuoted(text string) {
	r.cells = r.cells[:0]
	for more := true; more && r.err == nil; {
		var cell string
		if text = r.skipPadding(text); strings.HasPrefix(text, `"`) && !r.noQuotes {
			cell, text, more = r.cutQuoted(text)
		} else {
			cell, text, more = r.cut(text)
		}
		if cell != "" || more || r.delimiter != blanks {
			r.cells = append(r.cells, trim(cell))
		}
	}
}

func (r *records) skipPadding(text string) string {
	for text != "" && (text[0] == ' ' || text[0] == '\t' && r.delimiter != '\t') {
		text = text[1:]
	}
	return text
}

func (r *records) cut(text string) (cell, rest string, more bool) {
	for i := range len(text) {
		if text[i] == r.delimiter || r.delimiter == blanks && text[i] == '\t' {
			return text[:i], text[i+1:], true
		}
	}
	return text, "", false
}

// cutQuoted reads a cell that starts with a quote, on as many lines as it takes. Text after the closing quote
// is kept, as spreadsheets keep it; but not after several lines, where a stray quote has probably swallowed rows.
func (r *records) cutQuoted(text string) (cell, rest string, more bool) {
	var earlier []byte
	text = text[1:]
	end := closingQuote(text)
	for ; end < 0; end = closingQuote(text) {
		earlier = append(append(earlier, text...), '\n')
		if text, more = r.lines.Next(); !more || len(earlier) > textfile.MaxLine {
			r.err = errOpenQuote
			return "", "", false
		}
	}
	tail, rest, more := r.cut(text[end+1:])
	if earlier != nil && trim(tail) != "" {
		r.err = errOpenQuote
	}
	return strings.ReplaceAll(string(earlier)+text[:end], `""`, `"`) + tail, rest, more
}

func closingQuote(text string) int {
	for i := 0; i < len(text); i++ {
		if text[i] == '"' {
			if i++; i == len(text) || text[i] != '"' {
				return i - 1
			}
		}
	}
	return -1
}

// cellAt takes a column that is absent, or past the end of a short row, for empty.
func cellAt(cells []string, at int) string {
	if uint(at) < uint(len(cells)) {
		return cells[at]
	}
	return ""
}
