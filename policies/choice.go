package policies

import (
	"math/big"

	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

// A Choice is a policy with its parameters settled. Catalog.Choose makes one.
type Choice struct {
	entry  Entry
	values spec.Values
	seed   uint64
}

// String is the spec that chooses it again.
func (c Choice) String() string { return c.values.Given().String() }

// Entry is its entry in the catalogue. For double, the class and the bound are those for the wrapped policy.
func (c Choice) Entry() Entry { return c.entry }

// Values are its parameters, defaults included.
func (c Choice) Values() spec.Values { return c.values }

// WithSeed gives a randomized policy another seed than 1.
func (c Choice) WithSeed(seed uint64) Choice {
	c.seed = seed
	return c
}

// IsRule reports whether it is a plain rule, which runs on any number of machines.
func (c Choice) IsRule() bool { return c.entry.Rule != nil && !c.values.Has(augment) }

// IsTold reports whether it must be told the optimum.
func (c Choice) IsTold() bool { return c.entry.Online == nil && !c.IsRule() && !c.IsWhole() }

// IsWhole reports whether it runs whole jobs, on a number of machines that must be given.
func (c Choice) IsWhole() bool { return c.entry.Whole != nil }

// Plan builds the policy. m is the number of machines of a plain or whole-job rule, or the optimum for a told policy.
// An online policy ignores it.
func (c Choice) Plan(m int) sim.Plan {
	var plan sim.Plan
	switch {
	case c.entry.Online != nil:
		plan = c.entry.Online(c.values)
	case c.entry.Whole != nil:
		plan = Fixed(c.entry.Name, c.entry.Whole(c.values), m)
		plan.Whole = true
	case c.entry.Told != nil:
		plan = c.entry.Told(c.values, m)
	default:
		if c.values.Has(augment) {
			m = ceilTimes(c.values.Ratio(augment).Rat(), m)
		}
		plan = Fixed(c.entry.Name, c.entry.Rule(c.values), m)
		plan.Monotone = c.entry.monotone
	}
	plan.NonPreemptive = plan.NonPreemptive || c.entry.NonPreemptive
	plan.Seed = c.seed
	return plan
}

// Alpha is the α at which its class, if that is sim.Loose, is meant: the
// parameter alpha if that lies strictly between 0 and 1, or else 1/2.
func (c Choice) Alpha() spec.Ratio {
	text, _ := c.values.Full().Lookup("alpha")
	value, err := spec.ParseRatio(text)
	if num, den := value.Fraction(); err == nil && 0 < num && num < den {
		return value
	}
	return spec.NewRatio(1, 2)
}

// BoundOn is the proved ratio on these jobs of its class, or nil if none is claimed.
func (c Choice) BoundOn(jobs []sim.Job) *big.Rat {
	bound := c.Bound(len(jobs))
	if bound != nil && c.entry.BoundOn != nil {
		return c.entry.BoundOn(c.values, jobs)
	}
	return bound
}

// TakesForecast reports whether it keeps a bound even if it is told a wrong optimum.
func (c Choice) TakesForecast() bool { return c.entry.forecastCost != nil }

// BoundIfTold is BoundOn for a run that was told some number, which matters only if it TakesForecast.
func (c Choice) BoundIfTold(jobs []sim.Job, told, optimum int) *big.Rat {
	bound := c.BoundOn(jobs)
	if bound == nil || !c.TakesForecast() {
		return bound
	}
	cost := c.entry.forecastCost
	return product(bound, quotient(cost(c.values, told-optimum), cost(c.values, 0)))
}

// Bound is the proved ratio on that many jobs of its class, or nil if none is claimed.
func (c Choice) Bound(jobs int) *big.Rat {
	if c.entry.Bound == nil || c.entry.Rule != nil && !c.IsRule() {
		return nil
	}
	return c.entry.Bound(c.values, jobs)
}
