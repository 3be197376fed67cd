// Package suggest finds the valid name nearest to a mistyped one.
package suggest

import (
	"fmt"
	"strings"
)

// Nearest returns the name with the least edit distance to given, ignoring
// case; the first of equals, and "" when there are no names.
func Nearest(given string, names []string) string {
	nearest, least := "", 0
	for _, name := range names {
		if d := distance([]rune(strings.ToLower(given)), []rune(strings.ToLower(name))); nearest == "" || d < least {
			nearest, least = name, d
		}
	}
	return nearest
}

// Unknown is the error for a name that is not among names. What says what was named, such as "policy".
func Unknown(what, given string, names []string) error {
	if len(names) == 0 {
		return fmt.Errorf("unknown %s %q; there are none", what, given)
	}
	return fmt.Errorf("unknown %s %q; did you mean %q? Expected one of: %s",
		what, given, Nearest(given, names), strings.Join(names, ", "))
}

// distance counts insertions, deletions, changes and swaps of neighbours.
func distance(a, b []rune) int {
	older, previous, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := 1; i <= len(a); i++ {
		older, previous, row = previous, row, older
		row[0] = i
		for j := 1; j <= len(b); j++ {
			change := previous[j-1]
			if a[i-1] != b[j-1] {
				change++
			}
			row[j] = min(change, previous[j]+1, row[j-1]+1)
			if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				row[j] = min(row[j], older[j-2]+1)
			}
		}
	}
	return row[len(b)]
}
