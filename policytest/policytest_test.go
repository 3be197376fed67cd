package policytest_test

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"testing"

	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/policytest"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

func ExampleCheck() {
	boast := policies.Entry{
		Name:  "boast",
		Rule:  func(spec.Values) sim.Rule { return policies.EDF },
		Bound: func(spec.Values, int) *big.Rat { return big.NewRat(1, 1) },
	}
	fmt.Println(policytest.Check(boast, policytest.Options{}))
	// Output:
	// policy boast fails the check that it keeps its bound: it opens 3 machines and misses 0 jobs, at optimum 2 and bound 1
	// on these jobs:
	// id,release,processing,deadline
	// 0,0,1,1
	// 1,0,1,2
	// 2,0,2,2
}

// picking is the rule that runs the first of the active jobs after arrange has seen them.
func picking(arrange func(pool *sim.Pool, active []sim.Task)) func(spec.Values) sim.Rule {
	return func(spec.Values) sim.Rule {
		return func(pool *sim.Pool) sim.Policy {
			return sim.DecideFunc(func() {
				active := pool.Active()
				arrange(pool, active)
				pool.RunOnly(active[:min(len(active), pool.Machines())])
			})
		}
	}
}

func TestEachKindOfFaultIsFoundAndShrunk(t *testing.T) {
	var lastPool *sim.Pool
	flipped := false
	for _, c := range []struct {
		entry    policies.Entry
		property policytest.Property
		jobs     int
	}{
		{policies.Entry{Rule: picking(func(p *sim.Pool, a []sim.Task) {
			if len(a) == 3 {
				p.Stop(a[2].ID)
			}
		})}, policytest.Legal, 3},
		{policies.Entry{NonPreemptive: true, Rule: func(spec.Values) sim.Rule { return policies.EDF }}, policytest.Legal, 2},
		{policies.Entry{Rule: picking(func(p *sim.Pool, a []sim.Task) { // state that outlives a run
			if p != lastPool {
				lastPool, flipped = p, !flipped
			}
			if flipped {
				slices.Reverse(a)
			}
		})}, policytest.Deterministic, 2},
		{policies.Entry{Rule: picking(func(p *sim.Pool, a []sim.Task) { // LLF without its wake-ups
			slices.SortStableFunc(a, func(x, y sim.Task) int { return int(p.Laxity(x.ID) - p.Laxity(y.ID)) })
		})}, policytest.TickInvariant, 2},
	} {
		c.entry.Name = "faulty"
		err := policytest.Check(c.entry, policytest.Options{})
		if found, ok := errors.AsType[*policytest.Counterexample](err); !ok || found.Property != c.property || len(found.Jobs) != c.jobs {
			t.Errorf("got %v; want %d jobs against %q", err, c.jobs, c.property)
		}
	}
}

func TestArgsReachThePolicy(t *testing.T) {
	entry := policies.Entry{
		Name: "mine", Class: sim.EqualP, Params: []spec.Param{spec.Int("c", "machines for each of the optimum", 3, 1, 9)},
		Told:  func(v spec.Values, m int) sim.Plan { return policies.Fixed("edf", policies.EDF, int(v.Int("c"))*m) },
		Bound: func(v spec.Values, _ int) *big.Rat { return big.NewRat(v.Int("c"), 1) },
	}
	if err := policytest.Check(entry, policytest.Options{}); err != nil {
		t.Error(err)
	}
	found, ok := errors.AsType[*policytest.Counterexample](policytest.Check(entry, policytest.Options{Args: "c=1"}))
	if !ok || found.Property != policytest.Bounded {
		t.Errorf("with c=1: %v", found)
	}
}
