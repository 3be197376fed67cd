// Package workloads makes instances: seeded random ones of each class, the hard
// families behind the paper's lower bounds, and adversaries that watch a run.
// A Catalog names them all, and takes new ones from other modules.
package workloads

import (
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/machmin/machmin/internal/panics"
	"github.com/machmin/machmin/internal/suggest"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

// An Entry describes a generator or an adversary: exactly one of Generate and Adversary is set.
type Entry struct {
	Name, Summary string
	Theorem       string // the result that it shows, if any
	// Class is the narrowest class that holds all its instances; "" means general.
	// A parameter "class" that names a class overrides it.
	Class  sim.Class
	Params []spec.Param
	// Hard marks a construction or a find. It ignores the seed, so one run of it
	// is enough, and it belongs in no random mean. Every adversary is hard.
	Hard bool
	// Check, if set, refuses values that are each allowed but do not go together.
	Check func(values spec.Values) error
	// Warn, if set, says where the instances will not have what the values ask for.
	Warn func(values spec.Values) []Warning

	// Generate makes an instance, and must draw from random alone.
	Generate func(values spec.Values, random *rand.Rand) (Instance, error)
	// Adversary describes the opponent for these values.
	Adversary func(values spec.Values) Adversary
}

// An Instance is what a generator makes.
type Instance struct {
	Jobs []sim.Job
	// KnownOptimum, unless 0, is the optimum both with and without preemption.
	KnownOptimum int
}

// An Adversary releases jobs according to what the policy has done so far.
type Adversary struct {
	// Optimum is declared in advance: with preemption, whatever it releases fits on this
	// many machines. A told policy is told this while they play.
	Optimum int
	// NonPreemptiveOnly says that it has no play against a policy that preempts.
	NonPreemptiveOnly bool
	// Source starts one game. It must number its jobs from 0 in order of release.
	Source func() sim.Source
}

// A Catalog names generators and adversaries. Its zero value is empty.
type Catalog struct {
	entries []Entry
	later   []string // names built in since the first release; a program may have taken one before we did
	// resolvers make the entry for each spec of their name.
	resolvers map[string]func(spec.Spec) (Entry, error)
}

// Builtin returns a new catalogue of all that this package offers.
func Builtin() *Catalog {
	c := &Catalog{entries: slices.Concat(randomEntries(), []Entry{packedEntry(), periodicEntry()},
		familyEntries(), repairedEntries(), beyondEntries(), adversaryEntries())}
	c.later = slices.DeleteFunc(c.names(), isReserved)
	return c
}

// isReserved knows the names that were built in from the first release.
func isReserved(name string) bool {
	return slices.Contains(strings.Fields(`general loose tight agreeable common-deadline equal-p unit packed staircase llf-rounds
		deadline-ordered edf-trap edf-burst tight-nest edf-lag doubling find equal-p-waves waves nested ambush`), name)
}

// IsBuiltin reports whether the workload of this name is one of machmin's, and not a program's own.
func (c *Catalog) IsBuiltin(name string) bool {
	return isReserved(name) || slices.Contains(c.later, name) || c.resolvers[name] != nil && !slices.Contains(c.names(), name)
}

// WithResolver returns a copy of the catalogue with a built-in name whose entry depends on the arguments of the spec, as
// that of a script does. Entries leaves it out. A program's own workload of that name stays.
func (c *Catalog) WithResolver(name string, resolve func(spec.Spec) (Entry, error)) *Catalog {
	extended := &Catalog{entries: c.Entries(), later: slices.Clone(c.later), resolvers: map[string]func(spec.Spec) (Entry, error){}}
	maps.Copy(extended.resolvers, c.resolvers)
	extended.resolvers[name] = resolve
	return extended
}

// Add refuses an entry that is incomplete, or whose name is taken. But the entry takes
// the place of a built-in one that the first release did not have, such as periodic.
func (c *Catalog) Add(entry Entry) error {
	if err := spec.Declare(entry.Name, entry.Params); err != nil {
		return err
	}
	switch {
	case slices.Contains(c.names(), entry.Name) && !slices.Contains(c.later, entry.Name):
		return fmt.Errorf("workload %q is already in the catalogue; choose another name", entry.Name)
	case (entry.Generate == nil) == (entry.Adversary == nil):
		return fmt.Errorf("workload %q must set exactly one of Generate and Adversary", entry.Name)
	case entry.Class != "" && !slices.Contains(sim.Classes(), entry.Class):
		return fmt.Errorf("workload %q: %w", entry.Name, suggest.Unknown("class", string(entry.Class), classNames()))
	}
	if entry.Class == "" {
		entry.Class = sim.General
	}
	entry.Hard = entry.Hard || entry.Adversary != nil
	c.later = slices.DeleteFunc(c.later, func(name string) bool { return name == entry.Name })
	c.entries = append(slices.DeleteFunc(c.entries, func(other Entry) bool { return other.Name == entry.Name }), entry)
	return nil
}

// Entries lists the catalogue in the order in which it was filled.
func (c *Catalog) Entries() []Entry { return slices.Clone(c.entries) }

// Choose reads a spec such as "loose:n=1000,alpha=1/3". Its error joins one
// *spec.KeyError for each faulty key.
func (c *Catalog) Choose(text string) (Choice, error) {
	typed, err := spec.Parse(text)
	if err != nil {
		return Choice{}, err
	}
	entry, err := c.entryFor(typed)
	if err != nil {
		return Choice{}, err
	}
	values, err := typed.Bind(entry.Params)
	if err == nil {
		err = entry.check(values)
		if _, named := errors.AsType[*spec.KeyError](err); err != nil && !named {
			err = fmt.Errorf("%s: %w", entry.Name, err)
		}
	}
	if err != nil {
		return Choice{}, err
	}
	return Choice{entry, values}, nil
}

func (c *Catalog) entryFor(typed spec.Spec) (Entry, error) {
	if i := slices.Index(c.names(), typed.Name); i >= 0 {
		return c.entries[i], nil
	}
	if resolve := c.resolvers[typed.Name]; resolve != nil {
		return resolve(typed)
	}
	return Entry{}, suggest.Unknown("workload", typed.Name, append(c.names(), slices.Sorted(maps.Keys(c.resolvers))...))
}

func (e Entry) check(values spec.Values) (err error) {
	if e.Check == nil {
		return nil
	}
	defer panics.Catch(&err)
	return e.Check(values)
}

func (c *Catalog) names() []string {
	names := make([]string, len(c.entries))
	for i, entry := range c.entries {
		names[i] = entry.Name
	}
	return names
}

// badKey is the error of a Check that can blame one key.
func badKey(values spec.Values, key, expected string) error {
	return &spec.KeyError{
		Name: values.Full().Name,
		Key:  key,
		Err:  fmt.Errorf("%s is %s; expected %s", key, values.Text(key), expected),
	}
}
