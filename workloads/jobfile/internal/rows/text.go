package rows

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode"

	"github.com/machmin/machmin/internal/textfile"
)

// Blanks is the delimiter that stands for any run of spaces and tabs, and Gaps for one that is more than a single space.
const (
	Blanks = ' '
	Gaps   = 1
)

var gap = regexp.MustCompile(`[ \t]{2,}|\t`)

var errOpenQuote = errors.New("a quote opens on this line and is not closed before a delimiter or the end of a line")

// A Text is a Source that splits lines into trimmed cells. Unlike encoding/csv it allocates
// nothing for a line without quotes, and takes spaces around a quoted cell.
type Text struct {
	lines     *textfile.Lines
	delimiter byte
	noQuotes  bool

	line      int    // where the record starts
	firstLine string // its text, if it has quotes
	cells     []string
	err       error
}

// Split gives the rows of lines. Without quoting, a quote is a character like any other.
func Split(lines *textfile.Lines, delimiter byte, quoting bool) *Text {
	return &Text{lines: lines, delimiter: delimiter, noQuotes: !quoting}
}

// Next gives the next row that has something in it.
func (r *Text) Next() (Row, bool) {
	for r.err == nil {
		text, ok := r.lines.Next()
		if !ok {
			break
		}
		r.line = r.lines.Number()
		if r.delimiter == Gaps {
			r.cells = gap.Split(Trim(text), -1)
		} else if isBlanks := r.delimiter == Blanks; isBlanks && !r.splitWords(text) || !isBlanks && !r.splitPlain(text) {
			r.splitQuoted(text)
		}
		for _, cell := range r.cells {
			if cell != "" {
				return Row{r.line, r.cells}, r.err == nil
			}
		}
	}
	return Row{}, false
}

// Err is what ended the rows early, if anything did.
func (r *Text) Err() error {
	if r.err != nil && r.lines.Err() == nil {
		return &LineError{r.line, r.err}
	}
	return LinesErr(r.lines)
}

// LinesErr is what ended the lines early, with its place if it has one.
func LinesErr(lines *textfile.Lines) error {
	if errors.Is(lines.Err(), textfile.ErrLongLine) {
		return &LineError{lines.Number() + 1, lines.Err()}
	}
	return lines.Err()
}

// splitPlain gives up at the first quote.
func (r *Text) splitPlain(text string) bool {
	cells, start, delimiter := r.cells[:0], 0, r.delimiter
	for i := range len(text) {
		if c := text[i]; c == delimiter {
			cells, start = append(cells, Trim(text[start:i])), i+1
		} else if c == '"' && !r.noQuotes {
			return false
		}
	}
	r.cells = append(cells, Trim(text[start:]))
	return true
}

// splitWords gives up at the first quote, or other byte that is neither a blank nor visible ASCII.
func (r *Text) splitWords(text string) bool {
	cells := r.cells[:0]
	for at := 0; at < len(text); at++ {
		start := at
		for at < len(text) && text[at]-'#' <= '~'-'#' {
			at++
		}
		if at < len(text) && text[at] != ' ' && text[at] != '\t' {
			return false
		}
		if at > start {
			cells = append(cells, text[start:at])
		}
	}
	r.cells = cells
	return true
}

// Trim takes off spaces, and invisible marks such as those of writing direction.
func Trim(cell string) string {
	if cell == "" || cell[0]-'!' <= '~'-'!' && cell[len(cell)-1]-'!' <= '~'-'!' {
		return cell
	}
	return strings.TrimFunc(cell, func(c rune) bool { return unicode.IsSpace(c) || unicode.Is(unicode.Cf, c) })
}

func (r *Text) splitQuoted(text string) {
	r.cells, r.firstLine = r.cells[:0], text
	for more := true; more && r.err == nil; {
		var cell string
		if text = r.skipPadding(text); strings.HasPrefix(text, `"`) && !r.noQuotes {
			cell, text, more = r.cutQuoted(text)
		} else {
			cell, text, more = r.cut(text)
		}
		if cell != "" || more || r.delimiter != Blanks {
			r.cells = append(r.cells, Trim(cell))
		}
	}
}

func (r *Text) skipPadding(text string) string {
	for text != "" && (text[0] == ' ' || text[0] == '\t' && r.delimiter != '\t') {
		text = text[1:]
	}
	return text
}

func (r *Text) cut(text string) (cell, rest string, more bool) {
	for i := range len(text) {
		if text[i] == r.delimiter || r.delimiter == Blanks && text[i] == '\t' {
			return text[:i], text[i+1:], true
		}
	}
	return text, "", false
}

// cutQuoted reads a cell that starts with a quote, on as many lines as it takes. Text after the closing quote
// is kept, as spreadsheets keep it; but not after several lines, where a stray quote has probably swallowed rows.
func (r *Text) cutQuoted(text string) (cell, rest string, more bool) {
	var earlier []byte
	text = text[1:]
	end := closingQuote(text)
	for ; end < 0; end = closingQuote(text) {
		earlier = append(append(earlier, text...), '\n')
		if text, more = r.lines.Next(); !more || len(earlier) > textfile.MaxLine {
			r.err = errOpenQuote
			return "", "", false
		}
		if r.isLike(text, r.firstLine) {
			r.err = fmt.Errorf("a quote opens on this line and would make one cell of rows such as line %d; remove it or double it",
				r.lines.Number())
			return "", "", false
		}
	}
	tail, rest, more := r.cut(text[end+1:])
	if earlier != nil && Trim(tail) != "" {
		r.err = errOpenQuote
	}
	return strings.ReplaceAll(string(earlier)+text[:end], `""`, `"`) + tail, rest, more
}

// isLike tells whether two lines have as many cells, and several numbers in the same places, as two rows of a table do.
func (r *Text) isLike(line, other string) bool {
	delimiter, numbers := string(r.delimiter), 0
	if r.delimiter == Blanks || strings.Count(line, delimiter) != strings.Count(other, delimiter) {
		return false
	}
	others := strings.Split(other, delimiter)
	for at, cell := range strings.Split(line, delimiter) {
		if (Trim(cell) + " ")[0]-'0' <= 9 && (Trim(others[at]) + " ")[0]-'0' <= 9 {
			numbers++
		}
	}
	return numbers > 1
}

var errorValue = regexp.MustCompile(`^#(N/A|NV|[A-Z/0]+[!?])$`)

// IsComment tells whether a row's first cell starts a comment. A spreadsheet's error value, such as #REF!, does not.
func IsComment(first string) bool {
	return strings.HasPrefix(first, "#") && !errorValue.MatchString(first)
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

// CellAt returns "" for an absent column, or one past the end of a short row.
func CellAt(cells []string, at int) string {
	if uint(at) < uint(len(cells)) {
		return cells[at]
	}
	return ""
}
