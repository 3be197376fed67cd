package cli

import (
	"encoding/json"
	"io"
)

// An answer is a command's result. It embeds inputFacts, and its fields are the keys of its JSON.
type answer interface {
	printHeading(w io.Writer)
	// printText writes what follows the heading. It calls printCaveats where those belong.
	printText(w io.Writer)
}

func (a *app) print(result answer, asJSON bool) error {
	if asJSON {
		return printJSON(a.stdout, result)
	}
	result.printHeading(a.stdout)
	result.printText(a.stdout)
	return nil // Run reports text that could not be written
}

func printJSON[T any](w io.Writer, value T) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}
