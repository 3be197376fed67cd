// Package spec reads the names by which users choose a policy, a generator or
// an adversary, "name" or "name:key=value,key=value", and checks their
// parameters. Numbers are exact rationals.
package spec

import (
	"fmt"
	"slices"
	"strings"
)

// A Spec is a name with the arguments that were typed, not yet checked.
type Spec struct {
	Name string
	Args []Arg
}

// An Arg is one key=value of a Spec.
type Arg struct {
	Key, Value string
}

// Parse splits "name" or "name:key=value,key=value". Spaces around the parts are ignored.
func Parse(text string) (Spec, error) {
	name, args, hasArgs := strings.Cut(text, ":")
	s := Spec{Name: strings.TrimSpace(name)}
	if s.Name == "" {
		return Spec{}, fmt.Errorf("%q has no name; expected name or name:key=value,key=value", text)
	}
	if !hasArgs {
		return s, nil
	}
	for part := range strings.SplitSeq(args, ",") {
		key, value, _ := strings.Cut(part, "=")
		arg := Arg{strings.TrimSpace(key), strings.TrimSpace(value)}
		if arg.Key == "" || arg.Value == "" {
			return Spec{}, fmt.Errorf("%s: expected key=value, found %q", s.Name, part)
		}
		if _, repeated := s.Lookup(arg.Key); repeated {
			return Spec{}, fmt.Errorf("%s: %s is given twice", s.Name, arg.Key)
		}
		s.Args = append(s.Args, arg)
	}
	return s, nil
}

// Lookup returns the value typed for key.
func (s Spec) Lookup(key string) (value string, ok bool) {
	i := slices.IndexFunc(s.Args, func(arg Arg) bool { return arg.Key == key })
	if i < 0 {
		return "", false
	}
	return s.Args[i].Value, true
}

// String writes the spec as Parse reads it.
func (s Spec) String() string {
	text, separator := s.Name, ":"
	for _, arg := range s.Args {
		text += separator + arg.Key + "=" + arg.Value
		separator = ","
	}
	return text
}

// ValidName reports whether name can stand in a spec, a file name and a shell
// command as it is: a letter, then letters, digits, '-', '_' and '.'.
func ValidName(name string) bool {
	for i, c := range name {
		letter := 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z'
		if !letter && (i == 0 || !strings.ContainsRune("0123456789-_.", c)) {
			return false
		}
	}
	return name != ""
}
