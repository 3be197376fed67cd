package rows

import (
	"bytes"
	"io"
	"slices"
	"strings"

	"github.com/machmin/machmin/internal/textfile"
)

// MaxTitleLines is how many lines with text may stand above a header.
const MaxTitleLines = 100

// An Input is an opened file, whose start can be looked at before a reader is chosen. One of Lines, JSON and Top holds it.
type Input struct {
	Lines *textfile.Lines // text that has yet to be split
	JSON  io.Reader       // a document that is no table
	Head  string          // about the first 64 kB of either

	Top    []Row  // the first rows of a table that comes in cells
	Format string // the name of the format, if that was clear on opening
	Table  string // the name of its sheet or list, if it has one
	rest   Source

	ExpectedRows int // a guess, or 0
}

// FromText takes what textfile.Narrow returned, and its size in bytes if that is known.
func FromText(text io.Reader, size int64) (*Input, error) {
	lines := textfile.NewLines(text)
	in := &Input{Lines: lines, Head: lines.Ahead()}
	if in.Head != "" {
		// A twentieth is spare; pages that are never touched cost nothing.
		in.ExpectedRows = int(min(size*int64(strings.Count(in.Head, "\n"))/int64(len(in.Head))*21/20, 1<<30))
	}
	return in, LinesErr(lines)
}

// FromSource takes a table that comes in cells.
func FromSource(format, table string, source Source) (*Input, error) {
	return &Input{Top: Take(source, 2*MaxTitleLines), Format: format, Table: table, rest: source}, source.Err()
}

// Take copies the next few rows.
func Take(source Source, most int) (taken []Row) {
	for len(taken) < most {
		row, ok := source.Next()
		if !ok {
			break
		}
		taken = append(taken, Row{row.Line, slices.Clone(row.Cells)})
	}
	return taken
}

// A Place is where a header stands: after so many lines of text, or rows of a table that comes in cells.
type Place struct {
	Above     int
	Delimiter byte // 0 if the table comes in cells
}

// IsPadded tells whether blanks stand between the cells.
func (p Place) IsPadded() bool { return p.Delimiter == Blanks || p.Delimiter == Gaps }

// Below gives the rows below a header. It uses up the input.
func (in *Input) Below(header Place) Source {
	if in.Lines == nil {
		return &rejoined{in.Top[header.Above+1:], in.rest}
	}
	return below(in.Lines, header)
}

// Sample is the first few rows below a header. It leaves the input as it is.
func (in *Input) Sample(header Place) []Row {
	if in.Lines == nil {
		return in.Top[header.Above+1:]
	}
	return Take(below(textfile.LinesOf(in.Head), header), MaxTitleLines)
}

func below(lines *textfile.Lines, header Place) Source {
	for range header.Above {
		lines.Next()
	}
	text := Split(lines, header.Delimiter, true)
	text.Next()
	return text
}

// A rejoined source gives the rows that were taken from it first.
type rejoined struct {
	taken []Row
	Source
}

func (r *rejoined) Next() (row Row, ok bool) {
	if len(r.taken) == 0 {
		return r.Source.Next()
	}
	row, r.taken = r.taken[0], r.taken[1:]
	return row, true
}

// CountLineEnds counts the ends of lines in a text that has one kind of them: LF, CRLF or CR.
func CountLineEnds(text []byte) int {
	return max(bytes.Count(text, []byte("\n")), bytes.Count(text, []byte("\r")))
}

// StartsJSON tells whether the text starts as an object, or a list of objects, does.
func StartsJSON(text string) bool {
	text = strings.TrimSpace(text)
	return text != "" && (text[0] == '{' || text[0] == '[') && strings.IndexAny(strings.TrimSpace(text[1:]), `"{}]`) == 0
}
