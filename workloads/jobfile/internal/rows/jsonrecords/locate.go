package jsonrecords

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/machmin/machmin/workloads/jobfile/internal/fault"
	"github.com/machmin/machmin/workloads/jobfile/internal/rows"
)

// A search finds the lists of objects in an object, and in the objects inside it.
type search struct {
	*Decoder
	data    []byte
	isValid bool
	keys    []string
	lists   [][2]int64 // from where to where, in bytes
	values  int        // how many members of the outermost object are neither objects nor lists
}

// locate finds the records: all of the file, unless that is one object with a list of them.
func (t *Table) locate(data []byte, key string) (start, end int64, err error) {
	s := search{Decoder: NewDecoder(bytes.NewReader(data), 1, maxBytes), data: data}
	isOneObject := bytes.HasPrefix(bytes.TrimSpace(data), []byte("{"))
	if isOneObject {
		s.isValid = json.Valid(data)
		if err := s.visit(""); err != nil {
			return 0, 0, s.Explain(err)
		}
		isOneObject = len(bytes.TrimSpace(data[s.InputOffset():])) == 0
	}
	at := slices.Index(s.keys, key)
	switch {
	case key != "" && (!isOneObject || s.keys == nil):
		err = &fault.Error{
			Message:   "--sheet chooses among lists of records under keys, and this JSON has none",
			Suggested: []fault.Flag{{Key: "sheet"}},
		}
	case !isOneObject, s.keys == nil && s.values > 0:
	case s.keys == nil:
		err = errors.New("this JSON holds no list of records, such as " + example + `; pandas writes one with orient="records"`)
	case key != "" && at < 0:
		err = rows.ChooseTable(fmt.Sprintf("no list of records has the key %s; the keys are", fault.Quote(key)), s.keys)
	case key == "" && len(s.keys) > 1:
		err = rows.ChooseTable("several keys hold lists of records:", s.keys)
	default:
		at = max(at, 0)
		t.Key = s.keys[at]
		return s.lists[at][0], s.lists[at][1], nil
	}
	return 0, int64(len(data)), err
}

func (s *search) visit(name string) error {
	token, err := s.Token()
	switch start := s.InputOffset(); {
	case len(name) > maxName:
		return pastLimit(fmt.Sprintf("has a key of more than %d bytes", maxName))
	case len(s.keys) > maxColumns:
		return pastLimit(fmt.Sprintf("has more than %d lists of records", maxColumns))
	case token == json.Delim('{'):
		return s.Each('{', func(key string, _ int) error { return s.visit(join(name, key)) })
	case token == json.Delim('['):
		holdsObjects := bytes.HasPrefix(bytes.TrimSpace(s.data[start:]), []byte("{"))
		err = s.Each('[', func(string, int) error {
			if holdsObjects && s.isValid { // quicker than tokens, which are needed only to place an error
				return s.Decode(new(json.RawMessage))
			}
			return s.skip()
		})
		if holdsObjects {
			s.keys, s.lists = append(s.keys, name), append(s.lists, [2]int64{start - 1, s.InputOffset()})
		}
	case s.depth == 1:
		s.values++
	}
	return err
}

func join(outer, inner string) string {
	if outer == "" {
		return inner
	}
	return outer + "." + inner
}
