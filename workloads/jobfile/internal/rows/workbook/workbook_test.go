package workbook_test

import (
	"archive/zip"
	"bytes"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/machmin/machmin/workloads/jobfile/internal/rows/workbook"
)

type parts map[string]string

func (p parts) zip(t testing.TB) []byte {
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	for _, name := range slices.Sorted(maps.Keys(p)) {
		w, err := archive.Create(name)
		if err != nil {
			t.Fatal(err)
		}
		fmt.Fprint(w, p[name])
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	return data.Bytes()
}

// book has one sheet with these rows. Style 1 is the format: a built-in number, or a code.
func book(properties, format, rows string) parts {
	const schemas = "http://schemas.openxmlformats.org/"
	const main = ` xmlns="` + schemas + `spreadsheetml/2006/main"`
	relation := func(kind, target string) string {
		return `<Relationships xmlns="` + schemas + `package/2006/relationships"><Relationship Id="r1" Type="` + schemas +
			`officeDocument/2006/relationships/` + kind + `" Target="` + target + `"/></Relationships>`
	}
	id, custom := format, ""
	if strings.Trim(format, "123456789") != "" && format != "20" {
		id, custom = "164", `<numFmts><numFmt numFmtId="164" formatCode='`+format+`'/></numFmts>`
	}
	return parts{
		"_rels/.rels":                relation("officeDocument", "xl/workbook.xml"),
		"xl/_rels/workbook.xml.rels": relation("worksheet", "worksheets/sheet1.xml"),
		"xl/workbook.xml": `<workbook` + main + ` xmlns:r="` + schemas + `officeDocument/2006/relationships"><workbookPr ` + properties +
			`/><sheets><sheet name="Stays" sheetId="1" r:id="r1"/></sheets></workbook>`,
		"xl/styles.xml": `<styleSheet` + main + `>` + custom + `<cellXfs><xf numFmtId="0"/><xf numFmtId="` +
			id + `"/></cellXfs></styleSheet>`,
		"xl/sharedStrings.xml":     `<sst` + main + `><si><r><t> van</t></r><r><t>-1 </t></r></si><si><t>45355</t></si></sst>`,
		"xl/worksheets/sheet1.xml": `<worksheet` + main + `><sheetData>` + rows + `</sheetData></worksheet>`,
	}
}

// read gives a line for each row and note, and the error.
func read(data []byte, name string) string {
	sheet, err := workbook.Open(bytes.NewReader(data), name)
	if err != nil {
		return err.Error()
	}
	defer sheet.Close()
	var lines []string
	for row, ok := sheet.Next(); ok; row, ok = sheet.Next() {
		lines = append(lines, fmt.Sprintf("%d:%s", row.Line, strings.TrimLeft(strings.Join(row.Cells, "|"), "|")))
	}
	if sheet.Err() != nil {
		return sheet.Err().Error()
	}
	return strings.Join(append(lines, sheet.Notes()...), "\n")
}

func TestCellsAreReadByTheirStoredValues(t *testing.T) {
	for _, c := range []struct{ properties, format, value, want string }{
		{"", "14", "45355", "2024-03-04"},
		{"", "14", "45355.3125", "2024-03-04T07:30"},
		{"", "22", "45355", "2024-03-04T00:00"},
		{"", "22", "45355.312673611108", "2024-03-04T07:30:15"},
		{"", "22", "45355.319444", "2024-03-04T07:40"},
		{"", "22", "45355.99999999999", "2024-03-05T00:00"},
		{`date1904="1"`, "22", "43893.3125", "2024-03-04T07:30"},
		{`date1904="true"`, "46", "1.25", "30:00:00"},
		{"", `[$-407]dd\.mm\.yyyy\ hh:mm:ss;@`, "45355.3125", "2024-03-04T07:30:00"},
		{"", "yyyy-mm-dd hh:mm:ss.000", "45355.31250011574", "2024-03-04T07:30:00.01"},
		{"", "31", "45355", "2024-03-04"},
		{"", "20", "0.3125", "7:30:00"},
		{"", "20", "0", "0:00:00"},
		{"", "20", "1.0625", "25:30:00"},
		{"", "20", "45355.3125", "2024-03-04T07:30"},
		{"", "45", "1.0416666666666667E-3", "0:01:30"},
		{"", "[mm]", "2000", "48000:00:00"},
		{"", "46", "-0.0625", "-1:30:00"},
		{"", "22", "1e300", "1" + strings.Repeat("0", 300)},
		{"", "1", "2.75", "2.75"},
		{"", "General", "1709539200123", "1709539200123"},
		{"", "General", "0.30000000000000004", "0.3"},
		{"", `#,##0.0 "kWh";[Red]-0.0\ \k\W\h`, "1234.567", "1234.567"},
		{"", "0.00E+00", "1500", "1500"},
		{"", `0 "min"`, "90.5", "90.5 min"},
		{"", `0.0\ \h`, "2", "2 h"},
		{"", `General" days"`, "1.5", "1.5 days"},
		{"", "General", "1711375500123456789", "1711375500123456789"},
		{"", "0", "1.711375500000024E+15", "1711375500000024"},
		{"", "0.000000", "1711375500.123456", "1711375500.123456"},
		{"", "[mm]:ss.00", "1.2037037037037037e-05", "0:00:01.04"},
	} {
		data := book(c.properties, c.format, `<row><c s="1"><v>`+c.value+`</v></c></row>`).zip(t)
		if got := read(data, ""); got != "1:"+c.want {
			t.Errorf("%s in the format %s reads %q; want %q", c.value, c.format, got, c.want)
		}
	}
}

const mixedRows = `<row r="2"><c r="A2" t="s"><v>0</v></c><c r="C2" t="s" s="1"><v>1</v></c></row>
<row r="3"><c t="inlineStr"><is><t> </t></is></c></row>
<row r="5" hidden="1"><c><f>1+1</f><v>7</v></c>
<c t="e" s="1"><f>1/0</f><v>#DIV/0!</v></c><c t="d" s="1"><v>2024-03-04T07:30:00</v></c></row>
<row r="6"><c><f>2+2</f><v/></c><c t="str"><f>""</f><v/></c><c s="1"><f>NOW()</f><v>45355.5</v></c></row>`

func TestFormulasTextAndHiddenRows(t *testing.T) {
	got := read(book("", "22", mixedRows).zip(t), "")
	for _, want := range []string{
		"2:van-1||45355\n5:7|#DIV/0!|2024-03-04T07:30:00\n6:2024-03-04T12:00\n", "hides 1 row,", "1 formula without a stored value",
	} {
		if !strings.Contains(got, want) {
			t.Errorf("got\n%s\nwant it to hold\n%s", got, want)
		}
	}
}

func TestMergedCellsAndPlaceholders(t *testing.T) {
	p := book("", "22", `<row><c><v>7</v></c><c><f>X</f><v>0</v></c><c><f>X</f><v>0</v></c><c s="1"><v>45355</v></c></row>
<row><c r="B2"><f>X</f><v>0</v></c><c><f>X</f><v>3</v></c></row>
<row r="4"><c r="C4" t="b"><v>1</v></c></row><row><c r="C5"><v>0</v></c></row>`)
	edit := func(part, old, now string) { p[part] = strings.Replace(p[part], old, now, 1) }
	edit("xl/worksheets/sheet1.xml", "</sheetData>",
		`</sheetData><mergeCells><mergeCell ref="A1:A4"/><mergeCell ref="D1:E2"/><mergeCell ref="C5:D5"/></mergeCells>`)
	edit("xl/workbook.xml", "Stays", "Stays from 2024/03/01 until 2024/03/31")
	const below = "4:7||TRUE\n5:0\na merged cell's value is read in each row that it covers: 2 more rows"
	if got := read(p.zip(t), ""); got != "1:7|0|0|2024-03-04T00:00\n2:7|0|3|2024-03-04T00:00\n"+below {
		t.Error(got)
	}
	edit("xl/workbook.xml", "</sheets>", `</sheets><calcPr fullCalcOnLoad="1"/>`)
	want := "1:7||0|2024-03-04T00:00\n2:7||3|2024-03-04T00:00\n" + below + "\nthe sheet has 2 formulas without"
	if got := read(p.zip(t), ""); !strings.HasPrefix(got, want) {
		t.Error(got)
	}
}

func TestTheSheetWithATableIsChosen(t *testing.T) {
	file := excelize.NewFile()
	fill := func(sheet string, rows ...[]any) []byte {
		_, err := file.NewSheet(sheet)
		for i := 0; i < len(rows) && err == nil; i++ {
			err = file.SetSheetRow(sheet, fmt.Sprint("B", i+2), &rows[i])
		}
		if err == nil && sheet == "Hidden" {
			err = file.SetSheetVisible(sheet, false)
		}
		data, writeErr := file.WriteToBuffer()
		if err != nil || writeErr != nil {
			t.Fatal(err, writeErr)
		}
		return data.Bytes()
	}
	arrival := time.Date(2024, time.March, 4, 7, 30, 0, 0, time.UTC)
	expect := func(data []byte, name, want string) {
		t.Helper()
		if got := read(data, name); got != want {
			t.Errorf("sheet %q reads\n%s\nwant\n%s", name, got, want)
		}
	}
	expect(fill("Cover", []any{"Depot", "North"}, []any{"Printed", arrival}), "",
		`no visible sheet seems to hold a table; the sheets are "Sheet1", "Cover"; name one with --sheet`)
	fill("Hidden", []any{"a", "b"}, []any{1, 2})
	expect(fill("March", []any{"Stays"}, []any{"arrival", "kWh"}, []any{arrival, 2.5}), "",
		"2:Stays\n3:arrival|kWh\n4:2024-03-04T07:30|2.5")
	data := fill("April", []any{"a", "b"}, []any{3, 4})
	expect(data, "", `several sheets hold tables: "March", "April"; name one with --sheet`)
	expect(data, "april", "2:a|b\n3:3|4")
	expect(data, "Hidden", "2:a|b\n3:1|2")
	expect(data, "May", `no sheet is named "May"; the sheets are "Sheet1", "Cover", "Hidden", "March", "April"; name one with --sheet`)
}

func TestRefusals(t *testing.T) {
	with := func(name, content string) []byte {
		p := book("", "22", mixedRows)
		p[name] = content
		return p.zip(t)
	}
	whole := book("", "22", mixedRows)
	var oversized bytes.Buffer
	archive := zip.NewWriter(&oversized)
	if _, err := archive.CreateRaw(&zip.FileHeader{Name: "xl/workbook.xml", UncompressedSize64: 257 << 20}); err != nil ||
		archive.Close() != nil {
		t.Fatal(err)
	}
	for want, data := range map[string][]byte{
		"(.xls)":                     []byte("\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"),
		"encrypted":                  []byte("\xd0\xcf\x11\xe0 E\x00n\x00c\x00r\x00y\x00p\x00t\x00e\x00d\x00P\x00"),
		"(.ods)":                     parts{"mimetype": "", "content.xml": ""}.zip(t),
		"(.xlsb)":                    parts{"xl/workbook.bin": ""}.zip(t),
		"unpack it":                  parts{"jobs.csv": ""}.zip(t),
		"archive is damaged or cut":  whole.zip(t)[:900],
		"workbook is damaged or cut": with("xl/worksheets/sheet1.xml", whole["xl/worksheets/sheet1.xml"][:250]),
		"unpacks to more than 256":   oversized.Bytes(),
		"more than 64 levels":        book("", "22", strings.Repeat("<a>", 100)).zip(t),
		"400000 elements":            with("xl/styles.xml", "<s>"+strings.Repeat("<xf/>", 500_000)+"</s>"),
		"more than 16 MB":            book("", "22", "<row><c><v>"+strings.Repeat("1", 17<<20)+"</v></c></row>").zip(t),
	} {
		if got := read(data, ""); !strings.Contains(got, want) {
			t.Errorf("got %.200q; want %q", got, want)
		}
	}
}

func TestCellsFarToTheRightCountTowardsTheLimit(t *testing.T) {
	if testing.Short() {
		t.Skip("takes seconds")
	}
	got := read(book("", "22", strings.Repeat(`<row><c r="XFD1"><v>1</v></c></row>`, 4000)).zip(t), "")
	if !strings.Contains(got, "50 million cells") {
		t.Errorf("got %.200q", got)
	}
}

func TestTheTagsOfRowsAreNoSettings(t *testing.T) {
	rows := strings.Repeat(`<row spans="`+strings.Repeat(" ", 1<<16)+`"/>`, 300)
	if got := read(book("", "22", rows+"<row><c><v>1</v></c></row>").zip(t), ""); got != "301:1" {
		t.Errorf("got %.200q", got)
	}
}

// FuzzOpen changes the XML inside the archive, since a change to the archive's bytes mostly just breaks a checksum.
func FuzzOpen(f *testing.F) {
	f.Add(`date1904="1"`, "[h]:mm", mixedRows, uint16(0))
	f.Add("", "22", `<row r="9"><c r="B9" s="1"><v>-1e5</v></c></row>`, uint16(40))
	f.Fuzz(func(t *testing.T, properties, format, rows string, spoiled uint16) {
		data := book(properties, format, rows).zip(t)
		if spoiled > 0 {
			data[int(spoiled)%len(data)]++
		}
		if got := read(data, ""); strings.HasPrefix(got, "panic: ") {
			t.Error(got)
		}
	})
}
