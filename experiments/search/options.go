package search

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/internal/prose"
	"github.com/machmin/machmin/internal/suggest"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
	"github.com/machmin/machmin/workloads"
)

// Options describe a search. Policy, Class and Optimum are required.
type Options struct {
	Policy policies.Choice
	Class  sim.Class
	// Optimum is that of every instance tried: the non-preemptive one for a non-preemptive policy.
	Optimum int
	// Alpha bounds the loose class. Its zero value is the policy's own.
	Alpha spec.Ratio

	// Budget is the number of instances to try. 0 means 100,000, or 10,000 for a randomized policy.
	Budget int64
	Seed   uint64
	// MaxJobs and Horizon limit the jobs and the deadlines of an instance. 0 chooses
	// 28 + 12·Optimum jobs, more for loose jobs below α = 1/4, and 65,536 ticks,
	// or 1,024 for a policy that wakes at every tick.
	MaxJobs int
	Horizon int64

	// Settings apply to every run, after Settings.Ending. The optimum stays that of the plain model.
	Settings experiments.Settings
	// Refute ends the search at the first instance on which the policy misses a deadline or passes its bound.
	Refute bool
	// Families is the catalogue whose hard generators and adversaries give the starts; nil means the built-in one.
	Families *workloads.Catalog
	// Starts are further generators and adversaries. A limit that is 0 grows to hold their jobs.
	Starts []workloads.Choice

	// Workers is how many chains run at a time; 0 means one for each processor.
	Workers int
	// Progress, if set, is called now and then, from several goroutines.
	Progress func(tried, budget int64)
}

const (
	maxOptimum = 256
	maxMaxJobs = 100_000
	maxBudget  = 1_000_000_000_000
	// maxHorizon keeps the product of two times within an int64.
	maxHorizon     = 1 << 29
	defaultHorizon = 1 << 16
	// The horizons of the starts and of the annealers, for a policy that wakes at every tick.
	tickingHorizon, tickingMoveHorizon = 1024, 128

	defaultBudget, randomizedBudget = 100_000, 10_000
)

// Check reports what is wrong with the options, before any search.
func (o Options) Check() error {
	entry := o.Policy.Entry()
	if entry.Name == "" {
		return errors.New("a search needs a policy")
	}
	if err := cmp.Or(experiments.RefuseWhole(o.Policy), o.Settings.Check(o.Policy)); err != nil {
		return err
	}
	if !slices.Contains(sim.Classes(), o.Class) {
		return suggest.Unknown("class", string(o.Class), prose.Strings(sim.Classes()))
	}
	if entry.OnlyInClass && !o.withinPolicyClass() {
		return fmt.Errorf("%s is defined only on the class %s; search that class", o.Policy, entry.Class)
	}
	if o.Refute && o.Policy.IsRule() && !o.hasBound() {
		return fmt.Errorf("%s claims nothing here: a plain rule gets as many machines as it needs; "+
			"to claim that twice the optimum will do, give it augment=2", o.Policy)
	}
	if num, den := o.Alpha.Fraction(); num >= den {
		return fmt.Errorf("alpha is %s; expected a number strictly between 0 and 1", o.Alpha)
	}
	err := errors.Join(
		inRange("the optimum", int64(o.Optimum), 1, maxOptimum),
		inRange("the budget", o.Budget, 0, maxBudget),
		inRange("the limit on jobs", int64(o.MaxJobs), 0, maxMaxJobs),
		inRange("the horizon", o.Horizon, 0, maxHorizon),
		inRange("the number of workers", int64(o.Workers), 0, maxMaxJobs),
	)
	if err != nil {
		return err
	}
	return o.withDefaults().space().checkRoom()
}

func (o Options) hasBound() bool {
	return o.Settings.KeepBoundOf(o.Policy) && o.withinPolicyClass() && o.Policy.Bound(1) != nil
}

func (o Options) withinPolicyClass() bool {
	own := cmp.Or(o.Policy.Entry().Class, sim.General)
	if own == sim.Loose && o.Alpha.Cmp(o.Policy.Alpha()) > 0 {
		return false
	}
	return own.Includes(o.Class)
}

func inRange(name string, value, least, most int64) error {
	if value < least || value > most {
		return fmt.Errorf("%s is %d; expected a number from %d to %d", name, value, least, most)
	}
	return nil
}

func (o Options) withDefaults() Options {
	if num, _ := o.Alpha.Fraction(); num == 0 {
		o.Alpha = o.Policy.Alpha()
	}
	o.Horizon = cmp.Or(o.Horizon, defaultHorizon)
	o.MaxJobs = cmp.Or(o.MaxJobs, defaultMaxJobs(o.space(), o.Optimum))
	if o.Policy.Entry().Randomized {
		o.Budget = cmp.Or(o.Budget, randomizedBudget)
	}
	o.Budget = cmp.Or(o.Budget, defaultBudget)
	return o
}

func defaultMaxJobs(within space, optimum int) int {
	perMachine := 3 * max(4, min(within.shortestWindow(1), maxMaxJobs))
	return int(min(28+perMachine*int64(optimum), maxMaxJobs))
}

func (o Options) space() space { return space{o.Class, o.Alpha, o.Optimum, o.MaxJobs, o.Horizon} }
