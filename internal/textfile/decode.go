// Package textfile reads text as people save it: UTF-8, UTF-16 or UTF-32, with
// or without a byte-order mark, or Windows-1252; and lines that end in LF, CRLF or CR.
package textfile

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// ErrBinary is the error for bytes that are not text in any encoding that this package knows.
var ErrBinary = errors.New("this is not a text file: it holds zero bytes")

const byteOrderMark = "\ufeff"

// Decode returns the text as UTF-8, with LF line ends and no byte-order mark.
func Decode(data []byte) (string, error) {
	narrow, err := io.ReadAll(Narrow(bytes.NewReader(data)))
	if err != nil {
		return "", err
	}
	if bytes.IndexByte(narrow, 0) >= 0 {
		return "", ErrBinary
	}
	return clean(string(narrow)), nil
}

// Narrow converts UTF-16 and UTF-32 to UTF-8, passes other bytes through, and drops a leading byte-order mark.
func Narrow(r io.Reader) *bufio.Reader {
	buffered := bufio.NewReader(&stickyReader{source: r})
	start, _ := buffered.Peek(64) // an error comes again with the next read
	if wide := wideEncoding(start); wide != nil {
		buffered = bufio.NewReader(wide.NewDecoder().Reader(buffered))
		start, _ = buffered.Peek(len(byteOrderMark))
	}
	if bytes.HasPrefix(start, []byte(byteOrderMark)) {
		_, _ = buffered.Discard(len(byteOrderMark)) // these bytes are in the buffer
	}
	return buffered
}

// A stickyReader repeats its first error, which bufio.Reader.Peek would otherwise use up.
type stickyReader struct {
	source io.Reader
	err    error
}

func (s *stickyReader) Read(p []byte) (n int, err error) {
	if s.err == nil {
		n, s.err = s.source.Read(p)
	}
	return n, s.err
}

func wideEncoding(start []byte) encoding.Encoding {
	switch {
	case bytes.HasPrefix(start, []byte("\xff\xfe\x00\x00")):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case bytes.HasPrefix(start, []byte("\x00\x00\xfe\xff")):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case bytes.HasPrefix(start, []byte("\xff\xfe")), looksUTF16(start, 1):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case bytes.HasPrefix(start, []byte("\xfe\xff")), looksUTF16(start, 0):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// looksUTF16 tells whether most pairs of bytes are a Latin letter with its zero byte at the given place.
func looksUTF16(start []byte, zeroAt int) bool {
	latin := 0
	for i := 0; i+1 < len(start); i += 2 {
		if start[i+zeroAt] == 0 && start[i+1-zeroAt] != 0 {
			latin++
		}
	}
	return 4*latin > len(start)
}

// clean takes whole lines. Marks after the first come from files that were joined, and Ctrl-Z ends a DOS file.
func clean(text string) string {
	if strings.IndexByte(text, '\r') >= 0 {
		text = strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n")
	}
	text = strings.TrimSuffix(strings.ReplaceAll(text, byteOrderMark, ""), "\x1a")
	if utf8.ValidString(text) {
		return text
	}
	return fromWindows1252(text)
}

// fromWindows1252 decides line by line, so that the result does not depend on how the input was cut into blocks.
func fromWindows1252(text string) string {
	var decoded strings.Builder
	for line := range strings.Lines(text) {
		if utf8.ValidString(line) {
			decoded.WriteString(line)
			continue
		}
		for i := range len(line) {
			decoded.WriteRune(charmap.Windows1252.DecodeByte(line[i]))
		}
	}
	return decoded.String()
}
