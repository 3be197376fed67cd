package jsonrecords

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/machmin/machmin/workloads/jobfile/internal/rows"
)

// A cursor steps through the tokens of JSON text. It leaves the syntax to encoding/json: see checkSyntax.
// The tokens of json.Decoder would do the same, at several times the cost.
type cursor struct {
	data      []byte
	at, depth int

	line, counted int // the line of the byte at counted
}

func newCursor(data []byte, part span) *cursor {
	return &cursor{data: data[:part.end], at: part.start, line: 1}
}

// peek moves to the next token and returns its first byte, or 0 at the end.
func (c *cursor) peek() byte {
	for ; c.at < len(c.data); c.at++ {
		switch first := c.data[c.at]; first {
		case ' ', '\t', '\r', '\n', ',', ':':
		default:
			return first
		}
	}
	return 0
}

// more reports whether the present object or list has another member.
func (c *cursor) more() bool {
	first := c.peek()
	return first != '}' && first != ']' && first != 0
}

// token passes a bracket, a string with its quotes, a number or a literal, and returns it.
func (c *cursor) token() []byte {
	first := c.peek()
	start, end := c.at, c.at+1
	switch first {
	case '{', '[':
		c.depth++
	case '}', ']':
		c.depth--
	case '"':
		for ; end < len(c.data) && c.data[end] != '"'; end++ {
			if c.data[end] == '\\' {
				end++
			}
		}
		end++
	default:
		for end < len(c.data) && !endsWord(c.data[end]) {
			end++
		}
	}
	c.at = min(end, len(c.data))
	return c.data[start:c.at]
}

func endsWord(b byte) bool {
	return b <= ' ' || b == ',' || b == '}' || b == ']' || b == '{' || b == '['
}

// text passes a token, and returns it without quotes and escapes. The result may be part of the data.
func (c *cursor) text() []byte {
	token := c.token()
	if len(token) < 2 || token[0] != '"' {
		return token
	}
	if bytes.IndexByte(token, '\\') < 0 && utf8.Valid(token) {
		return token[1 : len(token)-1]
	}
	var text string
	_ = json.Unmarshal(token, &text) // only an Outline meets a broken string, and takes it for ""
	return []byte(text)
}

// skip passes a value, and returns the offset at which it first nests too deep, or 0.
func (c *cursor) skip() (tooDeepAt int) {
	outer := c.depth
	for c.token(); c.depth > outer && c.at < len(c.data); c.token() {
		if c.depth > maxDepth && tooDeepAt == 0 {
			tooDeepAt = c.at
		}
	}
	return tooDeepAt
}

func (c *cursor) appendKey(name []byte) ([]byte, error) {
	if name = append(name, c.text()...); len(name) > maxName {
		return nil, pastLimit(fmt.Sprintf("has a key of more than %d bytes", maxName))
	}
	return name, nil
}

func (c *cursor) lineAt(offset int) int {
	passed := c.data[c.counted:max(offset, c.counted)]
	c.line += rows.CountLineEnds(passed)
	c.counted += len(passed)
	return c.line
}

func (c *cursor) errorAt(offset int, err error) error {
	return &rows.LineError{Line: c.lineAt(offset), Err: err}
}

// checkSyntax accepts any number of JSON values in a row, if none nests too deep.
func checkSyntax(data []byte) error {
	for c := newCursor(data, span{0, len(data)}); len(bytes.TrimLeft(data[c.at:], " \t\r\n")) > 0; {
		start := c.at
		tooDeepAt := c.skip()
		if tooDeepAt == 0 && json.Valid(data[start:c.at]) {
			continue
		}
		// A zero byte is valid nowhere in JSON, so an error at it means that the text before it was cut off.
		err := json.Unmarshal(slices.Concat(data[start:], []byte{0}), new(json.RawMessage))
		at := len(data)
		if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
			at = start + int(syntax.Offset) - 1
		}
		switch {
		case tooDeepAt > 0 && at >= tooDeepAt:
			return c.errorAt(tooDeepAt, pastLimit(fmt.Sprintf("nests more than %d levels deep", maxDepth)))
		case at == len(data):
			return c.errorAt(at, rows.ErrCutOff)
		}
		return c.errorAt(at, syntaxError(err, string(data[at:min(at+8, len(data))])))
	}
	return nil
}

// syntaxError adds a hint for the usual mistakes. The rest is the text from the error on.
func syntaxError(err error, rest string) error {
	if first, size := utf8.DecodeRuneInString(rest); size > 1 { // encoding/json would show only its first byte
		err = fmt.Errorf("invalid character %q", first)
	}
	hint := ""
	switch {
	case strings.HasPrefix(rest, "NaN"), strings.HasPrefix(rest, "None"):
		hint = "; a missing value is null"
	case strings.HasPrefix(rest, "'"), strings.HasPrefix(rest, "“"), strings.HasPrefix(rest, "„"):
		hint = "; JSON takes straight double quotes"
	}
	return fmt.Errorf("this is not valid JSON: %w%s", err, hint)
}
