// Package workbook gives the rows of one sheet of an Excel workbook (.xlsx or .xlsm).
// Cells are read by their stored values, formulas included, which are never run.
package workbook

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/machmin/machmin/internal/panics"
	"github.com/machmin/machmin/internal/prose"
	"github.com/machmin/machmin/workloads/jobfile/internal/fault"
	"github.com/machmin/machmin/workloads/jobfile/internal/rows"
)

// A Sheet is a rows.Source. It must be closed.
type Sheet struct {
	Name string

	book           *excelize.File
	from1904       bool
	unsavedResults int // formulas without a stored value, in the whole workbook
	cellsLeft      int
	textLeft       int

	cursor       *excelize.Rows
	line, hidden int
	err          error
}

// Open reads the named sheet, or without a name the one visible sheet that holds a table.
func Open(r io.Reader, name string) (_ *Sheet, err error) {
	slim, err := repack(r)
	if err != nil {
		return nil, err
	}
	s := &Sheet{unsavedResults: slim.unsavedResults, cellsLeft: maxCells, textLeft: maxUnpacked}
	defer func() {
		if err != nil {
			s.Close()
		}
	}()
	defer panics.Catch(&err)
	// Larger sheets and lists of strings go to temporary files instead of memory.
	const inMemory = 4 << 20
	s.book, err = excelize.OpenReader(bytes.NewReader(slim.data), excelize.Options{UnzipXMLSizeLimit: inMemory})
	if err != nil {
		return nil, damaged(err)
	}
	properties, err := s.book.GetWorkbookProps()
	if err != nil {
		return nil, damaged(err)
	}
	s.from1904 = properties.Date1904 != nil && *properties.Date1904
	if name, err = s.choose(name); err != nil {
		return nil, err
	}
	return s, s.start(name)
}

func damaged(err error) error {
	return fmt.Errorf("the workbook is damaged or cut off (%w); save or copy it again", err)
}

func (s *Sheet) choose(name string) (string, error) {
	all := s.book.GetSheetList()
	if len(all) > maxSheets {
		return "", pastLimit(fmt.Sprintf("has more than %d sheets", maxSheets))
	}
	if at := slices.IndexFunc(all, func(other string) bool { return sameName(other, name) }); at >= 0 && name != "" {
		return all[at], nil
	}
	visible := slices.DeleteFunc(slices.Clone(all), func(name string) bool {
		shown, _ := s.book.GetSheetVisible(name) // an invalid name is no sheet to offer
		return !shown
	})
	tables := visible
	if len(visible) > 1 {
		tables = slices.DeleteFunc(slices.Clone(visible), func(name string) bool { return !s.holdsTable(name) })
	}
	switch {
	case s.err != nil:
		return "", s.err
	case len(all) == 0:
		return "", damaged(errors.New("it has no sheet"))
	case name != "":
		return "", rows.ChooseTable(fmt.Sprintf("no sheet is named %s; the sheets are", fault.Quote(name)), all)
	case len(tables) == 0:
		return "", rows.ChooseTable("no visible sheet seems to hold a table; the sheets are", all)
	case len(tables) > 1:
		return "", rows.ChooseTable("several sheets hold tables:", tables)
	}
	return tables[0], nil
}

func sameName(a, b string) bool { return strings.EqualFold(strings.TrimSpace(a), strings.TrimSpace(b)) }

// holdsTable looks near the top for a row of several cells, and below it one with several values. A cover or a list of notes has none.
func (s *Sheet) holdsTable(name string) bool {
	if s.err != nil || s.start(name) != nil { // such as a sheet that is only a chart
		return false
	}
	belowHeader := false
	for range 200 {
		row, ok := s.Next()
		if !ok {
			break
		}
		filled, values := 0, 0
		for _, cell := range row.Cells {
			filled += min(len(cell), 1)
			if strings.ContainsAny(cell, "0123456789") {
				values++
			}
		}
		if belowHeader && values > 1 {
			return true
		}
		belowHeader = belowHeader || filled > 1
	}
	return false
}

func (s *Sheet) start(name string) (err error) {
	s.closeCursor()
	s.Name, s.line, s.hidden = name, 0, 0
	if s.cursor, err = s.book.Rows(name); err != nil {
		s.cursor = nil
		return fmt.Errorf("sheet %s has no cells to read", fault.Quote(name))
	}
	return nil
}

// Next gives the next row that has something in it. Its line is its number in the sheet.
func (s *Sheet) Next() (row rows.Row, ok bool) {
	defer panics.Catch(&s.err)
	for s.err == nil && s.cursor.Next() {
		s.line++
		cells, err := s.cursor.Columns()
		if err != nil {
			s.err = &rows.LineError{Line: s.line, Err: damaged(err)}
			break
		}
		text := 0
		for i, cell := range cells {
			if cell != "" {
				cells[i] = cellText(cell, s.from1904)
				text += len(cells[i])
			}
		}
		// A few bytes can place a cell far to the right, or repeat a long shared string.
		s.cellsLeft, s.textLeft = s.cellsLeft-len(cells)-1, s.textLeft-text
		if s.cellsLeft < 0 || s.textLeft < 0 {
			s.err = pastLimit(fmt.Sprintf("spans more than %d million cells, or %d MB of text", maxCells/1_000_000, maxUnpacked>>20))
		} else if text > 0 {
			if s.cursor.GetRowOpts().Hidden {
				s.hidden++
			}
			return rows.Row{Line: s.line, Cells: cells}, true
		}
	}
	if s.err == nil && s.cursor.Error() != nil {
		s.err = damaged(s.cursor.Error())
	}
	return rows.Row{}, false
}

// Err is what ended the rows early, if anything did.
func (s *Sheet) Err() error { return s.err }

// Notes say where the rows read so far may differ from what a spreadsheet shows.
func (s *Sheet) Notes() (notes []string) {
	if s.hidden > 0 {
		notes = append(notes, fmt.Sprintf("the sheet hides %s, as a filter does; hidden rows are read too, and --where keeps only some",
			prose.Count(s.hidden, "row")))
	}
	if s.unsavedResults > 0 {
		notes = append(notes, fmt.Sprintf("the workbook has %s without a stored value, read as empty; open it in a spreadsheet and save it",
			prose.Count(s.unsavedResults, "formula")))
	}
	return notes
}

// Close removes any temporary files.
func (s *Sheet) Close() {
	s.closeCursor()
	if s.book != nil {
		_ = s.book.Close() // only read
	}
}

func (s *Sheet) closeCursor() {
	if s.cursor != nil {
		_ = s.cursor.Close() // only read
	}
}
