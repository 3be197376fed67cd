package jobfile

import (
	"bufio"
	"io"

	"github.com/machmin/machmin/internal/textfile"
	"github.com/machmin/machmin/workloads/jobfile/internal/formats"
	"github.com/machmin/machmin/workloads/jobfile/internal/rows"
	"github.com/machmin/machmin/workloads/jobfile/internal/rows/jsonrecords"
	"github.com/machmin/machmin/workloads/jobfile/internal/rows/workbook"
)

// An input is a file that has been unpacked, and found to be a workbook, JSON or text.
type input struct {
	*rows.Input
	sheet *workbook.Sheet // nil unless it is a workbook
}

// open takes the name of a sheet, or of a list in JSON, and the format if the user has said it.
func open(r io.Reader, sheet, format string) (in input, err error) {
	data, size, err := rows.Unpack(r)
	if err != nil {
		return input{}, err
	}
	if start, _ := data.Peek(8); workbook.Starts(start) { // an error comes again with the next read
		if in.sheet, err = workbook.Open(data, sheet); err != nil {
			return input{}, err
		}
		if in.Input, err = rows.FromSource("workbook", in.sheet.Name, in.sheet); err != nil {
			in.close()
		}
		return in, err
	}
	text := textfile.Narrow(data)
	if start, _ := text.Peek(512); rows.StartsJSON(string(start)) && format != "csv" || formats.IsOnlyJSON(format) {
		in.Input, err = openJSON(text, sheet, format)
		return in, err
	}
	if sheet != "" {
		return input{}, &Error{Message: "--sheet is for workbooks and JSON, and this is text; drop it", Suggested: []Flag{{Key: "sheet"}}}
	}
	in.Input, err = rows.FromText(text, size)
	return in, err
}

func openJSON(narrow io.Reader, key, format string) (*rows.Input, error) {
	const headSize = 1 << 16
	text := bufio.NewReaderSize(narrow, headSize)
	head, _ := text.Peek(headSize)
	if own := formats.OfJSON(head); formats.IsOnlyJSON(format) || key == "" && own != "" {
		return &rows.Input{JSON: text, Head: string(head), Format: own}, nil
	}
	records, err := jsonrecords.Open(text, key)
	if err != nil {
		return nil, err
	}
	return rows.FromSource("json", records.Key, records)
}

func (in input) notes() []string {
	if in.sheet == nil {
		return nil
	}
	return in.sheet.Notes()
}

func (in input) close() {
	if in.sheet != nil {
		in.sheet.Close()
	}
}
