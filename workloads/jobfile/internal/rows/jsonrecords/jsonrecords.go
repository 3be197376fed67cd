// Package jsonrecords gives JSON records as the rows of a table: a list of objects, one object a line, or a list under a key.
// A nested value is the column "outer.inner", and in a list "outer.0.inner".
package jsonrecords

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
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

// A Table is a rows.Source. Its header has every key that any record has, so the records wait until all are read.
type Table struct {
	// Key is where the records stand in the file's one object, or "".
	Key string

	header, cells []string
	columns       map[string]int
	// For each record: its line, then the column from 1, the length and the text of each cell, then 0. Strings would take far more room.
	waiting           bytes.Buffer
	records, lastLine int
	numbered          bool // records share lines, so a row's line is the number of its record
	given             int
}

// Open reads decoded text. The key chooses among several lists of records.
func Open(r io.Reader, key string) (*Table, error) {
	data, err := readAll(r)
	if err != nil {
		return nil, err
	}
	t := &Table{columns: map[string]int{}, given: -1}
	start, end, err := t.locate(data, key)
	if err != nil {
		return nil, err
	}
	d := NewDecoder(bytes.NewReader(data[start:end]), 1+rows.CountLineEnds(data[:start]), maxBytes)
	for len(bytes.TrimLeft(data[start+d.InputOffset():end], " \t\r\n")) > 0 {
		if err := t.readRecords(d); err != nil {
			return nil, d.Explain(err)
		}
	}
	if len(t.header) == 0 {
		return nil, errors.New("this JSON holds no records")
	}
	return t, nil
}

// readAll keeps blocks until it knows the size, so that a file past the limit costs no more memory than the limit.
func readAll(r io.Reader) ([]byte, error) {
	var blocks [][]byte
	for size := 0; size <= maxBytes; {
		block, err := io.ReadAll(io.LimitReader(r, 1<<18))
		if blocks, size = append(blocks, block), size+len(block); err != nil || len(block) == 0 {
			return slices.Concat(blocks...), err
		}
	}
	return nil, pastLimit(fmt.Sprintf("is longer than %d MB", maxBytes>>20))
}

func pastLimit(how string) error {
	return fmt.Errorf("the JSON %s, which is the limit; convert it to CSV, with only the fields that are needed", how)
}

// readRecords reads a record, or at the top a list of them.
func (t *Table) readRecords(d *Decoder) error {
	switch token, err := d.Token(); {
	case token == nil:
		return err
	case token == json.Delim('[') && d.depth == 0:
		return d.Each('[', func(string, int) error { return t.readRecords(d) })
	case token != json.Delim('{'):
		return errors.New("this is no record: expected an object, as in " + example)
	case t.records*len(t.header) > maxCells:
		return pastLimit(fmt.Sprintf("spans more than %d million cells", maxCells/1_000_000))
	}
	t.numbered, t.lastLine = t.numbered || d.Line() == t.lastLine, d.Line()
	t.records++
	clear(t.cells)
	err := t.readMembers(d, '{', "")
	packed := binary.AppendUvarint(t.waiting.AvailableBuffer(), uint64(t.lastLine))
	for at, cell := range t.cells {
		if cell != "" {
			packed = append(binary.AppendUvarint(binary.AppendUvarint(packed, uint64(at+1)), uint64(len(cell))), cell...)
		}
	}
	t.waiting.Write(append(packed, 0))
	return err
}

func (t *Table) readMembers(d *Decoder, open json.Delim, outer string) error {
	return d.Each(open, func(key string, place int) error {
		if open == '[' && place >= elementsKept {
			return d.skip()
		}
		name := join(outer, key)
		if len(name) > maxName {
			return pastLimit(fmt.Sprintf("has a key of more than %d bytes", maxName))
		}
		token, err := d.Token()
		switch token := token.(type) {
		case json.Delim:
			return t.readMembers(d, token, name)
		case json.Number:
			return t.set(name, string(token))
		case string:
			return t.set(name, strings.TrimSpace(token))
		case nil:
			return cmp.Or(err, t.set(name, ""))
		}
		return t.set(name, fmt.Sprint(token))
	})
}

func (t *Table) set(name, text string) error {
	at, known := t.columns[name]
	if !known {
		if at = len(t.header); at == maxColumns {
			return pastLimit(fmt.Sprintf("has more than %d different keys", maxColumns))
		}
		t.columns[name] = at
		t.header, t.cells = append(t.header, strings.TrimSpace(name)), append(t.cells, "")
	}
	if t.cells[at] != "" && t.cells[at] != text {
		return fmt.Errorf("this record gives %s two values", fault.Quote(t.header[at]))
	}
	t.cells[at] = text
	return nil
}

// Next gives the header, and then each record that has a value.
func (t *Table) Next() (rows.Row, bool) {
	if t.given < 0 {
		t.given = 0
		return rows.Row{Line: 1, Cells: slices.Clone(t.header)}, true
	}
	number := func() int {
		n, _ := binary.ReadUvarint(&t.waiting) // as readRecords wrote it
		return int(n)
	}
	for t.given < t.records {
		clear(t.cells)
		line, isFilled := number(), false
		for column := number(); column > 0; column = number() {
			t.cells[column-1], isFilled = string(t.waiting.Next(number())), true
		}
		if t.given++; t.numbered {
			line = t.given
		}
		if isFilled {
			return rows.Row{Line: line, Cells: t.cells}, true
		}
	}
	return rows.Row{}, false
}

// Err is nil, since Open has read all.
func (t *Table) Err() error { return nil }
