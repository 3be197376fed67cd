package document

import (
	"strings"

	"github.com/BurntSushi/toml"
)

// A place is a key of the index-th table of that name. Without a table it is at
// the top, and without a key it is the table's header.
type place struct {
	table string
	index int
	key   string
}

// locate finds the line of each key of a valid document. The TOML library
// keeps none for arrays of tables, so this lets it parse one statement at a time.
func locate(text, skeleton string) map[place]int {
	l := locator{lines: map[place]int{}, headers: map[string]int{}}
	start, first, line, depth := 0, 1, 1, 0
	var inline []int // the lines on which the tables of a statement such as policy = [{…}, {…}] start
	for i, c := range []byte(text + "\n") {
		if c == '\n' {
			line++
		}
		if i < len(skeleton) {
			c = skeleton[i]
		}
		if c == '{' && depth <= 1 {
			inline = append(inline, line)
		}
		switch {
		case c == '[' || c == '{':
			depth++
		case c == ']' || c == '}':
			depth--
		case c == '\n' && depth == 0:
			l.statement(text[start:min(i+1, len(text))], first, inline)
			start, first, inline = i+1, line, nil
		}
	}
	return l.lines
}

type locator struct {
	lines   map[place]int
	headers map[string]int // how many of each name have been seen
	current place
	nested  bool // below a header such as [policy.alpha]
}

func (l *locator) note(key toml.Key, isHeader bool, line int) {
	switch {
	case isHeader && len(key) == 1:
		l.current, l.nested = place{table: key[0], index: l.headers[key[0]]}, false
		l.headers[key[0]]++
		l.first(l.current, line)
		l.first(place{key: key[0]}, line)
	case isHeader:
		l.nested = true
		l.first(place{key[0], max(l.headers[key[0]]-1, 0), key[1]}, line)
		l.first(place{key: key[0]}, line)
	case !l.nested:
		l.first(place{l.current.table, l.current.index, key[0]}, line)
	}
}

func (l *locator) statement(text string, line int, inline []int) {
	meta, err := toml.Decode(text, &map[string]any{})
	if err != nil || len(meta.Keys()) == 0 {
		return
	}
	key := meta.Keys()[0]
	l.note(key, strings.HasPrefix(strings.TrimSpace(text), "["), line)
	if l.current.table == "" && !l.nested {
		for index, line := range inline {
			l.first(place{table: key[0], index: index}, line)
		}
	}
}

func (l *locator) first(at place, line int) {
	if l.lines[at] == 0 {
		l.lines[at] = line
	}
}
