package optimum

import (
	"cmp"
	"context"
	"math/big"

	"github.com/machmin/machmin/optimum/internal/density"
	"github.com/machmin/machmin/sim"
)

// A Density follows ρ(t): the largest, over intervals, of the work of the released
// jobs whose windows lie inside, divided by the length. Nothing is rounded.
type Density struct {
	arrivals arrivals
	jobs     density.Jobs
	exact    density.Exact
	ceiling  density.Ceiling
}

// NewDensity returns the Density of no jobs. Its Machines multiplies by scale,
// which may have any number of digits.
func NewDensity(scale *big.Rat) *Density { return NewDensityContext(context.Background(), scale) }

// NewDensityContext is NewDensity for computations that stop when ctx ends. The answers may then be too low, and Err says so.
func NewDensityContext(ctx context.Context, scale *big.Rat) *Density {
	return &Density{arrivals: arrivals{ctx: ctx}, ceiling: density.Ceiling{Scale: new(big.Rat).Set(scale)}}
}

// Add takes the next job, in order of release. It ignores every job from the
// first that is not valid or out of order, which Err then names.
func (d *Density) Add(job sim.Job) {
	if d.arrivals.accept(job) {
		d.jobs.Add(job)
	}
}

// Err returns why Add has refused a job, or why the context has ended, or nil.
func (d *Density) Err() error { return cmp.Or(d.arrivals.err, d.arrivals.context().Err()) }

// Machines returns ⌈scale·ρ(t)⌉, kept between 0 and math.MaxInt. It costs O(log n) a
// job, and at some rises of the answer a few passes over the jobs of the present busy period.
func (d *Density) Machines() int {
	if d.ceiling.Scale == nil || d.ceiling.Scale.Sign() <= 0 {
		return 0
	}
	return d.ceiling.Of(d.arrivals.context(), &d.jobs)
}

// Value returns ρ(t). It makes those passes at every rise.
func (d *Density) Value() *big.Rat { return d.exact.Of(d.arrivals.context(), &d.jobs) }
