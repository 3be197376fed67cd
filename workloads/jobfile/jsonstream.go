package jobfile

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/machmin/machmin/internal/textfile"
)

// A jsonStream reads a large JSON document a value at a time, and knows the line that it is on.
// A document is often all on one line, so the limit on a line holds for each value instead.
type jsonStream struct {
	source  io.Reader
	decoder *json.Decoder
	ahead   []byte // read from source, and not yet counted into lines
	counted int64
	lines   int
}

func newJSONStream(source io.Reader) *jsonStream {
	s := &jsonStream{source: source, lines: 1}
	s.decoder = json.NewDecoder(s)
	return s
}

// Read feeds the decoder.
func (s *jsonStream) Read(p []byte) (int, error) {
	if len(s.ahead) > 2*textfile.MaxLine {
		return 0, errors.New("a value is longer than the limit of 1 MB")
	}
	n, err := s.source.Read(p[:min(len(p), 1<<16)])
	s.ahead = append(s.ahead, p[:n]...)
	return n, err
}

// line is that of the end of the last token or value.
func (s *jsonStream) line() int {
	passed := s.ahead[:s.decoder.InputOffset()-s.counted]
	s.lines += countLineEnds(passed)
	s.ahead, s.counted = s.ahead[len(passed):], s.counted+int64(len(passed))
	return s.lines
}

func countLineEnds(text []byte) int {
	return max(bytes.Count(text, []byte("\n")), bytes.Count(text, []byte("\r")))
}

// decode reads the next value into target, and the line on which it starts into line.
func (s *jsonStream) decode(target any, line *int) error {
	var raw json.RawMessage
	if err := s.decoder.Decode(&raw); err != nil {
		// The decoder stays before the value, so the blanks that lead to it are counted here.
		s.line()
		s.lines += countLineEnds(s.ahead[:len(s.ahead)-len(bytes.TrimLeft(s.ahead, " \t\r\n"))])
		return cutOff(err)
	}
	*line = s.line() - countLineEnds(raw)
	err := json.Unmarshal(raw, target)
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return fmt.Errorf("%s holds a JSON %s where none belongs", quote(string(raw)), wrong.Value)
	}
	return err
}

// object calls member for each key, which must read the value.
func (s *jsonStream) object(member func(key string) error) error {
	return s.enclosed('{', "an object", func() error {
		token, err := s.decoder.Token()
		if err != nil {
			return cutOff(err)
		}
		key, _ := token.(string) // the decoder allows nothing else here
		return member(key)
	})
}

func (s *jsonStream) array(element func() error) error { return s.enclosed('[', "a list", element) }

func (s *jsonStream) enclosed(open json.Delim, what string, each func() error) error {
	token, err := s.decoder.Token()
	if err != nil {
		return cutOff(err)
	}
	if token != open {
		return fmt.Errorf("expected %s", what)
	}
	for s.decoder.More() {
		if err := each(); err != nil {
			return err
		}
	}
	_, err = s.decoder.Token()
	return cutOff(err)
}

// end reads to the end of the input, which also makes a decompressor verify its checksum.
func (s *jsonStream) end() error {
	_, err := s.decoder.Token()
	if errors.Is(err, io.EOF) {
		return nil
	}
	if err == nil {
		err = errors.New("more follows the end of the workload")
	}
	return err
}

func cutOff(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return errors.New("the JSON is cut off")
	}
	return err
}
