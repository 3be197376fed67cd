package document

import (
	"fmt"
	"strings"
)

// maxDepth limits both the brackets around a value and the parts of a key.
// The TOML library stores each level's whole path, so its memory grows with the square of the depth.
const maxDepth = 16

// skeleton gives text with its comments blanked and its strings filled with underscores, so that
// every bracket, dot and line end that is left is syntax. Each byte keeps its offset.
func skeleton(text string) string {
	var out strings.Builder
	for i := 0; i < len(text); i = out.Len() {
		switch rest := text[i:]; rest[0] {
		case '#':
			comment, _, _ := strings.Cut(rest, "\n")
			out.WriteString(strings.Repeat(" ", len(comment)))
		case '"', '\'':
			out.WriteString(strings.Repeat("_", stringLength(rest)))
		default:
			out.WriteByte(rest[0])
		}
	}
	return out.String()
}

// stringLength measures the string at the start of text, with its quotes.
func stringLength(text string) int {
	quote := text[:1]
	if triple := strings.Repeat(quote, 3); strings.HasPrefix(text, triple) {
		quote = triple
	}
	for i := len(quote); i < len(text); i++ {
		switch {
		case text[i] == '\\' && quote[0] == '"':
			i++
		case len(quote) == 1 && text[i] == quote[0]:
			return i + 1
		case strings.HasPrefix(text[i:], quote): // its content may end in quotes too
			return len(text) - len(strings.TrimLeft(text[i:], quote))
		}
	}
	return len(text)
}

// checkDepth refuses a text that is nested deeper than maxDepth.
func checkDepth(name, text, skeleton string) error {
	brackets, dots := 0, 0
	for i, c := range skeleton {
		switch c {
		case '.':
			dots++
		case '[', '{':
			brackets++
		case ']', '}':
			brackets--
		case '=', ',', '\n':
			dots = 0
		}
		if brackets > maxDepth || dots >= maxDepth {
			line := 1 + strings.Count(text[:i], "\n")
			return fmt.Errorf("%s:%d: this is past the limit of %d levels of keys or brackets", name, line, maxDepth)
		}
	}
	return nil
}
