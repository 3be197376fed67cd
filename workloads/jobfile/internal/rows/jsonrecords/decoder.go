package jsonrecords

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strconv"

	"github.com/machmin/machmin/workloads/jobfile/internal/rows"
)

// A Decoder is a json.Decoder that knows its line, and has limits on nesting and on the size of a value.
type Decoder struct {
	*json.Decoder
	input       io.LimitedReader // lets the decoder read only so far past the last value
	ahead       bytes.Buffer     // what it has read, from the offset counted on
	counted     int64
	line, depth int
	maxValue    int64
}

// NewDecoder reads text that starts on the given line.
func NewDecoder(r io.Reader, line int, maxValue int64) *Decoder {
	d := &Decoder{input: io.LimitedReader{R: r, N: 2 * maxValue}, line: line, maxValue: maxValue}
	d.Decoder = json.NewDecoder(io.TeeReader(&d.input, &d.ahead))
	d.UseNumber()
	return d
}

// Line is that of the last token.
func (d *Decoder) Line() int {
	passed := d.ahead.Next(int(d.InputOffset() - d.counted))
	d.counted += int64(len(passed))
	d.line += rows.CountLineEnds(passed)
	d.input.N = 2*d.maxValue - int64(d.ahead.Len()) // with room for the blanks before a value
	return d.line
}

// IsFull tells whether the input has ended only because a value is too long.
func (d *Decoder) IsFull() bool { return d.input.N <= 0 }

// Each follows the token that opens an object or a list. It calls read before each value,
// with its place and its key, which in a list is the place.
func (d *Decoder) Each(open json.Delim, read func(key string, place int) error) (err error) {
	if d.depth++; d.depth > maxDepth {
		return pastLimit(fmt.Sprintf("nests more than %d levels deep", maxDepth))
	}
	for place := 0; err == nil && d.More(); place++ {
		var token json.Token
		if d.Line(); open == '{' {
			token, err = d.Token()
		} else {
			token = strconv.Itoa(place)
		}
		if key, _ := token.(string); err == nil {
			err = read(key, place)
		}
	}
	if d.depth--; err == nil {
		_, err = d.Token()
	}
	return err
}

func (d *Decoder) skip() error {
	token, err := d.Token()
	if open, ok := token.(json.Delim); ok {
		return d.Each(open, func(string, int) error { return d.skip() })
	}
	return err
}

// Explain gives an error its line, and words those of the syntax, with a hint for the usual mistakes.
func (d *Decoder) Explain(err error) error {
	isCut := errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF)
	if _, isSyntax := errors.AsType[*json.SyntaxError](err); !isSyntax && !isCut {
		return &rows.LineError{Line: d.Line(), Err: err}
	}
	isTooLong := isCut && d.IsFull()
	line := d.Line()
	rest := bytes.TrimLeft(d.ahead.Bytes(), " \t\r\n") // the decoder stays before a broken value
	line += rows.CountLineEnds(d.ahead.Bytes()[:d.ahead.Len()-len(rest)])
	switch {
	case isTooLong:
		err = fmt.Errorf("a value is longer than the limit of %d MB", d.maxValue>>20)
	case isCut:
		err = errors.New("the JSON is cut off")
	case bytes.HasPrefix(rest, []byte("NaN")), bytes.HasPrefix(rest, []byte("None")):
		err = fmt.Errorf("this is not valid JSON: %w; a missing value is null", err)
	case bytes.IndexAny(rest, "'“„") == 0:
		err = fmt.Errorf("this is not valid JSON: invalid character '%.1s'; JSON takes straight double quotes", rest)
	default:
		err = fmt.Errorf("this is not valid JSON: %w", err)
	}
	return &rows.LineError{Line: line, Err: err}
}
