package workbook

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"golang.org/x/text/encoding/charmap"
)

// Excelize holds most parts of a workbook in memory, at many times their size, and takes broken XML for the end
// of a sheet. So it is given only the parts that hold cells, once they are known to be whole and within these limits.
const (
	maxUnpacked = 256 << 20 // bytes of those parts, and of the file itself
	maxCells    = 50_000_000
	maxStrings  = 4_000_000
	maxSheets   = 1000
	maxDepth    = 64
	// A piece is a row, a shared string, or all else in the workbook.
	maxPieceBytes    = 16 << 20
	maxPieceElements = 400_000
)

// A limitError is a workbook past one of the limits.
type limitError struct{ error }

func pastLimit(how string) error {
	return limitError{fmt.Errorf("the workbook %s, which is the limit; save the sheet as CSV", how)}
}

// Starts tells whether a file that starts with these bytes is a zip archive or an old Office file. Open reads or names those.
func Starts(start []byte) bool {
	return bytes.HasPrefix(start, []byte("PK\x03\x04")) || bytes.HasPrefix(start, []byte(compoundFile))
}

const compoundFile = "\xd0\xcf\x11\xe0"

// A slimBook is a workbook with only the parts that hold cells, and with number formats that show the stored values.
type slimBook struct {
	data           []byte
	unsavedResults int
	strings        int
	rest           piece
}

func repack(r io.Reader) (*slimBook, error) {
	parts, err := openArchive(r)
	if err != nil {
		return nil, err
	}
	var slim slimBook
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	for _, part := range parts {
		if err = slim.check(part); err == nil && partName(part) == stylesPart {
			err = rewriteStyles(archive, part)
		} else if err == nil {
			err = archive.Copy(part)
		}
		if limit, ok := errors.AsType[limitError](err); ok {
			return nil, limit
		} else if err != nil {
			return nil, damaged(fmt.Errorf("%q: %w", part.Name, err))
		}
	}
	err = archive.Close()
	slim.data = data.Bytes()
	return &slim, err
}

// openArchive returns the parts that hold cells.
func openArchive(r io.Reader) ([]*zip.File, error) {
	data, err := io.ReadAll(io.LimitReader(r, maxUnpacked+1))
	switch {
	case err != nil:
		return nil, err
	case len(data) > maxUnpacked:
		return nil, pastLimit(fmt.Sprintf("is larger than %d MB", maxUnpacked>>20))
	case bytes.HasPrefix(data, []byte(compoundFile)) && bytes.Contains(data, []byte("E\x00n\x00c\x00r\x00y\x00p\x00t\x00e\x00d\x00P\x00")):
		return nil, errors.New("this workbook is encrypted; save it without its password, or save the sheet as CSV")
	case bytes.HasPrefix(data, []byte(compoundFile)):
		return nil, otherKind("an old Excel workbook (.xls), or another old Office file")
	}
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, fmt.Errorf("this workbook or zip archive is damaged or cut off (%w); copy or download it again", err)
	}
	if err := nameOtherArchive(archive.File); err != nil {
		return nil, err
	}
	parts := slices.DeleteFunc(archive.File, func(part *zip.File) bool { return !holdsCells(partName(part)) })
	var size uint64
	for _, part := range parts { // package zip fails on a part that is longer than it says
		if size += min(part.UncompressedSize64, maxUnpacked+1); size > maxUnpacked {
			return nil, pastLimit(fmt.Sprintf("unpacks to more than %d MB", maxUnpacked>>20))
		}
	}
	return parts, nil
}

func partName(part *zip.File) string { return strings.ToLower(strings.ReplaceAll(part.Name, `\`, "/")) }

const (
	stylesPart  = "xl/styles.xml"
	stringsPart = "xl/sharedstrings.xml"
)

func holdsCells(name string) bool {
	return isSheet(name) || isWorkbook(name) || strings.HasPrefix(name, "xl/_rels/workbook") ||
		slices.Contains([]string{"[content_types].xml", "_rels/.rels", stylesPart, stringsPart}, name)
}

func isSheet(name string) bool {
	return path.Ext(name) == ".xml" && (path.Dir(name) == "xl/worksheets" || strings.HasPrefix(name, "xl/sheet"))
}

func isWorkbook(name string) bool {
	return strings.HasPrefix(name, "xl/workbook") && path.Ext(name) == ".xml"
}

func nameOtherArchive(parts []*zip.File) error {
	has := func(name string) bool {
		return slices.ContainsFunc(parts, func(part *zip.File) bool { return partName(part) == name })
	}
	switch {
	case slices.ContainsFunc(parts, func(part *zip.File) bool { return isWorkbook(partName(part)) }):
		return nil
	case has("xl/workbook.bin"):
		return otherKind("a binary Excel workbook (.xlsb)")
	case has("mimetype") && has("content.xml"):
		return otherKind("an OpenDocument file, such as a spreadsheet (.ods)")
	case has("index/document.iwa"):
		return otherKind("a file of Apple's Numbers or Pages")
	}
	return errors.New("this is a zip archive, and no Excel workbook; unpack it, or pack the file with gzip")
}

func otherKind(kind string) error { return fmt.Errorf("this is %s; save it as .xlsx or as CSV", kind) }

// A piece counts XML that Excelize may hold in memory at once.
type piece struct{ bytes, elements int }

// A partReader charges what it reads to a piece, so that no token can grow without bound.
type partReader struct {
	io.Reader
	piece *piece
}

func (r *partReader) Read(p []byte) (int, error) {
	if r.piece.bytes > maxPieceBytes || r.piece.elements > maxPieceElements {
		return 0, pastLimit(fmt.Sprintf("has a row, a text or settings of more than %d MB or %d elements",
			maxPieceBytes>>20, maxPieceElements))
	}
	n, err := r.Reader.Read(p)
	r.piece.bytes += n
	return n, err
}

func newDecoder(r io.Reader) *xml.Decoder {
	decoder := xml.NewDecoder(r)
	// Only the markup matters here, which is ASCII.
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return charmap.ISO8859_1.NewDecoder().Reader(r), nil }
	return decoder
}

// check reads a part to its end, which also verifies its checksum.
func (b *slimBook) check(part *zip.File) error {
	content, err := part.Open()
	if err != nil {
		return err
	}
	defer content.Close() //nolint:errcheck // it is only read
	scan := partScan{slimBook: b, source: partReader{content, &b.rest}}
	if name := partName(part); isSheet(name) {
		scan.item, scan.itemDepth = "row", 3
	} else if name == stringsPart {
		scan.item, scan.itemDepth = "si", 2
	}
	for decoder := newDecoder(&scan.source); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err == nil {
			err = scan.take(token)
		}
		if err != nil {
			return err
		}
	}
}

type partScan struct {
	*slimBook
	source           partReader
	item             string // the element that is a piece of its own
	itemDepth, depth int
	current          piece
	inValue          bool
	awaitsValue      bool // this cell has a formula, and so far no value
	isText           bool // this cell's formula gives text, which may be empty
}

func (s *partScan) take(token xml.Token) error {
	switch token := token.(type) {
	case xml.StartElement:
		return s.enter(token)
	case xml.CharData:
		s.awaitsValue = s.awaitsValue && !s.inValue
	case xml.EndElement:
		if token.Name.Local == "c" && s.awaitsValue {
			s.unsavedResults++
			s.awaitsValue = false
		}
		if s.depth == s.itemDepth {
			s.source.piece = &s.rest
		}
		s.depth, s.inValue = s.depth-1, false
	}
	return nil
}

func (s *partScan) enter(element xml.StartElement) error {
	if s.depth++; s.depth == s.itemDepth && element.Name.Local == s.item {
		s.current, s.source.piece = piece{}, &s.current
	}
	s.source.piece.elements += 1 + len(element.Attr)/8
	switch element.Name.Local {
	case "si":
		s.strings++
	case "c":
		s.isText = slices.Contains(element.Attr, xml.Attr{Name: xml.Name{Local: "t"}, Value: "str"})
	case "f":
		s.awaitsValue = s.depth == s.itemDepth+2 && !s.isText
	case "v":
		s.inValue = true
	}
	switch {
	case s.depth > maxDepth:
		return pastLimit(fmt.Sprintf("nests more than %d levels deep", maxDepth))
	case s.strings > maxStrings:
		return pastLimit(fmt.Sprintf("has more than %d million different texts", maxStrings/1_000_000))
	}
	return nil
}
