// Package journal keeps finished runs in a file that only grows, and survives a
// kill or a full disk at any byte.
//
// A record is one line: a checksum, the run's number, "ok" or "failed", and the
// fields as a JSON list. The checksum starts from the experiment's key, so a
// line that is torn, damaged or from another experiment counts as absent.
package journal

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"strconv"
)

// A Journal names a file, which need not exist yet, and the experiment that it belongs to.
type Journal struct {
	Path string
	Key  string
	Runs int // the records are numbered from 0 to Runs − 1
}

// A Record is one finished run.
type Record struct {
	Run    int
	Failed bool
	fields []byte
}

// NewRecord makes the record of a run.
func NewRecord(run int, failed bool, fields []string) Record {
	encoded, _ := json.Marshal(fields) // strings always encode
	return Record{run, failed, encoded}
}

// Fields returns what NewRecord was given.
func (r Record) Fields() ([]string, error) {
	var fields []string
	err := json.Unmarshal(r.fields, &fields)
	return fields, err
}

func (j Journal) checksum(body []byte) []byte {
	return fmt.Appendf(nil, "%08x", crc32.Update(crc32.ChecksumIEEE([]byte(j.Key)), crc32.IEEETable, body))
}

func (j Journal) encode(r Record) []byte {
	state := "ok"
	if r.Failed {
		state = "failed"
	}
	body := fmt.Appendf(nil, "%d %s %s\n", r.Run, state, r.fields)
	return append(append(j.checksum(body), ' '), body...)
}

func (j Journal) decode(line []byte) (r Record, ok bool) {
	space := []byte(" ")
	sum, body, _ := bytes.Cut(line, space)
	number, rest, _ := bytes.Cut(body, space)
	state, fields, _ := bytes.Cut(rest, space)
	run, err := strconv.Atoi(string(number))
	ok = err == nil && 0 <= run && run < j.Runs && bytes.Equal(sum, j.checksum(body))
	return Record{run, string(state) == "failed", bytes.TrimSuffix(fields, []byte("\n"))}, ok
}

// A Position is how far a journal has been read.
type Position struct {
	Offset  int64 // after the last whole line
	Damaged int   // whole lines that were no record
}

// Scan visits the records in the order of the file, starting at from. Another
// process may be writing: its unfinished line is left for the next Scan.
func (j Journal) Scan(from Position, visit func(Record) error) (Position, error) {
	return j.scan(from, func(r Record, _ int64) error { return visit(r) })
}

func (j Journal) scan(at Position, visit func(r Record, offset int64) error) (Position, error) {
	file, err := os.Open(j.Path)
	if errors.Is(err, fs.ErrNotExist) {
		return at, nil
	} else if err != nil {
		return at, err
	}
	defer func() { _ = file.Close() }() // only read
	in := bufio.NewReaderSize(after(file, at.Offset), 1<<16)
	for {
		line, err := in.ReadBytes('\n')
		if errors.Is(err, io.EOF) {
			return at, nil
		} else if err != nil {
			return at, err
		}
		if r, ok := j.decode(line); !ok {
			at.Damaged++
		} else if err := visit(r, at.Offset); err != nil {
			return at, err
		}
		at.Offset += int64(len(line))
	}
}

func after(file *os.File, offset int64) io.Reader {
	return io.NewSectionReader(file, offset, 1<<62)
}
