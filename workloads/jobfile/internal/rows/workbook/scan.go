package workbook

import (
	"archive/zip"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/charmap"
)

// Excelize limits only the unpacked size, takes broken XML for the end of a sheet, and streams neither the types
// of cells nor merged ranges. One scan of each part, before Excelize reads it, makes up for that.
const (
	maxStrings = 4_000_000
	maxDepth   = 64
	// A piece is what Excelize holds in memory at once: a row, a shared string, or all else in the workbook.
	maxPieceBytes    = 16 << 20
	maxPieceElements = 400_000
)

type piece struct{ bytes, elements int }

// A cell says how to take a stored value that is no text.
type cell struct {
	row, column, style int32
	storedAs           byte // 'n' for a number, 'd' for an ISO date, or 'b' for true or false
	isFormula          bool
}

// A scan is what one part says beside its texts.
type scan struct {
	cells    []cell
	merges   map[int][]merge   // by their first row
	unsaved  int               // formulas without a stored value
	computed map[int32]bool    // the columns in which some formula has a value other than 0
	targets  map[string]string // of relationships, by their ids

	content           io.Reader
	rest, piece       *piece
	depth, strings    int
	cell              cell
	hasValue, inValue bool
}

type merge struct {
	column, lastRow int
	text            string
}

// scanPart reads to the end, which also verifies the checksum. What is neither a row nor a shared string is charged to rest.
func scanPart(part *zip.File, rest *piece) (*scan, error) {
	content, err := part.Open()
	if err != nil {
		return nil, damaged(err)
	}
	defer content.Close() //nolint:errcheck // it is only read
	s := &scan{
		content: content, rest: rest, piece: rest, merges: map[int][]merge{}, computed: map[int32]bool{}, targets: map[string]string{},
	}
	decoder, itemDepth := xml.NewDecoder(s), 0
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return charmap.ISO8859_1.NewDecoder().Reader(r), nil }
	if name := partName(part); isSheet(name) {
		itemDepth = 3
	} else if name == stringsPart {
		itemDepth = 2
	}
	for err == nil {
		var token xml.Token
		switch token, err = decoder.Token(); token := token.(type) {
		case xml.StartElement:
			if s.depth++; s.depth == itemDepth && (token.Name.Local == "row" || token.Name.Local == "si") {
				s.piece = new(piece)
			} else if s.depth <= itemDepth {
				s.piece = rest
			}
			err = s.enter(token)
		case xml.CharData:
			if s.hasValue = s.hasValue || s.inValue; s.inValue && s.cell.isFormula && string(token) != "0" {
				s.computed[s.cell.column] = true
			}
		case xml.EndElement:
			s.leave(token.Name.Local)
		}
	}
	if _, isLimit := errors.AsType[limitError](err); isLimit {
		return nil, err
	} else if !errors.Is(err, io.EOF) {
		return nil, damaged(fmt.Errorf("%q: %w", part.Name, err))
	}
	return s, nil
}

// Read charges what it reads to a piece, so that no token can grow without bound.
func (s *scan) Read(p []byte) (int, error) {
	if s.piece.bytes > maxPieceBytes || s.piece.elements > maxPieceElements {
		return 0, pastLimit(fmt.Sprintf("has a row, a text or settings of more than %d MB or %d elements",
			maxPieceBytes>>20, maxPieceElements))
	}
	n, err := s.content.Read(p)
	s.piece.bytes += n
	return n, err
}

func (s *scan) enter(element xml.StartElement) error {
	attribute := func(name string) string {
		for _, a := range element.Attr {
			if a.Name.Local == name {
				return a.Value
			}
		}
		return ""
	}
	// Excelize reports a broken reference to a row or a cell, and counts on where there is none.
	switch s.piece.elements += 1 + len(element.Attr)/8; element.Name.Local {
	case "si":
		s.strings++
	case "row":
		row, _ := strconv.Atoi(attribute("r"))
		s.cell = cell{row: cmp.Or(int32(row), s.cell.row+1)}
	case "c":
		column, _, _ := excelize.CellNameToCoordinates(attribute("r"))
		style, _ := strconv.Atoi(attribute("s"))
		s.cell = cell{s.cell.row, cmp.Or(int32(max(column, 0)), s.cell.column+1), int32(style), cmp.Or(attribute("t"), "n")[0], false}
		s.hasValue = false
	case "f":
		s.cell.isFormula = true
	case "v":
		s.inValue = true
	case "mergeCell":
		first, last, _ := strings.Cut(attribute("ref"), ":")
		column, row, _ := excelize.CellNameToCoordinates(first)
		if _, lastRow, _ := excelize.CellNameToCoordinates(last); row > 0 && lastRow > row {
			s.merges[row] = append(s.merges[row], merge{column: column, lastRow: lastRow})
		}
	case "Relationship":
		s.targets[attribute("Id")] = strings.ToLower(path.Base(strings.ReplaceAll(attribute("Target"), `\`, "/")))
	}
	switch {
	case s.depth > maxDepth:
		return pastLimit(fmt.Sprintf("nests more than %d levels deep", maxDepth))
	case s.strings > maxStrings:
		return pastLimit(fmt.Sprintf("has more than %d million different texts", maxStrings/1_000_000))
	}
	return nil
}

func (s *scan) leave(name string) {
	s.depth, s.inValue = s.depth-1, false
	switch {
	case name != "c" || !strings.ContainsRune("ndb", rune(s.cell.storedAs)): // a formula's text may be empty
	case s.hasValue:
		s.cells = append(s.cells, s.cell)
	case s.cell.isFormula:
		s.unsaved++
	}
}
