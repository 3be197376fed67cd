package cli

import (
	"errors"
	"fmt"
	"io"
	"slices"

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
	Question *openQuestion  `json:"question,omitempty"`
	// Remaining is the error that the command still meets, if any.
	Remaining string `json:"remaining_error,omitempty"`
	// Against is the evidence against the likeliest reading, if none fits.
	Against string `json:"against,omitempty"`

	path string
	read func([]jobfile.Flag) (*jobfile.File, error)
	file *jobfile.File // as the command reads it
}

type openQuestion struct {
	Text    string           `json:"text"`
	Answers []possibleAnswer `json:"answers"`
}

type possibleAnswer struct {
	Text    string `json:"text"`
	Command string `json:"command"`
}

// propose tries the reading that the refusal found in a sample on the whole file. Where single
// rows then call for a flag such as --trim, it tries that too, to see how many they are.
func (s *suggestion) propose(err error) {
	s.Error = err.Error()
	if refusal, ok := errors.AsType[*jobfile.Error](err); ok {
		s.Format, s.Headers = refusal.Format, refusal.Headers
	}
	_ = s.try(s.try(err)) // what is left stands in Remaining
	if s.losesRows() && s.file != nil && s.file.LosesMost() {
		s.Against = "it would leave out or cut down most rows, with" + flagWords(s.Flags)
	}
	if s.Against != "" || s.Command == "" {
		s.Command, s.Flags, s.Question, s.Remaining = "", nil, nil, ""
	} else if s.Question != nil {
		s.Question.Answers[0].Command = s.Command
	}
}

func (s *suggestion) losesRows() bool {
	return slices.ContainsFunc(s.Flags, func(flag jobfile.Flag) bool { return flag.Key == "trim" || flag.Key == "skip-invalid" })
}

// try takes over what the error suggests, and returns the error that is then left.
func (s *suggestion) try(err error) error {
	refusal, ok := errors.AsType[*jobfile.Error](err)
	if !ok {
		return nil
	}
	command := func(flags []jobfile.Flag) string {
		return "machmin inspect " + pathWord(s.path) + flagWords(withFlags(s.Flags, flags))
	}
	suggested := refusal.Suggested
	if s.Against = refusal.Against; refusal.Question != nil && s.Question != nil {
		return nil // one question at a time
	} else if refusal.Question != nil {
		s.Question, suggested = &openQuestion{Text: refusal.Question.Text}, refusal.Question.Answers[0].Flags
		for _, answer := range refusal.Question.Answers {
			s.Question.Answers = append(s.Question.Answers, possibleAnswer{answer.Text, command(answer.Flags)})
		}
	}
	if command(suggested) == command(nil) && s.Question == nil {
		return nil
	}
	s.Command, s.Flags, s.Remaining = command(suggested), withFlags(s.Flags, suggested), ""
	if s.file, err = s.read(s.Flags); err != nil {
		s.Remaining = err.Error()
	} else if advised := s.file.Account().Suggested; advised != nil {
		return &jobfile.Error{Suggested: advised}
	}
	return err
}

// printSuggestion always returns an error, since the file was not read as asked.
func (a *app) printSuggestion(s *suggestion, asJSON bool) error {
	switch {
	case asJSON:
		return errors.Join(usagef("%s", s.Error), printJSON(a.stdout, s))
	case s.Against != "":
		say(a.stdout, "No reading fits this file. Against the likeliest: %s.", s.Against)
	case s.Command != "":
		s.printText(a.stdout)
	}
	if s.Command == "" || s.losesRows() && len(s.Flags) <= 2 { // the faults are those of single rows
		return usagef("%s", s.Error)
	}
	return usagef("%s cannot be read without other flags", inputName(s.path))
}

func (s *suggestion) printText(w io.Writer) {
	switch {
	case s.Question != nil:
		say(w, "%s The file cannot tell.", s.Question.Text)
		for i, answer := range s.Question.Answers {
			say(w, "%d. If %s:", i+1, answer.Text)
			fmt.Fprintf(w, "  %s\n", answer.Command)
		}
		return
	case s.file == nil:
		fmt.Fprintf(w, "This command gets further, and then says what is still needed:\n  %s\n", s.Command)
	default:
		fmt.Fprintf(w, "This command most likely reads the file:\n  %s\n", s.Command)
	}
	for _, flag := range s.Flags {
		if flag.Check != "" {
			say(w, "%s is a guess. Check %s.", flagWords([]jobfile.Flag{flag})[1:], flag.Check)
		}
	}
	if s.file == nil {
		return
	}
	if s.file.Skipped() > 0 {
		fmt.Fprintf(w, "It skips %s.\n", shareOfRows(s.file.Skipped(), s.file.Account().Rows))
	}
	if s.file.Trimmed() > 0 {
		fmt.Fprintf(w, "It trims %s.\n", shareOfRows(s.file.Trimmed(), s.file.Account().Rows))
	}
	inputFacts{Doubts: s.file.Account().Doubts}.printHeading(w)
}
