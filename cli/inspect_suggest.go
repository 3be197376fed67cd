package cli

import (
	"errors"
	"fmt"
	"io"

	"github.com/machmin/machmin/workloads/jobfile"
)

// A suggestion is what inspect says of a file that it cannot read yet.
type suggestion struct {
	Readable bool           `json:"readable"`
	Error    string         `json:"error"`
	Format   string         `json:"format,omitempty"`
	Headers  []string       `json:"headers,omitempty"`
	Command  string         `json:"command,omitempty"`
	Flags    []jobfile.Flag `json:"flags,omitempty"`
	// Remaining is the error that the command still meets, if any.
	Remaining string `json:"remaining_error,omitempty"`
}

// suggest always returns an error, since the file was not read as asked.
func (a *app) suggest(path string, found finding, asJSON bool) error {
	result := suggestion{Error: found.firstErr.Error()}
	if refusal, ok := errors.AsType[*jobfile.Error](found.firstErr); ok {
		result.Format, result.Headers = refusal.Format, refusal.Headers
	}
	if found.changed {
		result.Command, result.Flags = "machmin inspect "+pathWord(path)+flagWords(found.flags), found.flags
		if found.lastErr != nil {
			result.Remaining = found.lastErr.Error()
		}
	}
	switch {
	case asJSON:
		return errors.Join(usage(found.firstErr), printJSON(a.stdout, result))
	case !found.changed:
		return usage(found.firstErr)
	}
	fmt.Fprintf(messagesTo(a.stderr), "%s\n\n", result.Error)
	result.printText(a.stdout, found.file)
	return usagef("%s cannot be read without other flags", inputName(path))
}

// printText takes the file as the suggested command reads it, or nil if that fails too.
func (s suggestion) printText(w io.Writer, file *jobfile.File) {
	if file == nil {
		fmt.Fprintf(w, "This command gets further, and then says what is still needed:\n  %s\n", s.Command)
	} else {
		fmt.Fprintf(w, "This command most likely reads the file:\n  %s\n", s.Command)
	}
	for _, flag := range s.Flags {
		if flag.Check != "" {
			say(w, "%s is a guess. Check %s.", flagWords([]jobfile.Flag{flag})[1:], flag.Check)
		}
	}
	if file != nil && file.Skipped() > 0 {
		fmt.Fprintf(w, "It skips %s.\n", shareOfRows(file.Skipped(), file.Account().Rows))
	}
	if file != nil && file.Trimmed() > 0 {
		fmt.Fprintf(w, "It trims %s.\n", shareOfRows(file.Trimmed(), file.Account().Rows))
	}
}
