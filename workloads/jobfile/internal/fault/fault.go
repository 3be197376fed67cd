// Package fault gathers what is wrong with a file, and the flags that would put it right.
package fault

import (
	"fmt"
	"strconv"

	"github.com/machmin/machmin/internal/prose"
)

// A Flag is an option with a value, as Options.Set takes them.
type Flag struct {
	Key   string `json:"key"`
	Value string `json:"value"`
	// Check is what only the user can know, where Value is a guess at it; else "".
	Check string `json:"check,omitempty"`
}

// An Error says why a file was not read.
type Error struct {
	Message string
	// Suggested are the flags that most likely get past this error, beside those given or in their place.
	// An empty Value means that the flag must go. The next reading may suggest more.
	Suggested []Flag
	Format    string   // what the file was taken for, if reading got that far
	Headers   []string // of its columns, if it has any
	// Question is set if the file cannot tell the suggested reading from others.
	Question *Question
	// Against is the evidence against the likeliest reading, if none fits. Nothing is then suggested.
	Against string
}

// A Question has two to four answers, the likeliest first.
type Question struct {
	Text    string
	Answers []Answer
}

// An Answer has the flags that it leads to, which are as those of Error.Suggested.
type Answer struct {
	Text  string
	Flags []Flag
}

func (e *Error) Error() string { return e.Message }

// Quote shows a user's text in a message, cut short if it is long.
func Quote(text string) string {
	const most = 60
	if short := fmt.Sprintf("%.*s", most, text); len(short) < len(text) {
		return strconv.Quote(short + "…")
	}
	return strconv.Quote(text)
}

// QuoteAll lists the first few texts.
func QuoteAll(texts []string, most int) string { return prose.NameFew(texts, most, Quote) }
