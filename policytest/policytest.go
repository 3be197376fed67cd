// Package policytest is a conformance kit for policies, in the manner of
// testing/fstest. One call checks a policy on a few hundred small instances:
//
//	if err := policytest.Check(entry, policytest.Options{}); err != nil {
//		t.Fatal(err)
//	}
//
// A pass is evidence, not proof. To attack a bound in earnest, use machmin search.
package policytest

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/machmin/machmin/experiments/shrink"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/workloads/jobfile"
)

// Options vary a check. The zero value suits most tests.
type Options struct {
	// Args are the policy's parameters, as in a spec: "alpha=1/3,factor=3". Only Check reads them.
	Args string
	// Instances is the number of random ones; 0 means 300.
	Instances int
	Seed      uint64
}

// A Counterexample is the error for a policy that fails. No job can be dropped
// from it without the failure going away, and its times are small.
type Counterexample struct {
	Policy   string
	Property Property
	Detail   string
	Jobs     []sim.Job
}

// Error ends with the jobs as a file that machmin run replays.
func (c *Counterexample) Error() string {
	var text strings.Builder
	fmt.Fprintf(&text, "policy %s fails the check that it %s: %s\non these jobs:\n", c.Policy, c.Property, c.Detail)
	_ = jobfile.Write(&text, c.Jobs) // a strings.Builder cannot fail
	return text.String()
}

// Check tests every Property of a policy on seeded random instances of its class,
// and on the hard families that lie in it. It returns a *Counterexample for the first failure.
func Check(entry policies.Entry, options Options) error {
	var catalog policies.Catalog
	if err := catalog.Add(entry); err != nil {
		return err
	}
	policy, err := catalog.Choose(strings.TrimSuffix(entry.Name+":"+options.Args, ":"))
	if err != nil {
		return err
	}
	return CheckChoice(policy, options)
}

// CheckChoice is Check for a policy chosen from a catalogue, such as "double:of=mine".
func CheckChoice(policy policies.Choice, options Options) error {
	seed := options.Seed
	for jobs := range instances(policy, cmp.Or(options.Instances, 300), options.Seed) {
		seed++
		policy := policy.WithSeed(seed)
		if found := examine(policy, jobs); found != nil {
			found = smallest(policy, found)
			if policy.Entry().Randomized {
				found.Detail += fmt.Sprintf(", with --seed %d", seed)
			}
			return found
		}
	}
	return nil
}

// smallest shrinks the jobs within the class, for as long as they fail on the same property.
func smallest(policy policies.Choice, found *Counterexample) *Counterexample {
	const effort = 20_000
	failures := map[string]*Counterexample{fmt.Sprint(found.Jobs): found}           // a policy that is not deterministic may not fail twice
	jobs, _ := shrink.Jobs(found.Jobs, effort, func(jobs []sim.Job) (bool, error) { // which never gives an error
		if !inClass(policy, jobs) {
			return false, nil
		}
		again := examine(policy, jobs)
		if again == nil || again.Property != found.Property {
			return false, nil
		}
		failures[fmt.Sprint(jobs)] = again
		return true, nil
	})
	return failures[fmt.Sprint(jobs)]
}
