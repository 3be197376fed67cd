package optimum

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/machmin/machmin/internal/wide"
	"github.com/machmin/machmin/sim"
)

// A Density follows ρ(t): the largest, over intervals, of the work of the released
// jobs whose windows lie inside, divided by the length.
type Density struct {
	scale, value *big.Rat
	jobs         []sim.Job
	seen         int
}

// NewDensity returns a Density of no jobs, whose Machines multiplies by scale.
func NewDensity(scale *big.Rat) *Density {
	return &Density{scale: new(big.Rat).Set(scale), value: new(big.Rat)}
}

// Add takes the next job, in order of release.
func (d *Density) Add(job sim.Job) { d.jobs = append(d.jobs, job) }

// Machines returns ⌈scale·ρ(t)⌉.
func (d *Density) Machines() int {
	x := new(big.Rat).Mul(d.scale, d.Value())
	n := new(big.Int).Neg(x.Num())
	return -int(n.Div(n, x.Denom()).Int64())
}

// Value returns ρ(t).
func (d *Density) Value() *big.Rat {
	if d.seen < len(d.jobs) {
		d.seen = len(d.jobs)
		byDeadline := slices.SortedFunc(slices.Values(d.jobs), func(a, b sim.Job) int { return cmp.Compare(a.Deadline, b.Deadline) })
		best, _ := d.value.Float64()
		for i, first := range d.jobs {
			if i > 0 && d.jobs[i-1].Release == first.Release {
				continue
			}
			var work wide.Uint
			var rough float64
			for _, job := range byDeadline {
				if job.Release < first.Release {
					continue
				}
				work, rough = work.Add(wide.From(job.Processing)), rough+float64(job.Processing)
				if length := job.Deadline - first.Release; rough/float64(length) > best*0.999999 {
					if x := new(big.Rat).SetFrac(work.Big(), big.NewInt(length)); x.Cmp(d.value) > 0 {
						d.value, best = x, rough/float64(length)
					}
				}
			}
		}
	}
	return new(big.Rat).Set(d.value)
}
