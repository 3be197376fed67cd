// Package cell keeps users' text from running as a formula when a spreadsheet opens our CSV.
package cell

import "strings"

// Escape puts an apostrophe before text that a spreadsheet would take for a formula.
// Text that already looks escaped gets one more, so that Unescape always undoes it.
func Escape(text string) string {
	if isFormula(text) {
		return "'" + text
	}
	return text
}

// Unescape undoes Escape, and leaves other text as it is.
func Unescape(text string) string {
	if strings.HasPrefix(text, "'") && isFormula(text) {
		return text[1:]
	}
	return text
}

func isFormula(text string) bool {
	text = strings.TrimLeft(text, "' ")
	return text != "" && strings.IndexByte("=+-@\t\r\n", text[0]) >= 0
}
