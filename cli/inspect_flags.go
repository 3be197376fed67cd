package cli

import (
	"bytes"
	"io"
	"slices"
	"strings"
	"unicode"

	"github.com/machmin/machmin/internal/shell"
	"github.com/machmin/machmin/workloads/jobfile"
)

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
