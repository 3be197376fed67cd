package workbook

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"
)

const (
	maxUnpacked = 256 << 20 // bytes of the parts that hold cells, and of the file itself
	maxCells    = 50_000_000
	maxSheets   = 1000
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
	err = nameOtherArchive(archive.File)
	return slices.DeleteFunc(archive.File, func(part *zip.File) bool { return !holdsCells(partName(part)) }), err
}

// archiveOf gives Excelize only these parts, since it unpacks all that it gets, and decodes some at many times their size.
func archiveOf(parts []*zip.File) (io.Reader, error) {
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	for _, part := range parts {
		if err := archive.Copy(part); err != nil {
			return nil, err
		}
	}
	return &data, archive.Close()
}

func partName(part *zip.File) string { return strings.ToLower(strings.ReplaceAll(part.Name, `\`, "/")) }

const stringsPart = "xl/sharedstrings.xml"

func holdsCells(name string) bool {
	return isSheet(name) || isWorkbook(name) || strings.HasPrefix(name, "xl/_rels/workbook") ||
		slices.Contains([]string{"[content_types].xml", "_rels/.rels", "xl/styles.xml", stringsPart}, name)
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
