package cli

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"
	"unicode"

	"github.com/machmin/machmin/internal/shell"
	"github.com/machmin/machmin/workloads/jobfile"
)

// A finding is the last reading that findFlags tried.
type finding struct {
	flags             []jobfile.Flag
	changed           bool // whether flags differ from those given
	file              *jobfile.File
	firstErr, lastErr error
}

// findFlags reads the file, and again with each error's suggested flags, until it is read or nothing new is suggested.
func findFlags(rewind func() (io.Reader, error), name string, given []jobfile.Flag) finding {
	found := finding{flags: given}
	found.file, found.firstErr = readWith(rewind, name, given)
	if found.lastErr = found.firstErr; found.firstErr == nil {
		return found
	}
	const mostReadings = 12
	for tried := []string{flagWords(given)}; len(tried) < mostReadings; {
		next := withFlags(found.flags, found.suggested())
		if slices.Contains(tried, flagWords(next)) {
			break
		}
		tried, found.flags, found.changed = append(tried, flagWords(next)), next, true
		found.file, found.lastErr = readWith(rewind, name, next)
	}
	return found
}

func (f finding) suggested() []jobfile.Flag {
	if refusal, ok := errors.AsType[*jobfile.Error](f.lastErr); ok {
		return refusal.Suggested
	}
	if f.lastErr == nil {
		return f.file.Account().Suggested
	}
	return nil
}

func readWith(rewind func() (io.Reader, error), name string, flags []jobfile.Flag) (*jobfile.File, error) {
	options := jobfile.Options{Unsplit: true}
	for _, flag := range flags {
		if err := options.Set(flag.Key, flag.Value); err != nil {
			return nil, err
		}
	}
	r, err := rewind()
	if err != nil {
		return nil, err
	}
	return jobfile.Read(r, name, options)
}

// withFlags replaces each flag by the suggested one with its key. A suggestion without a value removes the flag.
func withFlags(flags, suggested []jobfile.Flag) []jobfile.Flag {
	kept := slices.DeleteFunc(slices.Clone(flags), func(flag jobfile.Flag) bool {
		return slices.ContainsFunc(suggested, func(other jobfile.Flag) bool { return other.Key == flag.Key })
	})
	return slices.DeleteFunc(append(kept, suggested...), func(flag jobfile.Flag) bool { return flag.Value == "" })
}

// flagWords writes flags as one types them, each after a space.
func flagWords(flags []jobfile.Flag) (words string) {
	for _, flag := range flags {
		switch {
		case isSwitch(flag.Key) && flag.Value == "true":
			words += " --" + flag.Key
		case isSwitch(flag.Key):
			words += " --" + flag.Key + "=" + flag.Value
		case strings.HasSuffix(flag.Key, "-column"): // a header that is wrapped in its cell matches with spaces too
			words += " --" + flag.Key + " " + commandWord(strings.Join(strings.FieldsFunc(flag.Value, unicode.IsControl), " "))
		default:
			for value := range strings.SplitSeq(flag.Value, "\n") { // a suggested --where holds one condition a line
				words += " --" + flag.Key + " " + commandWord(value)
			}
		}
	}
	return words
}

// commandWord prefers double quotes where a POSIX shell allows them, since the shells of Windows take those too.
func commandWord(text string) string {
	if word := shell.Quote(text); word == text || strings.ContainsAny(text, "\"$`\\!") {
		return word
	}
	return `"` + text + `"`
}

func isSwitch(name string) bool {
	return slices.ContainsFunc(jobfile.Keys(), func(key jobfile.Key) bool { return key.IsBool && key.Name == name })
}

// rewinder returns a function that gives r from its start each time. What comes from a pipe is kept in memory.
func rewinder(r io.Reader) func() (io.Reader, error) {
	if seeker, ok := r.(io.Seeker); ok {
		if start, err := seeker.Seek(0, io.SeekCurrent); err == nil {
			return func() (io.Reader, error) {
				_, err := seeker.Seek(start, io.SeekStart)
				return r, err
			}
		}
	}
	var seen bytes.Buffer
	return func() (io.Reader, error) {
		return io.MultiReader(bytes.NewReader(seen.Bytes()), io.TeeReader(r, &seen)), nil
	}
}
