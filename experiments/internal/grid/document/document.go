// Package document reads TOML into tables that remember the line of each key,
// and collects faults, so that a user sees all of them at once.
package document

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/BurntSushi/toml"

	"github.com/machmin/machmin/internal/suggest"
)

// A Document is one file and the faults found in it so far.
type Document struct {
	name     string
	skeleton string
	lines    map[place]int
	faults   []fault
}

// mostFaults keeps the refusal of a file that is no experiment short and quick.
const mostFaults = 100

type fault struct {
	line int
	text string
}

// A Table is the top of a document, or a table in it.
type Table struct {
	document *Document
	place    place
	line     int
	// Label names the table in messages, such as "policy 2"; it is "" for the top.
	Label  string
	values map[string]any
}

// Parse returns the document and its top table. Its error is one of syntax, after which nothing can be checked.
func Parse(name, text string) (*Document, *Table, error) {
	values, syntax := map[string]any{}, skeleton(text)
	if err := checkDepth(name, text, syntax); err != nil {
		return nil, nil, err
	}
	if _, err := toml.Decode(text, &values); err != nil {
		if fault, ok := errors.AsType[toml.ParseError](err); ok {
			return nil, nil, fmt.Errorf("%s:%d: %s%s", name, fault.Position.Line, fault.Message, syntaxHint(text, fault.Position.Line))
		}
		return nil, nil, fmt.Errorf("%s: %w", name, err)
	}
	d := &Document{name: name, skeleton: syntax, lines: locate(text, syntax)}
	return d, d.newTable(place{}, 0, "", values), nil
}

// newTable also reports keys that differ only in case, and keeps the one in lower case.
func (d *Document) newTable(at place, line int, label string, values map[string]any) *Table {
	t := &Table{document: d, place: at, line: line, Label: label, values: values}
	seen := map[string]string{}
	for _, key := range t.Keys() {
		folded := strings.ToLower(key)
		if twin, found := seen[folded]; found {
			t.Faultf(key, "the keys %q and %q differ only in case; keep one, spelt %q", twin, key, folded)
			if key != folded {
				delete(values, key)
				continue
			}
			delete(values, twin)
		}
		seen[folded] = key
	}
	return t
}

// Err lists the faults by line, or is nil.
func (d *Document) Err() error {
	slices.SortStableFunc(d.faults, func(a, b fault) int { return cmp.Compare(a.line, b.line) })
	var faults []error
	for _, f := range d.faults {
		where := d.name
		if f.line > 0 {
			where = fmt.Sprintf("%s:%d", d.name, f.line)
		}
		faults = append(faults, fmt.Errorf("%s: %s", where, f.text))
	}
	if len(d.faults) == mostFaults {
		faults = append(faults, fmt.Errorf("%s: there may be more faults than these %d", d.name, mostFaults))
	}
	return errors.Join(faults...)
}

// Faultf records a fault at a key, or at the table if it has no such key. A
// repeat is dropped, and so is all beyond a few faults a line: one wrong range can make thousands.
func (t *Table) Faultf(key, format string, args ...any) {
	const mostPerLine = 8
	if len(t.document.faults) == mostFaults {
		return
	}
	f := fault{t.lineOf(key), fmt.Sprintf(format, args...)}
	if t.Label != "" {
		f.text = t.Label + ": " + f.text
	}
	onLine := 0
	for _, known := range t.document.faults {
		if known == f {
			return
		}
		if known.line == f.line && strings.HasPrefix(known.text, t.Label) {
			onLine++
		}
	}
	if onLine < mostPerLine {
		t.document.faults = append(t.document.faults, f)
	}
}

func (t *Table) lineOf(key string) int {
	at := t.place
	at.key = key
	return cmp.Or(t.document.lines[at], t.line)
}

// Keys lists the keys in the order of the file; those of one line, by name.
func (t *Table) Keys() []string {
	return slices.SortedFunc(maps.Keys(t.values), func(a, b string) int {
		return cmp.Or(cmp.Compare(t.lineOf(a), t.lineOf(b)), cmp.Compare(a, b))
	})
}

// Has reports whether the key is given.
func (t *Table) Has(key string) bool {
	_, ok := t.values[key]
	return ok
}

// Allow records a fault for every key but these.
func (t *Table) Allow(keys ...string) {
	for _, key := range t.Keys() {
		if !slices.Contains(keys, key) {
			t.Faultf(key, "%v", suggest.Unknown("key", key, keys))
		}
	}
}

// Table returns the table [key], or nil.
func (t *Table) Table(key string) *Table {
	values, ok := t.values[key].(map[string]any)
	if !ok {
		t.mismatch(key, "one table, headed ["+key+"]")
		return nil
	}
	return t.document.newTable(place{table: key}, t.lineOf(key), key, values)
}

// Tables returns the tables [[key]].
func (t *Table) Tables(key string) []*Table {
	var all []map[string]any
	switch value := t.values[key].(type) {
	case []map[string]any:
		all = value
	case []any:
		for _, element := range value {
			values, ok := element.(map[string]any)
			if !ok {
				t.mismatch(key, "tables, each headed [["+key+"]]")
				return nil
			}
			all = append(all, values)
		}
	default:
		t.mismatch(key, "tables, each headed [["+key+"]]")
	}
	tables := make([]*Table, len(all))
	for i, values := range all {
		at := place{table: key, index: i}
		tables[i] = t.document.newTable(at, cmp.Or(t.document.lines[at], t.lineOf(key)), fmt.Sprintf("%s %d", key, i+1), values)
	}
	return tables
}

// mismatch records that a key, if it is given, holds the wrong thing.
func (t *Table) mismatch(key, expected string) {
	if t.Has(key) {
		t.Faultf(key, "%s is %s; expected %s", key, describe(t.values[key]), expected)
	}
}
