package spec

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/machmin/machmin/internal/suggest"
)

// A Param declares one parameter. Make it with Int, Fraction, Above, AtLeast or Choice.
type Param struct {
	Name string
	Help string
	// Default is used when no value is given. If it is "", the parameter is then absent: see Values.Has.
	Default string
	// Expected says in words which values are allowed.
	Expected string

	normalize func(text string) (string, error)
}

// Int declares a whole number from least to most.
func Int(name, help string, byDefault, least, most int64) Param {
	expected := fmt.Sprintf("a whole number from %d to %d", least, most)
	return Param{name, help, strconv.FormatInt(byDefault, 10), expected, func(text string) (string, error) {
		n, err := strconv.ParseInt(text, 10, 64)
		if ratio, notRatio := ParseRatio(text); err != nil && notRatio == nil && ratio.den == 1 {
			n, err = ratio.num, nil // such as 1e6 or 100.0
		}
		if err != nil || n < least || n > most {
			return "", unexpected(name, text, expected)
		}
		return strconv.FormatInt(n, 10), nil
	}}
}

// Words lists the options of a parameter that was declared by Choice. It is nil for any other.
func (p Param) Words() []string {
	if list, isChoice := strings.CutPrefix(p.Expected, oneOf); isChoice {
		return strings.Split(list, ", ") // no value in a spec holds a comma
	}
	return nil
}

const oneOf = "one of "

// Fraction declares a number strictly between 0 and 1, such as α.
func Fraction(name, help, byDefault string) Param {
	return number(name, help, byDefault, "a number strictly between 0 and 1", func(r Ratio) bool {
		return r.num > 0 && r.num < r.den
	})
}

// Above declares a number greater than floor.
func Above(name, help, byDefault string, floor int64) Param {
	return number(name, help, byDefault, fmt.Sprintf("a number above %d", floor), func(r Ratio) bool {
		return r.Cmp(Ratio{floor, 1}) > 0
	})
}

// AtLeast declares a number that is floor or greater.
func AtLeast(name, help, byDefault string, floor int64) Param {
	return number(name, help, byDefault, fmt.Sprintf("a number that is at least %d", floor), func(r Ratio) bool {
		return r.Cmp(Ratio{floor, 1}) >= 0
	})
}

// Choice declares one of a few words.
func Choice(name, help, byDefault string, options ...string) Param {
	return Param{name, help, byDefault, oneOf + strings.Join(options, ", "), func(text string) (string, error) {
		if !slices.Contains(options, text) {
			return "", suggest.Unknown("value of "+name, text, options)
		}
		return text, nil
	}}
}

func number(name, help, byDefault, expected string, allowed func(Ratio) bool) Param {
	return Param{name, help, byDefault, expected, func(text string) (string, error) {
		r, err := ParseRatio(text)
		if err != nil {
			return "", unexpected(name, text, expected+", as a decimal or a fraction of at most 18 digits")
		}
		if !allowed(r) {
			return "", unexpected(name, text, expected)
		}
		return r.String(), nil
	}}
}

func unexpected(name, text, expected string) error {
	return fmt.Errorf("%s is %s; expected %s", name, text, expected)
}

// check returns the one spelling of an allowed value.
func (p Param) check(text string) (string, error) {
	if p.normalize == nil {
		return text, nil
	}
	return p.normalize(text)
}

// Declare checks what a catalogue entry declares: its name, and its parameters' names and defaults.
func Declare(name string, params []Param) error {
	const allowed = "a letter, then letters, digits, '-', '_' and '.'"
	if !ValidName(name) {
		return fmt.Errorf("%q cannot be a name; expected %s", name, allowed)
	}
	for i, param := range params {
		if !ValidName(param.Name) {
			return fmt.Errorf("%s: %q cannot name a parameter; expected %s", name, param.Name, allowed)
		}
		if slices.ContainsFunc(params[:i], func(p Param) bool { return p.Name == param.Name }) {
			return fmt.Errorf("%s: the parameter %q is declared twice", name, param.Name)
		}
	}
	_, err := Spec{Name: name}.Bind(params)
	return err
}
