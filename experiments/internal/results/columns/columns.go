// Package columns binds the fields of a row to the columns of a CSV file, so
// that one list serves both writing and reading.
package columns

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math/big"
	"os"
	"slices"
	"strconv"

	"github.com/machmin/machmin/internal/atomicfile"
	"github.com/machmin/machmin/internal/cell"
	"github.com/machmin/machmin/internal/prose"
)

// A Column turns one field of R into text and back. An absent value is "".
type Column[R any] struct {
	Name   string
	Format func(row *R) string
	Parse  func(row *R, text string) error

	signed bool // a leading minus belongs to a number, and needs no escape
}

// Text binds a string.
func Text[R any, T ~string](name string, field func(*R) *T) Column[R] {
	return bind(name, field, func(v T) string { return string(v) }, func(text string) (T, error) { return T(text), nil })
}

// OptionalText binds a string that may be absent.
func OptionalText[R any, T ~string](name string, field func(*R) **T) Column[R] {
	return optional(name, field, func(v T) string { return string(v) }, func(text string) (T, error) { return T(text), nil })
}

// Int binds a whole number.
func Int[R any](name string, field func(*R) *int) Column[R] {
	return bind(name, field, strconv.Itoa, strconv.Atoi)
}

// IntOrEmpty binds a whole number that is absent when it is 0.
func IntOrEmpty[R any](name string, field func(*R) *int) Column[R] {
	return bind(name, field, func(n int) string { return prose.If(n != 0, strconv.Itoa(n)) }, strconv.Atoi)
}

// Bool binds true or false.
func Bool[R any](name string, field func(*R) *bool) Column[R] {
	return bind(name, field, strconv.FormatBool, strconv.ParseBool)
}

// OptionalInt binds a whole number that may be absent.
func OptionalInt[R any](name string, field func(*R) **int) Column[R] {
	return optional(name, field, strconv.Itoa, strconv.Atoi)
}

// OptionalUint binds an unsigned number that may be absent.
func OptionalUint[R any](name string, field func(*R) **uint64) Column[R] {
	return optional(name, field,
		func(n uint64) string { return strconv.FormatUint(n, 10) },
		func(text string) (uint64, error) { return strconv.ParseUint(text, 10, 64) })
}

// OptionalFloat binds a number that may be absent, with the digits that read back to the same value.
func OptionalFloat[R any](name string, field func(*R) **float64) Column[R] {
	column := optional(name, field,
		func(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) },
		func(text string) (float64, error) { return strconv.ParseFloat(text, 64) })
	column.signed = true
	return column
}

// FloatBy is OptionalFloat for a number that is no field of the row.
func FloatBy[R any](name string, get func(*R) *float64, set func(*R, *float64)) Column[R] {
	column := OptionalFloat(name, func(row *R) **float64 { return new(get(row)) })
	column.Parse = func(row *R, text string) error {
		value, err := strconv.ParseFloat(text, 64)
		set(row, &value)
		return err
	}
	return column
}

// OptionalBig binds a whole number of any size that may be absent.
func OptionalBig[R any](name string, field func(*R) **big.Int) Column[R] {
	return optional(name, field,
		func(n big.Int) string { return n.String() },
		func(text string) (n big.Int, err error) {
			err = n.UnmarshalText([]byte(text))
			return n, err
		})
}

// Keyed binds a column to each of these entries of a map.
func Keyed[R any](names []string, field func(*R) *map[string]string) List[R] {
	list := make(List[R], len(names))
	for i, name := range names {
		list[i] = Column[R]{Name: name, Format: func(row *R) string { return (*field(row))[name] }, Parse: func(row *R, text string) error {
			entries := field(row)
			if *entries == nil {
				*entries = map[string]string{}
			}
			(*entries)[name] = text
			return nil
		}}
	}
	return list
}

func bind[R, T any](name string, field func(*R) *T, format func(T) string, parse func(string) (T, error)) Column[R] {
	return Column[R]{Name: name, Format: func(row *R) string { return format(*field(row)) }, Parse: func(row *R, text string) (err error) {
		*field(row), err = parse(text)
		return err
	}}
}

func optional[R, T any](name string, field func(*R) **T, format func(T) string, parse func(string) (T, error)) Column[R] {
	return bind(name, field,
		func(value *T) string {
			if value == nil {
				return ""
			}
			return format(*value)
		},
		func(text string) (*T, error) {
			value, err := parse(text)
			return &value, err
		})
}

// A List is the columns of a file, in order.
type List[R any] []Column[R]

// Names is the header.
func (l List[R]) Names() []string {
	names := make([]string, len(l))
	for i, column := range l {
		names[i] = column.Name
	}
	return names
}

// Arrange returns the columns of a file with this header. One that l lacks is
// ignored, so a file with more or fewer columns than today's still opens.
func (l List[R]) Arrange(header []string) List[R] {
	arranged := make(List[R], len(header))
	for i, name := range header {
		arranged[i] = Column[R]{Name: name, Format: func(*R) string { return "" }, Parse: func(*R, string) error { return nil }}
		for _, column := range l {
			if column.Name == name {
				arranged[i] = column
			}
		}
	}
	return arranged
}

// Format gives a row's fields.
func (l List[R]) Format(row *R) []string {
	fields := make([]string, len(l))
	for i, column := range l {
		fields[i] = column.Format(row)
	}
	return fields
}

// Parse reads what Format gives.
func (l List[R]) Parse(fields []string) (*R, error) {
	if len(fields) != len(l) {
		return nil, fmt.Errorf("%d fields; expected %d", len(fields), len(l))
	}
	row := new(R)
	for i, text := range fields {
		if text != "" && l[i].Parse(row, text) != nil {
			return nil, fmt.Errorf("column %s cannot hold %q", l[i].Name, text)
		}
	}
	return row, nil
}

// WriteFile writes, whole or not at all, the header and each row that fill puts.
func (l List[R]) WriteFile(path string, fill func(put func(*R) error) error) error {
	return atomicfile.Write(path, func(w io.Writer) error {
		out := csv.NewWriter(w)
		err := out.Write(l.Names())
		if err == nil {
			err = fill(func(row *R) error { return out.Write(l.escape(l.Format(row))) })
		}
		if err != nil {
			return err
		}
		out.Flush()
		return out.Error()
	})
}

// ReadFile visits the rows of a file that must have the required columns.
func (l List[R]) ReadFile(path string, required []string, visit func(*R) error) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }() // only read
	in := csv.NewReader(file)
	header, err := in.Read()
	if err != nil {
		return fmt.Errorf("%s: no header: %w", path, err)
	}
	if err := hasAll(header, required); err != nil {
		return fmt.Errorf("%s:1: %w", path, err)
	}
	present := l.Arrange(header)
	for {
		fields, err := in.Read()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
		row, err := present.Parse(unescape(fields))
		if err != nil {
			line, _ := in.FieldPos(0)
			return fmt.Errorf("%s:%d: %w", path, line, err)
		}
		if err := visit(row); err != nil {
			return err
		}
	}
}

func hasAll(header, required []string) error {
	for _, name := range required {
		if !slices.Contains(header, name) {
			return fmt.Errorf("there is no column %s", name)
		}
	}
	return nil
}

func (l List[R]) escape(fields []string) []string {
	for i, text := range fields {
		if !l[i].signed {
			fields[i] = cell.Escape(text)
		}
	}
	return fields
}

func unescape(fields []string) []string {
	for i, text := range fields {
		fields[i] = cell.Unescape(text)
	}
	return fields
}
