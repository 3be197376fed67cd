package table

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/workloads/jobfile/internal/fault"
	"github.com/machmin/machmin/workloads/jobfile/internal/rows"
	"github.com/machmin/machmin/workloads/jobfile/internal/values"
)

// A Table walks the rows below a header, for jobs and schedules alike.
type Table struct {
	Header   Header
	Source   rows.Source
	Notation *values.Notation
	Faults   *fault.List
	Values   []Column // those that hold numbers or times
	// ShortWay, unless nil, is called between rows, and may take some from the source's lines itself.
	ShortWay func()

	Assumed  string // what was taken for granted about the decimal mark, as a note
	SawExact bool   // a row with just as many cells as the header

	held []rows.Row // that were looked at ahead
}

// A CellError is a value that could not be read.
type CellError struct {
	Column *Column
	Err    error
}

// Walk gives each row to read, in order. If read returns a doubt, such as values.ErrDateOrder, it must have kept
// nothing of the row: Walk looks ahead for a value that settles the doubt, and gives it the row again with final set.
func (t *Table) Walk(read func(row rows.Row, final bool) (doubt error)) {
	if t.Header.Delimiter == ',' || t.Header.Delimiter == 0 {
		t.Notation.UsualMark = '.'
	}
	for !t.Faults.Stopped() {
		if len(t.held) == 0 && t.ShortWay != nil {
			t.ShortWay()
		}
		next, ok := t.Next()
		if !ok {
			break
		}
		if t.isOtherHeader(next.Cells) {
			t.Faults.Stop(next.Line, "this header has its columns in other places than the one on line %d; "+
				"files that are joined must have the same columns in the same order", t.Header.Line)
			break
		}
		for doubt := read(next, false); doubt != nil; doubt = read(next, !t.Notation.Settles(doubt)) {
			next.Cells = slices.Clone(next.Cells)
			t.held = t.lookAhead(next, t.held, doubt)
		}
	}
	rows.Report(t.Source.Err(), t.Faults)
}

// Next gives a row that has not been walked yet.
func (t *Table) Next() (row rows.Row, ok bool) {
	if len(t.held) == 0 {
		return t.Source.Next()
	}
	row, t.held = t.held[0], t.held[1:]
	return row, true
}

func (t *Table) lookAhead(doubted rows.Row, held []rows.Row, doubt error) []rows.Row {
	t.learn(doubted.Cells)
	for _, row := range held {
		t.learn(row.Cells)
	}
	for !t.Notation.Settles(doubt) && len(held) <= sim.MaxJobs {
		row, ok := t.Source.Next()
		if !ok {
			break
		}
		held = append(held, rows.Row{Line: row.Line, Cells: slices.Clone(row.Cells)})
		t.learn(row.Cells)
	}
	if !t.Notation.Settles(doubt) && errors.Is(doubt, values.ErrMark) {
		t.assumeMark(doubted.Cells)
	}
	return held
}

func (t *Table) learn(cells []string) {
	for _, c := range t.Values {
		_, _ = t.Notation.Read(c.Cell(cells), values.Hour) // only for what the notation learns; faults are found later
	}
}

// assumeMark settles 1,234 and 1.234 by custom where there is one: semicolons go with decimal
// commas, commas between cells go with decimal points, and elsewhere a point is a decimal point.
func (t *Table) assumeMark(cells []string) {
	custom := byte('.')
	if t.Header.Delimiter == ';' {
		custom = ','
	}
	for _, c := range t.Values {
		text := c.Cell(cells)
		plain, hasComma := values.PlainNumber(text, custom), strings.Contains(text, ",")
		if !values.IsNumber(plain) || !hasComma && !strings.Contains(text, ".") {
			continue
		}
		if t.Header.Delimiter == ',' || strings.IndexByte(text, custom) >= 0 {
			if t.Notation.Mark = custom; hasComma {
				t.Assumed = fmt.Sprintf("%s is read as %s, since no number in the file shows its decimal mark; --decimal says which",
					fault.Quote(text), plain)
			}
			return
		}
	}
}

// MayHaveShifted reports whether the cells of a row may be under the wrong headers: it has too many, or too few in a table split
// at blanks. Empty extra cells are harmless, unless other rows have none and the last column is a filled one that is not read. A
// stray delimiter may then have pushed a value into it.
func (t *Table) MayHaveShifted(cells []string) bool {
	width := len(t.Header.Cells)
	if len(cells) <= width || t.Header.Delimiter == 0 {
		t.SawExact = t.SawExact || len(cells) == width
		return len(cells) < width && t.Header.IsPadded() // blanks cannot show an empty cell
	}
	return strings.Join(cells[width:], "") != "" || t.SawExact && !t.IsValue(width-1) && cells[width-1] != ""
}

// DescribeShift is the message for such a row.
func (t *Table) DescribeShift(cells []string) string {
	return fmt.Sprintf("%d fields, but the header has %d; "+
		"a value or header that holds the delimiter, such as a decimal comma, needs quotes",
		len(cells), len(t.Header.Cells))
}

// IsValue tells whether one of Values reads the cells at that place.
func (t *Table) IsValue(at int) bool {
	return slices.ContainsFunc(t.Values, func(c Column) bool { return c.Covers(at) })
}

// IsDecoration tells whether a row that could not be read was never meant as
// data: a comment, nothing but dashes, a Markdown fence, or the header again where files were joined.
func (t *Table) IsDecoration(cells []string) bool {
	isComment := rows.IsComment(cells[0]) && (len(cells) < len(t.Header.Cells) || !t.HasValue(cells))
	isRule := strings.Trim(strings.Join(cells, ""), "-+:") == ""
	return isComment || isRule || strings.HasPrefix(cells[0], "```") && len(cells) == 1 || slices.Equal(cells, t.Header.Cells)
}

// isOtherHeader tells whether a row names the columns of values again, and has moved some column.
// Skipping it as a bad row would have the rows below it misread.
func (t *Table) isOtherHeader(cells []string) bool {
	if t.HasValue(cells) {
		return false
	}
	placeOf := func(at int) int {
		return slices.IndexFunc(cells, func(cell string) bool { return cell != "" && strings.EqualFold(cell, t.Header.Cells[at]) })
	}
	if slices.ContainsFunc(t.Values, func(c Column) bool { return c.Exists() && placeOf(c.At()) < 0 }) {
		return false
	}
	for at, name := range t.Header.Cells {
		if placeOf(at) >= 0 && !strings.EqualFold(name, rows.CellAt(cells, at)) {
			return !strings.HasPrefix(cells[0], "#")
		}
	}
	return false
}

// HasValue tells whether some cell of Values starts with a digit.
func (t *Table) HasValue(cells []string) bool {
	for i := range t.Values {
		if text := rows.CellAt(cells, t.Values[i].At()); text != "" && text[0]-'0' <= 9 {
			return true
		}
	}
	return false
}
