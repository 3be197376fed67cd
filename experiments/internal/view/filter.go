package view

import (
	"fmt"
	"slices"
	"strings"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/internal/prose"
	"github.com/machmin/machmin/internal/suggest"
	"github.com/machmin/machmin/spec"
)

// A Filter keeps the cells that meet all its conditions.
type Filter []Condition

// A Condition asks for one of some values in a column. One on a policy's parameter
// passes the policies that lack it, so that a swept policy can stand beside a plain one.
type Condition struct {
	Column string
	Values []string
}

func (c Condition) String() string { return c.Column + " = " + strings.Join(c.Values, ", ") }

// ParseFilter reads COLUMN=VALUE, as flags give it. A column that comes again may have either value.
func ParseFilter(texts, axes []string) (filter Filter, err error) {
	for _, text := range texts {
		column, value, _ := strings.Cut(text, "=")
		if column, value = strings.TrimSpace(column), strings.TrimSpace(value); value == "" {
			return nil, fmt.Errorf("%q has no value; expected COLUMN=VALUE, such as workload.n=100", text)
		}
		if err := CheckColumn(column, axes); err != nil {
			return nil, err
		}
		i := slices.IndexFunc(filter, func(c Condition) bool { return c.Column == column })
		if i < 0 {
			i, filter = len(filter), append(filter, Condition{Column: column})
		}
		filter[i].Values = append(filter[i].Values, value)
	}
	return filter, nil
}

// A Selector applies a filter, whatever the spelling of its numbers and specs.
type Selector struct {
	catalog experiments.Catalog
	tests   []*test
}

// A test is a condition that remembers the values of the cells that it was applied to.
type test struct {
	Condition
	matched map[string]bool // for the Spelling of each of the condition's values, whether some cell had it
	seen    []string        // the values that cells had, in order
	passes  map[string]bool // for each value seen, whether it meets the condition
}

// Selector needs the catalogue for the defaults of specs.
func (f Filter) Selector(catalog experiments.Catalog) *Selector {
	s := &Selector{catalog: catalog}
	for _, condition := range f {
		t := &test{Condition: condition, matched: map[string]bool{}, passes: map[string]bool{}}
		for _, value := range condition.Values {
			t.matched[Spelling(catalog, condition.Column, value)] = false
		}
		s.tests = append(s.tests, t)
	}
	return s
}

// Keeps reports whether the cell meets the filter.
func (s *Selector) Keeps(cell *results.Cell) bool {
	keeps := true
	for _, t := range s.tests {
		value := Value(cell, t.Column)
		if value == "" {
			keeps = keeps && IsOfPolicy(t.Column) && IsParameter(t.Column)
			continue
		}
		passes, isKnown := t.passes[value]
		if !isKnown {
			spelling := Spelling(s.catalog, t.Column, value)
			if _, passes = t.matched[spelling]; passes {
				t.matched[spelling] = true
			}
			t.passes[value], t.seen = passes, append(t.seen, value)
		}
		keeps = keeps && passes
	}
	return keeps
}

// Unmatched gives an error for each value of the filter that no cell so far has had.
func (s *Selector) Unmatched() (faults []error) {
	for _, t := range s.tests {
		for _, value := range t.Values {
			if !t.matched[Spelling(s.catalog, t.Column, value)] {
				faults = append(faults, suggest.Unknown("value of "+t.Column, value, prose.Few(t.seen, 30)))
			}
		}
	}
	return faults
}

// Spelling is the same for all ways to write a value: 0.5 and 1/2, or a spec with and without its defaults.
func Spelling(catalog experiments.Catalog, column, value string) string {
	switch column {
	case PolicyName, WorkloadName:
		return value
	case Policy:
		if policy, err := catalog.Policies.Choose(value); err == nil {
			value = policy.Values().Full().String()
		}
	case Workload:
		if workload, err := catalog.Workloads.Choose(value); err == nil {
			value = workload.Values().Full().String()
		}
	}
	if number, err := spec.ParseRatio(value); err == nil {
		return number.String()
	}
	s, err := spec.Parse(value) // the catalogue may lack a user's own policy
	if err != nil {
		return value
	}
	for i, arg := range s.Args {
		s.Args[i].Value = Spelling(catalog, arg.Key+".", arg.Value)
	}
	slices.SortFunc(s.Args, func(a, b spec.Arg) int { return strings.Compare(a.Key, b.Key) })
	return s.String()
}
