package textfile

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func readLines(r io.Reader) ([]string, error) {
	var all []string
	lines := NewLines(Narrow(r))
	for line, ok := lines.Next(); ok; line, ok = lines.Next() {
		all = append(all, line)
	}
	return all, lines.Err()
}

func TestEveryEncodingAndLineEnd(t *testing.T) {
	// Three bytes a line put a CR at the end of some block.
	text := "name;Größe €\n\n" + strings.Repeat("a\n", blockSize) + "café\n"
	for name, saved := range map[string]encoding.Encoding{
		"UTF-8": unicode.UTF8, "UTF-8 marked": unicode.UTF8BOM, "Windows-1252": charmap.Windows1252,
		"UTF-16LE marked": unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16BE marked": unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		"UTF-16LE":        unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		"UTF-16BE":        unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		"UTF-32LE marked": utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
		"UTF-32BE marked": utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
	} {
		for _, end := range []string{"\n", "\r\n", "\r"} {
			data, err := saved.NewEncoder().Bytes([]byte(strings.ReplaceAll(text, "\n", end)))
			if err != nil {
				t.Fatal(err)
			}
			if got, err := Decode(data); got != text || err != nil {
				t.Errorf("%s, %q: Decode gives %.20q, %v", name, end, got, err)
			}
			if got, err := readLines(iotest.HalfReader(bytes.NewReader(data))); strings.Join(got, "\n")+"\n" != text || err != nil {
				t.Errorf("%s, %q: %d lines, %v", name, end, len(got), err)
			}
		}
	}
}

func TestCRLFAcrossBlocks(t *testing.T) {
	first := strings.Repeat("a", blockSize-1)
	if got, err := readLines(strings.NewReader(first + "\r\nb")); !slices.Equal(got, []string{first, "b"}) || err != nil {
		t.Errorf("%d lines, %v; want 2", len(got), err)
	}
}

func TestOfferedLinesAreCountedAndTheRestFollow(t *testing.T) {
	lines := NewLines(strings.NewReader(strings.Repeat("ab\n", blockSize) + "caf\xe9"))
	lines.Offer(func(raw []byte, _ int) (length, count int) {
		return bytes.LastIndexByte(raw, '\n') + 1, bytes.Count(raw, []byte("\n"))
	})
	if line, _ := lines.Next(); line != "café" || lines.Number() != blockSize+1 {
		t.Errorf("line %d is %q", lines.Number(), line)
	}
}

func TestLineLimit(t *testing.T) {
	longest := strings.Repeat("a", MaxLine)
	if got, err := readLines(strings.NewReader("b\n" + longest + "\nc")); len(got) != 3 || err != nil {
		t.Errorf("at the limit: %d lines, %v", len(got), err)
	}
	if got, err := readLines(strings.NewReader("b\n" + longest + "a\nc")); len(got) != 1 || !errors.Is(err, ErrLongLine) {
		t.Errorf("past the limit: %d lines, %v", len(got), err)
	}
}

func TestAReadErrorGivesNoPartOfALine(t *testing.T) {
	broken := errors.New("broken")
	got, err := readLines(io.MultiReader(strings.NewReader("whole\npar"), iotest.ErrReader(broken)))
	if !slices.Equal(got, []string{"whole"}) || !errors.Is(err, broken) {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestBinaryIsRefused(t *testing.T) {
	data := []byte("\x7fELF\x02\x01\x01\x00\x00\x00\x00\x00\x00\x00\x00\x00")
	_, wholeErr := Decode(data)
	_, linesErr := readLines(bytes.NewReader(data))
	if !errors.Is(wholeErr, ErrBinary) || !errors.Is(linesErr, ErrBinary) {
		t.Errorf("got %v and %v", wholeErr, linesErr)
	}
}
