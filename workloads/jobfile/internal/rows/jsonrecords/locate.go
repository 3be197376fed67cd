package jsonrecords

import (
	"errors"
	"fmt"
	"slices"

	"github.com/machmin/machmin/workloads/jobfile/internal/fault"
	"github.com/machmin/machmin/workloads/jobfile/internal/rows"
)

// A span is a part of the file, in bytes.
type span struct{ start, end int }

// A search finds the lists of objects in an object, and in the objects inside it.
type search struct {
	*cursor
	keys   []string
	lists  []span
	values int // how many members of the outermost object are neither objects nor lists
}

// locate finds the records: all of the file, unless that is one object with a list of them.
func (t *Table) locate(data []byte, key string) error {
	t.list = span{0, len(data)}
	s := search{cursor: newCursor(data, t.list)}
	isOneObject := s.peek() == '{'
	if isOneObject {
		if err := s.searchObject(nil); err != nil {
			return s.errorAt(s.at, err)
		}
		isOneObject = s.peek() == 0
	}
	at := slices.Index(s.keys, key)
	switch {
	case key != "" && (!isOneObject || s.keys == nil):
		return &fault.Error{
			Message:   "--sheet chooses among lists of records under keys, and this JSON has none",
			Suggested: []fault.Flag{{Key: "sheet"}},
		}
	case !isOneObject, s.keys == nil && s.values > 0:
		return nil
	case s.keys == nil:
		return errors.New("this JSON holds no list of records, such as " + example + `; pandas writes one with orient="records"`)
	case key != "" && at < 0:
		return rows.ChooseTable(fmt.Sprintf("no list of records has the key %s; the keys are", fault.Quote(key)), s.keys)
	case key == "" && len(s.keys) > 1:
		return rows.ChooseTable("several keys hold lists of records:", s.keys)
	}
	t.Key, t.list = s.keys[max(at, 0)], s.lists[max(at, 0)]
	return nil
}

func (s *search) searchObject(prefix []byte) error {
	for s.token(); s.more(); {
		name, err := s.appendKey(prefix)
		if err == nil {
			err = s.searchValue(name)
		}
		if err != nil {
			return err
		}
	}
	s.token()
	return nil
}

func (s *search) searchValue(name []byte) error {
	first := s.peek()
	if first == '{' {
		return s.searchObject(append(name, '.'))
	}
	start := s.at
	s.skip()
	switch {
	case first != '[' && s.depth == 1:
		s.values++
	case first == '[' && newCursor(s.data, span{start + 1, s.at}).peek() == '{':
		if len(s.keys) == maxColumns {
			return pastLimit(fmt.Sprintf("has more than %d lists of records", maxColumns))
		}
		s.keys, s.lists = append(s.keys, string(name)), append(s.lists, span{start, s.at})
	}
	return nil
}
