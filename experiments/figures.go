package experiments

import (
	"math/big"

	"github.com/machmin/machmin/sim"
)

// A Verdict says whether a run kept the policy's guarantee.
type Verdict string

// The verdicts.
const (
	// Holds means that nothing was missed, and opened < bound · optimum_upper + the number of pools, as each pool rounds up once.
	Holds    Verdict = "holds"
	Violated Verdict = "violated"
	// NoBound means that the policy claims nothing on these jobs.
	NoBound Verdict = "none"
)

// Figures are what one run measures. A nil figure does not apply, or is not proved.
type Figures struct {
	Policy string `json:"policy"`
	Jobs   int    `json:"jobs"`

	// Optimum is the fewest machines offline, without preemption for a non-preemptive policy.
	Optimum *int `json:"optimum"`
	// The proved bracket. A policy is told the upper end, and ratios divide by the lower.
	OptimumLower *int `json:"optimum_lower"`
	OptimumUpper *int `json:"optimum_upper"`

	// Opened counts the machines that the policy reserved, used or not. The theorems bound it.
	Opened int `json:"opened"`
	// Peak is the most machines busy at one time.
	Peak int `json:"peak"`
	// Needed sums, over the pools, the least size at which the pool misses nothing;
	// a pool that opens on demand counts its peak. It is nil for a policy that sizes its pools online,
	// and if some pool misses at every size.
	Needed *int `json:"needed"`
	// NeededBisected says that some size was found by bisection although the rule
	// is not known to be monotone. That size suffices, but a smaller one might too.
	NeededBisected bool `json:"needed_bisected"`

	Missed      int      `json:"missed"`
	Preemptions *big.Int `json:"preemptions"`

	// Ratio is Needed, or else Opened, divided by OptimumLower.
	Ratio *float64 `json:"ratio"`
	// Bound is the proved ratio for these parameters, if the jobs are in the policy's class.
	Bound   *float64 `json:"bound"`
	Verdict Verdict  `json:"verdict"`
}

// countRun takes the figures that a run gives by itself.
func (f *Figures) countRun(run *sim.Result) {
	f.Jobs, f.Opened, f.Peak, f.Missed, f.Preemptions = run.Jobs, run.Opened, run.Peak, len(run.Misses), run.Preemptions
	f.Verdict = NoBound
}

func (f *Figures) setOptimum(lower, upper int) {
	f.OptimumLower, f.OptimumUpper = &lower, &upper
	if lower == upper {
		f.Optimum = new(lower)
	}
}

// setRatio divides machines by the optimum, unless there are no jobs.
func (f *Figures) setRatio(machines int) {
	if *f.OptimumLower > 0 {
		f.Ratio = new(float64(machines) / float64(*f.OptimumLower))
	}
}

// judge holds the run against a bound, which may be nil, in exact arithmetic.
func (f *Figures) judge(run *sim.Result, bound *big.Rat) {
	if bound == nil {
		return
	}
	rounded, _ := bound.Float64()
	f.Bound, f.Verdict = &rounded, Violated
	pools := 0
	for _, pool := range run.Pools {
		if pool.Opened > 0 {
			pools++
		}
	}
	allowed := new(big.Rat).Mul(bound, big.NewRat(int64(*f.OptimumUpper), 1))
	if len(run.Misses) == 0 && (pools == 0 || big.NewRat(int64(run.Opened-pools), 1).Cmp(allowed) < 0) {
		f.Verdict = Holds
	}
}
