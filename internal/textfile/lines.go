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
	drained bool   // no lines are left but those in block
	number  int
	err     error
}

// NewLines reads from what Narrow returned.
func NewLines(narrow io.Reader) *Lines {
	return &Lines{source: narrow, raw: make([]byte, 0, blockSize)}
}

// LinesOf gives the lines of text that is already decoded.
func LinesOf(text string) *Lines { return &Lines{block: text, drained: true} }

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
	for l.block == "" && !l.drained {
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

// Offer lets take have whole lines before they are decoded, which saves a copy where they are plain ASCII. It is called
// with the bytes that come next and the number of their first line, for as long as it takes some; only between
// blocks, so after a line that it leaves, the rest of that block is for Next. It may take lines that end in LF.
func (l *Lines) Offer(take func(raw []byte, firstLine int) (length, lines int)) {
	for l.block == "" && !l.afterCR && !l.drained {
		l.read()
		length, lines := take(l.raw, l.number+1)
		if lines == 0 {
			return
		}
		l.number += lines
		l.raw = l.raw[:copy(l.raw, l.raw[length:])]
	}
}

// read fills the buffer, unless the source has ended.
func (l *Lines) read() {
	for len(l.raw) < cap(l.raw) && l.err == nil {
		var n int
		n, l.err = l.source.Read(l.raw[len(l.raw):cap(l.raw)])
		l.raw = l.raw[:len(l.raw)+n]
	}
}

func (l *Lines) fill() {
	l.read()
	l.drained = l.err != nil
	whole := bytes.LastIndexAny(l.raw, "\r\n") + 1
	switch {
	case bytes.IndexByte(l.raw, 0) >= 0:
		l.err, l.drained = ErrBinary, true
	case whole == 0 && len(l.raw) > MaxLine:
		l.err, l.drained = ErrLongLine, true
	case errors.Is(l.err, io.EOF):
		l.decode(len(l.raw))
	case whole > 0:
		l.decode(whole)
	default:
		l.raw = append(make([]byte, 0, min(2*len(l.raw), MaxLine+1)), l.raw...)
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
