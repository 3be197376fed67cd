package jobfile

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"github.com/machmin/machmin/internal/textfile"
	"github.com/machmin/machmin/sim"
)

const (
	formatCSV    = "csv"
	formatSWF    = "swf"
	formatSacct  = "sacct"
	formatBatsim = "batsim"
)

// Open reads the jobs in the file at path.
func Open(path string, opts Options) (*File, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // only read
	return Read(file, path, opts)
}

// Read reads jobs from r, which messages call name. Its error lists the first few faults, one a line.
func Read(r io.Reader, name string, opts Options) (*File, error) {
	s, err := opts.parse()
	if err != nil {
		return nil, err
	}
	if s.DeadlineColumn != "" && s.rule.kind != ruleGiven {
		return nil, errors.New("--deadline and --deadline-column both say where deadlines come from; give one")
	}
	text, size, err := openText(r)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	start, _ := text.Peek(512) // an error comes again with the next read
	opening := jsonStart(string(start))
	if opening == '[' && s.Format == "" {
		return nil, fmt.Errorf("%s: this is a JSON list, and %s", name, jsonAdvice)
	}
	b := &builder{settings: &s, faults: faultList{name: name}}
	if s.Format == formatBatsim || s.Format == "" && opening == '{' {
		if err = b.startLog(formatBatsim); err == nil {
			b.readBatsim(text)
		}
	} else {
		err = b.readLines(textfile.NewLines(text), size)
	}
	if err != nil {
		return nil, err
	}
	return b.finish()
}

func (b *builder) readLines(lines *textfile.Lines, size int64) error {
	head := lines.Ahead()
	if b.faults.stopIfBroken(lines); b.faults.stopped {
		return nil
	}
	if head != "" {
		// A twentieth is spare; pages that are never touched cost nothing.
		b.reserve(int(min(size*int64(strings.Count(head, "\n"))/int64(len(head))*21/20, sim.MaxJobs)))
	}
	format, h := b.detect(head)
	if format == formatCSV {
		if line := jsonBelowText(head); line > 0 && h.count(b.csvColumns()) < len(b.csvColumns()) {
			return fmt.Errorf("%s:%d: JSON starts on this line, and %s", b.faults.name, line, jsonAdvice)
		}
		b.readCSV(lines, h)
		return nil
	}
	if err := b.startLog(format); err != nil {
		return err
	}
	if format == formatSWF {
		b.readSWF(lines)
	} else {
		b.readSacct(lines, h)
	}
	return nil
}

// detect returns the format, and its header if it has one. What is nothing else is taken for CSV, whose messages help most.
func (b *builder) detect(head string) (string, header) {
	csvHeader, isCSV := findHeader(head, b.csvColumns())
	if b.Format == formatCSV || b.Format == "" && isCSV {
		return formatCSV, csvHeader
	}
	if _, isSWF := swfDelimiter(head); b.Format == formatSWF || b.Format == "" && isSWF && b.csvOnlyFlag() == "" {
		return formatSWF, header{}
	}
	if sacctHeader, isSacct := findSacctHeader(head); b.Format == formatSacct || isSacct && b.csvOnlyFlag() == "" {
		return formatSacct, sacctHeader
	}
	if strings.HasPrefix(strings.TrimSpace(head), "; ") {
		return formatSWF, header{}
	}
	return formatCSV, csvHeader
}

// openText unpacks and decodes r. The size is that of a plain file, else 0.
func openText(r io.Reader) (text *bufio.Reader, size int64, err error) {
	raw := bufio.NewReader(r)
	start, err := raw.Peek(10)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, 0, err
	}
	switch {
	case bytes.HasPrefix(start, []byte("\x1f\x8b")):
		unpacked, err := gzip.NewReader(raw)
		if err != nil {
			return nil, 0, packingError("gzip", err)
		}
		return textfile.Narrow(unpacker{"gzip", unpacked}), 0, nil
	case bytes.HasPrefix(start, []byte("BZh")) && bytes.HasSuffix(start, []byte("1AY&SY")):
		return textfile.Narrow(unpacker{"bzip2", bzip2.NewReader(raw)}), 0, nil
	case bytes.HasPrefix(start, []byte("PK\x03\x04")), bytes.HasPrefix(start, []byte("\xd0\xcf\x11\xe0")):
		return nil, 0, errors.New("this is a workbook or a zip archive; save the sheet as CSV, or unpack the archive")
	case bytes.HasPrefix(start, []byte("\xfd7zXZ")), bytes.HasPrefix(start, []byte("\x28\xb5\x2f\xfd")):
		return nil, 0, errors.New("this is packed with xz or zstd; unpack it, or pack it with gzip")
	}
	if file, ok := r.(fs.File); ok {
		if info, err := file.Stat(); err == nil {
			size = min(info.Size(), 1<<40)
		}
	}
	return textfile.Narrow(raw), size, nil
}

// An unpacker words the errors of a decompressor, so that none passes for the end of the file.
type unpacker struct {
	format string
	source io.Reader
}

func (u unpacker) Read(p []byte) (int, error) {
	n, err := u.source.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = packingError(u.format, err)
	}
	return n, err
}

func packingError(format string, err error) error {
	if errors.Is(err, io.ErrUnexpectedEOF) {
		return fmt.Errorf("the %s file is cut off (unexpected EOF); copy or download it again", format)
	}
	return fmt.Errorf("the %s file is damaged: %w", format, err)
}
