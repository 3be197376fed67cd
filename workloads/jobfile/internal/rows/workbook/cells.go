package workbook

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/machmin/machmin/internal/panics"
	"github.com/machmin/machmin/internal/prose"
	"github.com/machmin/machmin/workloads/jobfile/internal/rows"
)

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
		s.convert(cells)
		isFilled := slices.ContainsFunc(cells, func(cell string) bool { return cell != "" })
		if isFilled {
			cells = s.fillMerged(cells)
		}
		for _, cell := range cells {
			s.textLeft -= len(cell)
		}
		// A few bytes can place a cell far to the right, or repeat a long shared string.
		if s.cellsLeft -= len(cells) + len(s.covering) + 1; s.cellsLeft < 0 || s.textLeft < 0 {
			s.err = pastLimit(fmt.Sprintf("spans more than %d million cells, or %d MB of text", maxCells/1_000_000, maxUnpacked>>20))
		} else if isFilled {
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

// convert writes the stored values of a row as rows.Source asks.
func (s *Sheet) convert(cells []string) {
	for i := range cells {
		cells[i] = rows.Trim(cells[i])
	}
	book := s.book.WorkBook
	isUncomputed := book.CalcPr != nil && book.CalcPr.FullCalcOnLoad != nil && *book.CalcPr.FullCalcOnLoad
	for ; len(s.scanned.cells) > 0 && int(s.scanned.cells[0].row) <= s.line; s.scanned.cells = s.scanned.cells[1:] {
		c, k := s.scanned.cells[0], plainNumber
		if uint(c.style) < uint(len(s.kinds)) {
			k = s.kinds[c.style]
		}
		switch at := int(c.column) - 1; {
		case rows.CellAt(cells, at) == "":
		case c.isFormula && !s.scanned.computed[c.column] && isUncomputed:
			// A program that cannot compute, such as XlsxWriter, stores 0 and asks the spreadsheet to do it.
			cells[at], s.scanned.unsaved = "", s.scanned.unsaved+1
		case c.storedAs == 'b':
			cells[at] = strings.ToUpper(strconv.FormatBool(cells[at] == "1"))
		case c.storedAs == 'd':
			cells[at] = strings.TrimSuffix(cells[at], "Z") // a workbook's dates have no zone
		default:
			cells[at] = numberText(cells[at], k, book.WorkbookPr != nil && book.WorkbookPr.Date1904)
		}
	}
}

// fillMerged gives a merged cell's value to the rows that it covers, in its first column.
func (s *Sheet) fillMerged(cells []string) []string {
	s.covering = slices.DeleteFunc(s.covering, func(m merge) bool { return m.lastRow < s.line })
	for _, m := range s.covering {
		cells = append(cells, make([]string, max(m.column-len(cells), 0))...)
		cells[m.column-1] = m.text
	}
	s.merged += min(len(s.covering), 1)
	for _, m := range s.scanned.merges[s.line] {
		s.covering = append(s.covering, merge{m.column, m.lastRow, rows.CellAt(cells, m.column-1)})
	}
	return cells
}

// Err is what ended the rows early, if anything did.
func (s *Sheet) Err() error { return s.err }

// Notes say where the rows read so far may differ from what a spreadsheet shows.
func (s *Sheet) Notes() (notes []string) {
	if s.hidden > 0 {
		notes = append(notes, fmt.Sprintf("the sheet hides %s, as a filter does; hidden rows are read too, and --where keeps only some",
			prose.Count(s.hidden, "row")))
	}
	if s.merged > 0 {
		notes = append(notes, "a merged cell's value is read in each row that it covers: "+prose.Count(s.merged, "more row"))
	}
	if s.scanned.unsaved > 0 {
		notes = append(notes, fmt.Sprintf("the sheet has %s without a stored value, read as empty; open it in a spreadsheet and save it",
			prose.Count(s.scanned.unsaved, "formula")))
	}
	return notes
}
