package jobfile

import (
	"errors"
	"slices"
	"strings"

	"github.com/machmin/machmin/sim"
)

// A table walks the rows below a header, for jobs and schedules alike.
type table struct {
	header   header
	records  *records
	notation *notation
	faults   *faultList
	values   []column // those that hold numbers or times
}

// A heldRow waits for a later row to show how its numbers or dates are meant.
type heldRow struct {
	line  int
	cells []string
}

func newTable(h header, r *records, n *notation, faults *faultList) *table {
	if h.delimiter == ',' {
		n.usualMark = '.'
	}
	return &table{header: h, records: r, notation: n, faults: faults}
}

// walk gives each row to read, in order. If read returns a doubt, such as errDateOrder, it must have kept
// nothing of the row: walk looks ahead for a value that settles the doubt, and gives it the row again with final set.
func (t *table) walk(read func(line int, cells []string, final bool) (doubt error)) {
	var held []heldRow
	for !t.faults.stopped {
		var next heldRow
		if len(held) > 0 {
			next, held = held[0], held[1:]
		} else if t.records.next() {
			next = heldRow{t.records.line, t.records.cells}
		} else {
			break
		}
		for final := false; ; {
			doubt := read(next.line, next.cells, final)
			if doubt == nil {
				break
			}
			next.cells = slices.Clone(next.cells)
			held = t.lookAhead(next, held, doubt)
			final = !t.isSettled(doubt)
		}
	}
	t.records.report(t.faults)
}

func isDoubt(err error) bool { return errors.Is(err, errDateOrder) || errors.Is(err, errMark) }

func (t *table) isSettled(doubt error) bool {
	if errors.Is(doubt, errDateOrder) {
		return t.notation.order != ""
	}
	return t.notation.mark != 0
}

func (t *table) lookAhead(doubted heldRow, held []heldRow, doubt error) []heldRow {
	t.learn(doubted.cells)
	for _, row := range held {
		t.learn(row.cells)
	}
	for !t.isSettled(doubt) && len(held) <= sim.MaxJobs && t.records.next() {
		held = append(held, heldRow{t.records.line, slices.Clone(t.records.cells)})
		t.learn(t.records.cells)
	}
	if !t.isSettled(doubt) && errors.Is(doubt, errMark) {
		t.assumeMark(doubted.cells)
	}
	return held
}

func (t *table) learn(cells []string) {
	for _, c := range t.values {
		_, _ = t.notation.read(cellAt(cells, c.at), hour) // only for what the notation learns; faults are found later
	}
}

// assumeMark settles 1,234 and 1.234 by custom where there is one: semicolons go
// with decimal commas, and a point is a decimal point unless there are semicolons.
func (t *table) assumeMark(cells []string) {
	custom := byte('.')
	if t.header.delimiter == ';' {
		custom = ','
	}
	for _, c := range t.values {
		if text := cellAt(cells, c.at); strings.IndexByte(text, custom) >= 0 && isNumber(plainNumber(text, custom)) {
			t.notation.mark = custom
		}
	}
}

// isOverfull tells whether a row has something to the right of the last header, so that its cells may have shifted.
func (t *table) isOverfull(cells []string) bool {
	return len(cells) > len(t.header.cells) && strings.Join(cells[len(t.header.cells):], "") != ""
}

const overfullFormat = "%d fields, but the header has %d; a value that holds the delimiter, such as a decimal comma, needs quotes"

// isDecoration tells whether a row that could not be read was never meant as
// data: a comment, a ruled line, or the header again where files were joined.
func (t *table) isDecoration(cells []string) bool {
	isComment := strings.HasPrefix(cells[0], "#") && (len(cells) < len(t.header.cells) || !t.hasValue(cells))
	isRule := strings.Contains(strings.Join(cells, ""), "---") && strings.Trim(strings.Join(cells, ""), "-+:") == ""
	return isComment || isRule || slices.Equal(cells, t.header.cells)
}

func (t *table) hasValue(cells []string) bool {
	return slices.ContainsFunc(t.values, func(c column) bool {
		text := cellAt(cells, c.at)
		return text != "" && text[0]-'0' <= 9
	})
}
