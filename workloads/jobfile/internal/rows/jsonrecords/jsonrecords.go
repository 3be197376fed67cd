// Package jsonrecords gives JSON records as the rows of a table: a list of objects, one object a line, or a list under a key.
// A nested value is the column "outer.inner", and in a list "outer.0.inner".
package jsonrecords

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/machmin/machmin/workloads/jobfile/internal/fault"
	"github.com/machmin/machmin/workloads/jobfile/internal/rows"
)

const (
	maxBytes   = 256 << 20
	maxDepth   = 64
	maxColumns = 2000
	maxName    = 1000        // bytes in the name of a column
	maxCells   = 500_000_000 // records times columns
	// A longer list inside a record is a series of measurements, whose later values are no columns.
	elementsKept = 3

	example = `[{"release": 0, "processing": 2, "deadline": 5}]`
)

// A Table is a rows.Source. Its header has every key that any record has.
type Table struct {
	// Key is where the records stand in the file's one object, or "".
	Key string

	list     span
	header   []string
	columns  map[string]int
	numbered bool // records share lines, so a row's line is the number of its record

	*cursor
	inList  bool // the cursor is in a list at the top
	records int  // read so far
	cells   []string
	name    []byte
	started bool
	err     error
}

// Open reads decoded text. The key chooses among several lists of records.
func Open(r io.Reader, key string) (*Table, error) {
	data, err := readAll(r)
	if err != nil {
		return nil, err
	}
	if err := checkSyntax(data); err != nil {
		return nil, err
	}
	t := &Table{columns: map[string]int{}}
	if err := t.locate(data, key); err != nil {
		return nil, err
	}
	// The first pass finds the columns.
	t.cursor = newCursor(data, t.list)
	for previous := 0; t.readRecord(); previous = t.line {
		t.numbered = t.numbered || t.line == previous
		if t.records*len(t.header) > maxCells {
			return nil, pastLimit(fmt.Sprintf("spans more than %d million cells", maxCells/1_000_000))
		}
	}
	if t.err == nil && len(t.header) == 0 {
		t.err = errors.New("this JSON holds no records")
	}
	t.cursor, t.records = newCursor(data, t.list), 0
	return t, t.err
}

func pastLimit(how string) error {
	return fmt.Errorf("the JSON %s, which is the limit; convert it to CSV, with only the fields that are needed", how)
}

// readAll keeps blocks until it knows the size, so that a file past the limit costs no more memory than the limit.
func readAll(r io.Reader) ([]byte, error) {
	var blocks [][]byte
	for size := 0; size <= maxBytes; {
		var block bytes.Buffer
		wanted := min(max(size, 1<<12), 1<<22)
		block.Grow(wanted + bytes.MinRead)
		n, err := block.ReadFrom(io.LimitReader(r, int64(wanted)))
		if blocks, size = append(blocks, block.Bytes()), size+int(n); err != nil || n == 0 {
			return slices.Concat(blocks...), err
		}
	}
	return nil, pastLimit(fmt.Sprintf("is longer than %d MB", maxBytes>>20))
}

// Next gives the header, and then each record that has a value.
func (t *Table) Next() (rows.Row, bool) {
	if !t.started {
		t.started = true
		return rows.Row{Line: 1, Cells: slices.Clone(t.header)}, true
	}
	for t.readRecord() {
		if !slices.ContainsFunc(t.cells, func(cell string) bool { return cell != "" }) {
			continue
		}
		if t.numbered {
			return rows.Row{Line: t.records, Cells: t.cells}, true
		}
		return rows.Row{Line: t.line, Cells: t.cells}, true
	}
	return rows.Row{}, false
}

// Err is what ended the rows early, if anything did.
func (t *Table) Err() error { return t.err }

func (t *Table) readRecord() bool {
	if t.err != nil {
		return false
	}
	more, err := t.toRecord()
	if more {
		clear(t.cells)
		t.name = t.name[:0]
		err = t.readValue()
	}
	if err != nil {
		t.err = t.errorAt(t.at, err)
	}
	return more && err == nil
}

// toRecord moves to the start of the next object, through the brackets of any lists at the top.
func (t *Table) toRecord() (bool, error) {
	for first := t.peek(); first != 0; first = t.peek() {
		switch {
		case first == '{':
			t.records++
			t.lineAt(t.at)
			return true, nil
		case first == '[' && !t.inList, first == ']':
			t.inList = !t.inList
		case first != 'n':
			return false, errors.New("this is no record: expected an object, as in " + example)
		}
		t.token()
	}
	return false, nil
}

// readValue fills the column called t.name, or those below it.
func (t *Table) readValue() error {
	switch first := t.peek(); first {
	case '{', '[':
		t.token()
		return t.readNested(first == '[')
	case 'n':
		t.token()
		return t.set("")
	}
	return t.set(string(bytes.TrimSpace(t.text())))
}

func (t *Table) readNested(isList bool) error {
	if len(t.name) > 0 {
		t.name = append(t.name, '.')
	}
	prefix := len(t.name)
	for i := 0; t.more(); i++ {
		var err error
		switch t.name = t.name[:prefix]; {
		case isList && i >= elementsKept:
			t.skip()
		case isList:
			t.name = strconv.AppendInt(t.name, int64(i), 10)
			err = t.readValue()
		default:
			if t.name, err = t.appendKey(t.name); err == nil {
				err = t.readValue()
			}
		}
		if err != nil {
			return err
		}
	}
	t.token()
	return nil
}

func (t *Table) set(text string) error {
	at, known := t.columns[string(t.name)]
	if !known {
		if at = len(t.header); at == maxColumns {
			return pastLimit(fmt.Sprintf("has more than %d different keys", maxColumns))
		}
		t.columns[string(t.name)] = at
		t.header, t.cells = append(t.header, strings.TrimSpace(string(t.name))), append(t.cells, "")
	}
	if t.cells[at] != "" && t.cells[at] != text {
		return fmt.Errorf("this record gives %s two values", fault.Quote(t.header[at]))
	}
	t.cells[at] = text
	return nil
}
