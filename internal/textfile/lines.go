package textfile

import (
	"bytes"
	"errors"
	"io"
	"strings"
)

// MaxLine is the most bytes that Lines takes in one line.
const MaxLine = 1 << 20

// ErrLongLine is the error for a line of more than MaxLine bytes.
var ErrLongLine = errors.New("the line is longer than the limit of 1 MB")

const blockSize = 1 << 16

// Lines gives decoded lines one at a time. It allocates once a block, not once a line.
type Lines struct {
	source  io.Reader
	raw     []byte // read, but not yet a whole line
	block   string // decoded lines that Next has yet to give
	afterCR bool   // the last block ended in CR, which an LF may complete
	number  int
	err     error
}

// NewLines reads from what Narrow returned.
func NewLines(narrow io.Reader) *Lines {
	return &Lines{source: narrow, raw: make([]byte, 0, blockSize)}
}

// LinesOf gives the lines of text that is already decoded.
func LinesOf(text string) *Lines { return &Lines{block: text, err: io.EOF} }

// Next returns the next line without its end, or false at the end of the input or at an error.
func (l *Lines) Next() (string, bool) {
	if l.block == "" && l.Ahead() == "" {
		return "", false
	}
	l.number++
	line := l.block
	if end := strings.IndexByte(line, '\n'); end >= 0 {
		line, l.block = line[:end], line[end+1:]
	} else {
		l.block = ""
	}
	return line, true
}

// Ahead returns some whole lines that come next, without using them up: at the start, about 64 kB.
func (l *Lines) Ahead() string {
	for l.block == "" && l.err == nil {
		l.fill()
	}
	return l.block
}

// Number is that of the line last returned, counted from 1.
func (l *Lines) Number() int { return l.number }

// Err is what ended the input early, if anything did.
func (l *Lines) Err() error {
	if errors.Is(l.err, io.EOF) {
		return nil
	}
	return l.err
}

func (l *Lines) fill() {
	if len(l.raw) == cap(l.raw) {
		l.raw = append(make([]byte, 0, min(2*len(l.raw), MaxLine+1)), l.raw...)
	}
	for len(l.raw) < cap(l.raw) && l.err == nil {
		var n int
		n, l.err = l.source.Read(l.raw[len(l.raw):cap(l.raw)])
		l.raw = l.raw[:len(l.raw)+n]
	}
	whole := bytes.LastIndexAny(l.raw, "\r\n") + 1
	switch {
	case bytes.IndexByte(l.raw, 0) >= 0:
		l.err = ErrBinary
	case whole == 0 && len(l.raw) > MaxLine:
		l.err = ErrLongLine
	case errors.Is(l.err, io.EOF):
		l.decode(len(l.raw))
	case whole > 0:
		l.decode(whole)
	}
}

func (l *Lines) decode(length int) {
	text := string(l.raw[:length])
	l.raw = l.raw[:copy(l.raw, l.raw[length:])]
	if l.afterCR {
		text = strings.TrimPrefix(text, "\n")
	}
	l.afterCR = strings.HasSuffix(text, "\r")
	l.block = clean(text)
}
