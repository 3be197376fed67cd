// Package prose puts together the counts, lists, sentences and plain tables of messages and answers.
package prose

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
)

// Count gives "1 job" or "3 jobs". The noun must form its plural with an s.
func Count(n int, noun string) string {
	return strconv.Itoa(n) + " " + noun + If(n != 1, "s")
}

// Map converts each item of a list, most often to its text. It gives nil for none.
func Map[From, To any](items []From, convert func(From) To) (converted []To) {
	for _, item := range items {
		converted = append(converted, convert(item))
	}
	return converted
}

// Strings converts names of a type of their own.
func Strings[Name ~string](names []Name) []string {
	return Map(names, func(name Name) string { return string(name) })
}

// Either picks one of two texts.
func Either(condition bool, yes, no string) string {
	if condition {
		return yes
	}
	return no
}

// If gives the text if it applies, and else "".
func If(applies bool, text string) string { return Either(applies, text, "") }

// List gives "a, b and c", with a conjunction such as "and".
func List(parts []string, conjunction string) string {
	if last := len(parts) - 1; last > 0 {
		return strings.Join(parts[:last], ", ") + " " + conjunction + " " + parts[last]
	}
	return strings.Join(parts, "")
}

// Few cuts a list short, and ends it with the number left out.
func Few(words []string, most int) []string {
	if len(words) <= most {
		return words
	}
	return append(slices.Clone(words[:most]), fmt.Sprintf("and %d more", len(words)-most))
}

// NameFew gives "a, b, c", or "a, b and 5 more". It names only the items that it shows.
func NameFew[T any](items []T, most int, name func(T) string) string {
	shown := strings.Join(Map(items[:min(len(items), most)], name), ", ")
	return shown + If(len(items) > most, fmt.Sprintf(" and %d more", len(items)-most))
}

// Notes collects sentences.
type Notes []string

// Add adds a sentence.
func (n *Notes) Add(format string, args ...any) { *n = append(*n, fmt.Sprintf(format, args...)) }

// AddIf adds a sentence if it applies.
func (n *Notes) AddIf(applies bool, format string, args ...any) {
	if applies {
		n.Add(format, args...)
	}
}

// NewTable aligns cells that end in tabs, two spaces apart. The caller must flush it.
func NewTable(w io.Writer) *tabwriter.Writer { return tabwriter.NewWriter(w, 0, 0, 2, ' ', 0) }
