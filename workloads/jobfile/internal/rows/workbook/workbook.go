// Package workbook gives the rows of one sheet of an Excel workbook (.xlsx or .xlsm).
// Cells are read by their stored values, formulas included, which are never run.
package workbook

import (
	"archive/zip"
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/machmin/machmin/internal/panics"
	"github.com/machmin/machmin/workloads/jobfile/internal/fault"
	"github.com/machmin/machmin/workloads/jobfile/internal/rows"
)

// A Sheet is a rows.Source. It must be closed.
type Sheet struct {
	Name string

	book                *excelize.File
	parts               []*zip.File
	folder              string            // of Excelize's temporary files
	targets             map[string]string // the names of the sheets' parts, by their relationships
	names               []string
	scans               map[*zip.File]*scan
	rest                piece
	kinds               []kind // of the styles
	cellsLeft, textLeft int

	scanned        scan // of this sheet, without the cells that have been read
	cursor         *excelize.Rows
	covering       []merge
	line           int
	hidden, merged int // rows
	err            error
}

// Open reads the named sheet, or without a name the one visible sheet that holds a table.
func Open(r io.Reader, name string) (_ *Sheet, err error) {
	s := &Sheet{cellsLeft: maxCells, textLeft: maxUnpacked, targets: map[string]string{}, scans: map[*zip.File]*scan{}}
	defer func() {
		if err != nil {
			s.Close()
		}
	}()
	defer panics.Catch(&err)
	if s.parts, err = openArchive(r); err != nil {
		return nil, err
	}
	if err := s.openBook(); err != nil {
		return nil, err
	}
	s.readStyles()
	at, err := s.choose(name)
	if err != nil {
		return nil, err
	}
	return s, s.start(at)
}

func (s *Sheet) openBook() error {
	for _, part := range s.parts {
		if name := partName(part); !isSheet(name) && part.UncompressedSize64 <= maxUnpacked { // Excelize refuses a larger one at once
			found, err := scanPart(part, &s.rest)
			if err != nil {
				return err
			} else if strings.HasPrefix(name, "xl/_rels/") {
				maps.Copy(s.targets, found.targets)
			}
		}
	}
	archive, err := archiveOf(s.parts)
	if err == nil {
		s.folder, _ = os.MkdirTemp("", "machmin-") // only parts of more than 4 MB need it
		s.book, err = excelize.OpenReader(archive, excelize.Options{
			RawCellValue: true, UnzipSizeLimit: maxUnpacked, UnzipXMLSizeLimit: 4 << 20, TmpDir: s.folder,
		})
	}
	if err != nil && strings.Contains(err.Error(), "unzip size exceeds") { // Excelize has no type for this error
		return pastLimit(fmt.Sprintf("unpacks to more than %d MB", maxUnpacked>>20))
	} else if err != nil {
		return damaged(err)
	}
	return nil
}

// readStyles does without GetStyle, which needs fonts and fills, and passes over a code that is given for a built-in number.
func (s *Sheet) readStyles() {
	styles, custom := s.book.Styles, map[int]kind{}
	for i := 0; styles.NumFmts != nil && i < len(styles.NumFmts.NumFmt); i++ {
		custom[styles.NumFmts.NumFmt[i].NumFmtID] = kindOfCode(styles.NumFmts.NumFmt[i].FormatCode)
	}
	for i := 0; styles.CellXfs != nil && i < len(styles.CellXfs.Xf); i++ {
		id := *cmp.Or(styles.CellXfs.Xf[i].NumFmtID, new(0))
		k, isCustom := custom[id]
		if !isCustom {
			k = builtInKind(id)
		}
		s.kinds = append(s.kinds, k)
	}
}

func damaged(err error) error {
	return fmt.Errorf("the workbook is damaged or cut off (%w); save or copy it again", err)
}

func (s *Sheet) choose(name string) (int, error) {
	s.names = s.book.GetSheetList()
	all := s.names
	if len(all) > maxSheets {
		return 0, pastLimit(fmt.Sprintf("has more than %d sheets", maxSheets))
	}
	if at := slices.IndexFunc(all, func(other string) bool { return sameName(other, name) }); at >= 0 && name != "" {
		return at, nil
	}
	isHidden := func(name string) bool {
		return cmp.Or(s.book.WorkBook.Sheets.Sheet[slices.Index(all, name)].State, "visible") != "visible"
	}
	tables := slices.DeleteFunc(slices.Clone(all), isHidden)
	if len(tables) > 1 {
		tables = slices.DeleteFunc(tables, func(name string) bool { return !s.holdsTable(slices.Index(all, name)) })
	}
	switch {
	case s.err != nil:
		return 0, s.err
	case len(all) == 0:
		return 0, damaged(errors.New("it has no sheet"))
	case name != "":
		return 0, rows.ChooseTable(fmt.Sprintf("no sheet is named %s; the sheets are", fault.Quote(name)), all)
	case len(tables) == 0:
		return 0, rows.ChooseTable("no visible sheet seems to hold a table; the sheets are", all)
	case len(tables) > 1:
		return 0, rows.ChooseTable("several sheets hold tables:", tables)
	}
	return slices.Index(all, tables[0]), nil
}

func sameName(a, b string) bool { return strings.EqualFold(strings.TrimSpace(a), strings.TrimSpace(b)) }

// holdsTable looks near the top for a row of several cells, and below it one with several values. A cover or a list of notes has none.
func (s *Sheet) holdsTable(at int) bool {
	if s.err != nil || s.start(at) != nil { // such as a sheet that is only a chart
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

func (s *Sheet) start(at int) (err error) {
	s.closeCursor()
	sheet := s.book.WorkBook.Sheets.Sheet[at]
	s.Name, s.line, s.hidden, s.merged, s.covering = s.names[at], 0, 0, 0, nil
	for _, part := range s.parts {
		if name := partName(part); isSheet(name) && path.Base(name) == s.targets[sheet.ID] {
			if s.scans[part] == nil {
				if s.scans[part], s.err = scanPart(part, &s.rest); s.err != nil {
					return s.err
				}
			}
			s.scanned = *s.scans[part]
		}
	}
	// Excelize reads no sheet whose name Excel would refuse, such as one of 32 letters, but other programs write those.
	alias := "\ue000" + strconv.Itoa(at)
	_ = s.book.SetSheetName(sheet.Name, alias) // fails only for an invalid alias
	if s.cursor, err = s.book.Rows(alias); err != nil {
		s.cursor = nil
		return fmt.Errorf("sheet %s has no cells to read", fault.Quote(s.Name))
	}
	return nil
}

// Close removes any temporary files.
func (s *Sheet) Close() {
	s.closeCursor()
	if s.book != nil {
		_ = s.book.Close() // only read
	}
	_ = os.RemoveAll(s.folder) // Excelize leaves its files behind when it refuses a workbook
}

func (s *Sheet) closeCursor() {
	if s.cursor != nil {
		_ = s.cursor.Close() // only read
	}
}
