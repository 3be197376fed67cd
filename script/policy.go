package script

import (
	"math/big"
	"slices"
	"strings"

	"go.starlark.net/starlark"

	"github.com/machmin/machmin/internal/prose"
	"github.com/machmin/machmin/optimum"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

// The keys by which a spec states a claim, unless the script has a parameter of that name.
const (
	classKey = "class"
	boundKey = "bound"
)

func classParam(help string) spec.Param {
	return spec.Choice(classKey, help, "", prose.Strings(sim.Classes())...)
}

func claimParams() []spec.Param {
	return []spec.Param{
		spec.AtLeast(boundKey, "the ratio that you claim; every run then gets a verdict", "", 1),
		classParam("the jobs on which you claim it"),
	}
}

// A policy is a script with the keys of a spec.
type policy struct {
	*program
	given      starlark.StringDict
	preemptive bool
}

// policyEntry is the catalogue's entry for this script with the keys of a spec.
func (p *program) policyEntry(s spec.Spec) (policies.Entry, error) {
	claim := claimParams()
	if class, _ := s.Lookup(classKey); class == string(sim.Loose) {
		claim = append(claim, spec.Fraction("alpha", "how loose the jobs of the claim are", ""))
	}
	declared := p.params.declared(ownParams(), claim...)
	given, err := p.params.bind(s, declared)
	if err != nil {
		return policies.Entry{}, err
	}
	chosen := policy{p, given, p.params.isPreemptive(s)}
	entry := policies.Entry{
		Name: Name, Summary: "the policy in " + p.code.Filename(), Params: declared,
		NonPreemptive: !chosen.preemptive, Randomized: p.randomized,
	}
	switch {
	case p.isTold():
		entry.Told = func(_ spec.Values, m int) sim.Plan { return chosen.plan(m) }
	case p.opens() || p.defs[reserveName] != nil:
		entry.Online = func(spec.Values) sim.Plan { return chosen.plan(0) }
	default:
		entry.Rule = func(spec.Values) sim.Rule { return chosen.rule(0, false) }
	}
	if class, _ := s.Lookup(classKey); !given.Has(classKey) && slices.Contains(sim.Classes(), sim.Class(class)) {
		entry.Class = sim.Class(class)
	}
	if _, claimed := s.Lookup(boundKey); claimed && !given.Has(boundKey) {
		entry.Formula = claimFormula
		entry.Bound = func(v spec.Values, _ int) *big.Rat { return v.Ratio(boundKey).Rat() }
	}
	return entry, nil
}

const claimFormula = "the bound claimed"

// IsClaim reports whether a bound's formula rests on what a script claims, and so is not proved.
func IsClaim(formula string) bool { return strings.Contains(formula, claimFormula) }

func (p *program) opens() bool { return p.defs[decideName] != nil && p.poolFields["open"] }

func (p *program) isTold() bool {
	return (p.defs[decideName] != nil || p.defs[reserveName] != nil) && p.poolFields["told"]
}

// plan is the pool of a script that finds its own number of machines.
func (p policy) plan(told int) sim.Plan {
	switch reserves := p.defs[reserveName] != nil; {
	case !reserves && p.opens():
		return sim.Plan{Name: Name, Sizing: sim.OnDemand, Rule: p.rule(told, false)}
	case !reserves:
		return policies.Fixed(Name, p.rule(told, false), told)
	case p.isTold() && !p.opens():
		if machines, isFixed := p.fixedSize(told); isFixed {
			return policies.Fixed(Name, p.rule(told, false), machines)
		}
	}
	return sim.Plan{Name: Name, Sizing: sim.Online, Rule: p.rule(told, true)}
}

func (p policy) rule(told int, reserves bool) sim.Rule {
	return func(engine *sim.Pool) sim.Policy {
		seen := &pool{
			object: "pool", run: &run{program: p.program, random: engine.Random, endIfCancelled: engine.EndIfCancelled},
			engine: engine, preemptive: p.preemptive, told: told, reserves: reserves, jobs: map[sim.JobID]*job{},
			released: optimum.NewTrackerContext(engine.Context()), density: optimum.NewDensityContext(engine.Context(), big.NewRat(1, 1)),
		}
		seen.must(seen.start(p.given))
		switch {
		case p.defs[decideName] != nil:
			seen.rule = newDecider(seen)
		case p.preemptive && p.isLeastLaxity(): // the engine skips the ticks at which such jobs take turns
			seen.rule = policies.LLF(engine)
		default:
			seen.rule = newRanker(seen)
		}
		return seen
	}
}
