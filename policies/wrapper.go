package policies

import (
	"fmt"
	"slices"
	"strings"

	"github.com/machmin/machmin/internal/suggest"
	"github.com/machmin/machmin/spec"
)

// A wrapper is a policy around another, which its parameter "of" names. Keys that are not its own pass to that one.
type wrapper struct {
	name, summary, theorem, formula string

	byDefault Entry  // the policy to wrap
	expected  string // which policies it can wrap
	params    []spec.Param
	// refuse says why it cannot wrap a policy, or is "".
	refuse func(inner Entry) string
	// wrap gives the class, the builder and the bound.
	wrap func(inner Entry) Entry
}

// entry lists the wrapper. Catalog.Choose replaces it by the wrapper around the policy named.
func (w wrapper) entry() Entry {
	entry := w.around(w.byDefault.completed())
	entry.Params, entry.Formula, entry.Resolve = slices.Concat(entry.Params[:1], w.params), w.formula, w.resolve
	return entry
}

func (w wrapper) around(inner Entry) Entry {
	of := spec.Param{Name: "of", Default: w.byDefault.Name, Expected: w.expected, Help: "the policy to wrap; other keys pass to it"}
	entry := w.wrap(inner)
	entry.Name, entry.Summary, entry.Theorem = w.name, w.summary, w.theorem
	entry.Params = slices.Concat([]spec.Param{of}, inner.Params, w.params)
	entry.Randomized = entry.Randomized || inner.Randomized
	return entry
}

func (w wrapper) resolve(c *Catalog, s spec.Spec) (Entry, error) {
	fault := func(err error) (Entry, error) { return Entry{}, &spec.KeyError{Name: w.name, Key: "of", Err: err} }
	isOwn := func(key string) bool {
		return key == "of" || slices.ContainsFunc(w.params, func(p spec.Param) bool { return p.Name == key })
	}
	name, given := s.Lookup("of")
	if !given {
		name = w.byDefault.Name
	}
	isOf := func(p spec.Param) bool { return p.Name == "of" }
	var wrappable []string
	for _, entry := range c.entries {
		if w.refuse(entry) == "" && entry.Whole == nil && !slices.ContainsFunc(entry.Params, isOf) {
			wrappable = append(wrappable, entry.Name)
		}
	}
	inner, known := c.find(name)
	if !known {
		return fault(suggest.Unknown("policy to wrap", name, wrappable))
	}
	inner, err := c.resolve(inner,
		spec.Spec{Name: name, Args: slices.DeleteFunc(slices.Clone(s.Args), func(arg spec.Arg) bool { return isOwn(arg.Key) })})
	if err != nil {
		return Entry{}, err
	}
	reason := w.refuse(inner)
	if inner.Whole != nil {
		reason = "runs whole jobs on a given number of machines"
	}
	if reason != "" {
		return fault(fmt.Errorf("%s %s, so it cannot be wrapped; expected one of: %s", name, reason, strings.Join(wrappable, ", ")))
	}
	for _, param := range inner.Params {
		if isOwn(param.Name) {
			return fault(fmt.Errorf("%s has its own parameter %q, so it can be wrapped only in Go", name, param.Name))
		}
	}
	return w.around(inner), nil
}
