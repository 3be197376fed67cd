package spec

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/machmin/machmin/internal/suggest"
)

// Values are the checked parameters of a Spec, defaults included. Asking for
// one that is absent, or as the wrong type, is a mistake in the code and panics.
type Values struct {
	given, all Spec
}

// A KeyError is a fault in one argument of a spec.
type KeyError struct {
	Name string // of the spec
	Key  string
	Err  error
}

func (e *KeyError) Error() string { return e.Name + ": " + e.Err.Error() }

func (e *KeyError) Unwrap() error { return e.Err }

// Bind checks the arguments against params. Its error joins a *KeyError for every fault.
func (s Spec) Bind(params []Param) (Values, error) {
	var faults []error
	names := make([]string, len(params))
	values := Values{given: Spec{Name: s.Name}, all: Spec{Name: s.Name}}
	for i, param := range params {
		names[i] = param.Name
		text, given := s.Lookup(param.Name)
		if !given {
			if text = param.Default; text == "" {
				continue
			}
		}
		text, err := param.check(text)
		if err != nil {
			faults = append(faults, &KeyError{s.Name, param.Name, err})
		}
		values.all.Args = append(values.all.Args, Arg{param.Name, text})
		if given {
			values.given.Args = append(values.given.Args, Arg{param.Name, text})
		}
	}
	for _, arg := range s.Args {
		if !slices.Contains(names, arg.Key) {
			faults = append(faults, &KeyError{s.Name, arg.Key, suggest.Unknown("parameter", arg.Key, names)})
		}
	}
	return values, errors.Join(faults...)
}

// Given is the spec as it was typed, with its arguments in their declared order and one spelling.
func (v Values) Given() Spec { return v.given }

// Full is Given with the defaults written out. Equal parameters give equal Full specs.
func (v Values) Full() Spec { return v.all }

// Has reports whether the parameter was given or has a default.
func (v Values) Has(name string) bool {
	_, ok := v.all.Lookup(name)
	return ok
}

// Text returns a parameter as text.
func (v Values) Text(name string) string {
	text, ok := v.all.Lookup(name)
	if !ok {
		panic(fmt.Sprintf("%s has no parameter %q", v.all.Name, name))
	}
	return text
}

// Int returns a parameter that was declared by Int.
func (v Values) Int(name string) int64 {
	n, err := strconv.ParseInt(v.Text(name), 10, 64)
	if err != nil {
		panic(fmt.Sprintf("parameter %q of %s is not a whole number", name, v.all.Name))
	}
	return n
}

// Ratio returns a parameter that was declared as a number.
func (v Values) Ratio(name string) Ratio {
	r, err := ParseRatio(v.Text(name))
	if err != nil {
		panic(fmt.Sprintf("parameter %q of %s is not a number", name, v.all.Name))
	}
	return r
}
