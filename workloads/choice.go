package workloads

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/machmin/machmin/internal/panics"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

// A Choice is an entry with checked parameters. It is safe for concurrent use.
type Choice struct {
	entry  Entry
	values spec.Values
}

// String is the spec, which Catalog.Choose reads back.
func (c Choice) String() string { return c.values.Given().String() }

// Entry is what was chosen.
func (c Choice) Entry() Entry { return c.entry }

// Values are its parameters, defaults included.
func (c Choice) Values() spec.Values { return c.values }

// Class is the class of its instances, given its parameters.
func (c Choice) Class() sim.Class {
	if name, _ := c.values.Full().Lookup("class"); slices.Contains(classNames(), name) {
		return sim.Class(name)
	}
	return c.entry.Class
}

// IsAdversary reports whether the jobs depend on the policy, so that there is no instance to generate.
func (c Choice) IsAdversary() bool { return c.entry.Adversary != nil }

// Adversary returns the opponent, or an error if the choice is a generator.
func (c Choice) Adversary() (adversary Adversary, err error) {
	if !c.IsAdversary() {
		return Adversary{}, fmt.Errorf("%s is a generator, not an adversary", c)
	}
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("adversary %s: %w", c, panics.Error(cause))
		}
	}()
	if adversary = c.entry.Adversary(c.values); adversary.Optimum < 1 || adversary.Source == nil {
		return Adversary{}, fmt.Errorf("adversary %s must have a Source and an Optimum of at least 1", c)
	}
	return adversary, nil
}

// newRandom fixes the second half of the state. Changing it changes every instance.
func newRandom(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0x6d6163686d696e)) }

// Generate makes the instance of this seed: the same jobs on every run and
// platform. A generator that panics, or makes a job that is not valid, gives an error.
func (c Choice) Generate(seed uint64) (instance Instance, err error) {
	if c.IsAdversary() {
		return Instance{}, fmt.Errorf("%s is an adversary, whose jobs depend on the policy; play it in a duel", c)
	}
	defer func() {
		if err != nil {
			instance, err = Instance{}, fmt.Errorf("generator %s with seed %d: %w", c, seed, err)
		}
	}()
	defer panics.Catch(&err)
	if instance, err = c.entry.Generate(c.values, newRandom(seed)); err != nil {
		return instance, err
	}
	return instance, sim.ValidateJobs(instance.Jobs)
}
