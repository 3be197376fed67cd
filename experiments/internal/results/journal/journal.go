// Package journal keeps finished runs in a file that only grows, and survives a
// kill or a full disk at any byte.
//
// A record is one line: a checksum, the run's number, "ok" or "failed", the run's key, and the
// fields as a JSON list. The checksum starts from the experiment's key, so a line that is torn,
// damaged or from another experiment counts as absent. In place of the run's key, folders
// of format 1 have the tag of the build that the run depends on, or "-".
package journal

import (
	"bufio"
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"slices"
	"strconv"
	"strings"
)

// A Journal names a file, which need not exist yet, and the experiment that it belongs to.
type Journal struct {
	Path string
	Key  string
	Runs int // the records are numbered from 0 to Runs − 1
	// Build matters in format 1 alone, where the records of other builds count as spare.
	Build string
}

// Spare is the number of a run that the experiment does not ask for. The run is kept, since a later spec may.
const Spare = -1

// A Key identifies a run across experiments.
type Key [12]byte

// A Record is one finished run.
type Record struct {
	Run    int
	Failed bool
	Key    Key    // zero in format 1
	Build  string // in format 1, the BuildTag of a run of the user's own code
	fields []byte
}

// BuildTag is a short digest of a build.
func BuildTag(build string) string {
	digest := sha256.Sum256([]byte(build))
	return hex.EncodeToString(digest[:8])
}

// With returns the record with these fields.
func (r Record) With(fields []string) Record {
	r.fields, _ = json.Marshal(fields) // strings always encode
	return r
}

// Fields returns what With was given.
func (r Record) Fields() ([]string, error) {
	// With no escape in it the list is split at once, much faster than it is parsed.
	if text := string(r.fields); len(text) >= len(`[""]`) && !strings.Contains(text, `\`) {
		return strings.Split(text[2:len(text)-2], `","`), nil
	}
	var fields []string
	err := json.Unmarshal(r.fields, &fields)
	return fields, err
}

// A codec turns records into lines and back.
type codec struct {
	seed uint32
	runs int
	tag  string // of the build
}

const anyBuild = "-"

func (j Journal) codec() codec {
	return codec{crc32.ChecksumIEEE([]byte(j.Key)), j.Runs, BuildTag(j.Build)}
}

func (c codec) checksum(body []byte) (digits [8]byte) {
	var sum [4]byte
	binary.BigEndian.PutUint32(sum[:], crc32.Update(c.seed, crc32.IEEETable, body))
	hex.Encode(digits[:], sum[:])
	return digits
}

func (c codec) encode(r Record) []byte {
	state := "ok"
	if r.Failed {
		state = "failed"
	}
	body := fmt.Appendf(nil, "%d %s %x %s\n", r.Run, state, r.Key[:], r.fields)
	sum := c.checksum(body)
	return slices.Concat(sum[:], []byte(" "), body)
}

// decode returns a record that shares the line's memory.
func (c codec) decode(line []byte) (r Record, sound bool) {
	space := []byte(" ")
	sum, body, _ := bytes.Cut(line, space)
	number, rest, _ := bytes.Cut(body, space)
	state, rest, _ := bytes.Cut(rest, space)
	tag, fields, _ := bytes.Cut(rest, space)
	run, err := strconv.Atoi(string(number))
	want := c.checksum(body)
	r = Record{Run: run, Failed: string(state) == "failed", fields: bytes.TrimSuffix(fields, []byte("\n"))}
	switch {
	case err != nil || run < Spare || run >= c.runs || !bytes.Equal(sum, want[:]):
		return r, false
	case len(tag) == hex.EncodedLen(len(r.Key)):
		_, err = hex.Decode(r.Key[:], tag)
	case string(tag) != anyBuild:
		if r.Build = string(tag); r.Build != c.tag {
			r.Run = Spare
		}
	}
	return r, err == nil
}

// A Position is how far a journal has been read.
type Position struct {
	Offset  int64 // after the last whole line
	Damaged int   // whole lines that were no record
}

// Scan visits all but the spare records in the order of the file, starting at from. Another
// process may be writing: its unfinished line is left for the next Scan. A record's
// fields last until visit returns.
func (j Journal) Scan(from Position, visit func(Record) error) (Position, error) {
	return j.scan(from, func(r Record, _ int64) error {
		if r.Run == Spare {
			return nil
		}
		return visit(r)
	})
}

// ScanAll is Scan from the start, with the spare records.
func (j Journal) ScanAll(visit func(Record) error) error {
	_, err := j.scan(Position{}, func(r Record, _ int64) error { return visit(r) })
	return err
}

func (j Journal) scan(at Position, visit func(r Record, offset int64) error) (Position, error) {
	file, err := os.Open(j.Path)
	if errors.Is(err, fs.ErrNotExist) {
		return at, nil
	} else if err != nil {
		return at, err
	}
	defer func() { _ = file.Close() }() // only read
	in, codec := bufio.NewReaderSize(after(file, at.Offset), 1<<16), j.codec()
	for {
		line, err := readLine(in)
		if errors.Is(err, io.EOF) {
			return at, nil
		} else if err != nil {
			return at, err
		}
		if r, sound := codec.decode(line); !sound {
			at.Damaged++
		} else if err := visit(r, at.Offset); err != nil {
			return at, err
		}
		at.Offset += int64(len(line))
	}
}

// readLine allocates only for a line that is longer than the buffer.
func readLine(in *bufio.Reader) ([]byte, error) {
	line, err := in.ReadSlice('\n')
	if !errors.Is(err, bufio.ErrBufferFull) {
		return line, err
	}
	line = slices.Clone(line)
	rest, err := in.ReadBytes('\n')
	return append(line, rest...), err
}

func after(file *os.File, offset int64) io.Reader {
	return io.NewSectionReader(file, offset, 1<<62)
}
