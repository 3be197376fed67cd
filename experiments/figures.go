package experiments

import (
	"cmp"
	"math/big"

	"github.com/machmin/machmin/sim"
)

// A Verdict says whether a run kept the policy's guarantee.
type Verdict string

// The verdicts.
const (
	// Holds means that nothing was missed, and opened < bound · optimum_upper + the number of pools, as each pool rounds up once.
	// A BoundConstant takes the place of the pools, and a PreemptiveOptimum that of optimum_upper.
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
	// PreemptiveOptimum is given for a non-preemptive policy whose bound holds against that too.
	PreemptiveOptimum *int `json:"preemptive_optimum"`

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

	// Ratio is Needed over OptimumLower. For a policy that sizes its pools online it is
	// Opened over OptimumLower, and nil if the run missed a deadline.
	Ratio *float64 `json:"ratio"`
	// Bound is the proved ratio for these parameters, if the jobs are in the policy's class.
	Bound   *float64 `json:"bound"`
	Verdict Verdict  `json:"verdict"`
	// BoundConstant, unless 0, is the bound's constant term: the policy opens fewer than Bound·m + BoundConstant machines.
	BoundConstant int `json:"bound_constant,omitempty"`

	// RatioBasis says what Ratio divides, and is nil with it.
	RatioBasis *Basis `json:"ratio_basis"`
	// Opened and Peak over OptimumLower. They are nil if the run missed a deadline.
	OpenedRatio *float64 `json:"opened_ratio"`
	PeakRatio   *float64 `json:"peak_ratio"`

	// NoMiss is 1 if nothing was missed, else 0.
	NoMiss int `json:"no_miss"`
	// WorkDone is the share of all work that was done before its job's deadline. Whole jobs have none.
	WorkDone *float64 `json:"work_done"`
	// MaxTardiness is, under sim.LateFinish, the most by which a job was late, in the unit of the jobs.
	MaxTardiness *float64 `json:"max_tardiness"`
	// Migrations counts the times that a job went on on another machine than its last. The closed form of LLF does not know it.
	Migrations *int `json:"migrations"`

	// The rest are those of a whole-job policy, whose Missed counts the jobs that ended late.

	// OnTime is the share of the jobs that ended by their deadlines, from 0 to 1.
	OnTime *float64 `json:"on_time"`
	// MeanWait is the mean time from release to start, in seconds.
	MeanWait *float64 `json:"mean_wait"`
	// MeanBoundedSlowdown is the mean of max(1, (wait + length) / max(length, 10 s)).
	MeanBoundedSlowdown *float64 `json:"mean_bounded_slowdown"`
	// Utilization is the share of the machines' time that was used, from the first release to the last end.
	Utilization *float64 `json:"utilization"`
}

// A Basis names the count of machines that a ratio divides.
type Basis string

// The bases. Two ratios can be compared only if they have the same one.
const (
	BasisNeeded Basis = "needed"
	BasisOpened Basis = "opened"
)

// Inexact reports whether the ratios divide by a mere lower bound of the optimum, and so may be too high.
func (f *Figures) Inexact() bool {
	return f.Optimum == nil && (f.Ratio != nil || f.OpenedRatio != nil)
}

// Fails reports whether the run missed a deadline or passed its bound.
func (f *Figures) Fails() bool { return f.Missed > 0 || f.Verdict == Violated }

// Dropped reports whether the run left work undone. A whole job that misses its deadline still runs.
func (f *Figures) Dropped() bool { return f.Missed > 0 && f.OnTime == nil }

// Complete fills in the figures that follow from the counts. It brings
// figures that an earlier release stored up to date, and changes no others.
func (f *Figures) Complete() {
	f.NoMiss = f.noMiss()
	f.setRatios(f.Ratio != nil && f.Needed == nil)
}

// Against gives the figures of the same run, with ratios that divide by another, exact optimum.
func (f *Figures) Against(optimum int) Figures {
	other := *f
	other.setOptimum(optimum, optimum)
	other.Complete()
	return other
}

// countRun takes the figures that a run gives by itself.
func (f *Figures) countRun(run *sim.Result) {
	f.Jobs, f.Opened, f.Peak, f.Missed, f.Preemptions = run.Jobs, run.Opened, run.Peak, len(run.Misses), run.Preemptions
	f.NoMiss, f.Verdict = f.noMiss(), NoBound
}

func (f *Figures) noMiss() int { return 1 - min(f.Missed, 1) }

// countWork takes the figures that a run of whole jobs lacks.
func (f *Figures) countWork(run *sim.Result, settings sim.Settings, instance *Instance) {
	f.WorkDone, f.MaxTardiness, f.Migrations = new(run.WorkDone), nil, nil
	if settings.Late == sim.LateFinish {
		f.MaxTardiness = new(float64(run.MaxTardiness) / (float64(run.Parts) * float64(max(instance.options.TicksPerUnit, 1))))
	}
	if run.Migrations >= 0 {
		f.Migrations = new(int(run.Migrations))
	}
}

func (f *Figures) setOptimum(lower, upper int) {
	f.OptimumLower, f.OptimumUpper = &lower, &upper
	if lower == upper {
		f.Optimum = new(lower)
	}
}

// setRatios divides the counts by the optimum. A run that missed a deadline did
// not do the work, so its own machines give no ratio; Needed comes from runs that did.
func (f *Figures) setRatios(sizedOnline bool) {
	f.Ratio, f.RatioBasis, f.OpenedRatio, f.PeakRatio = nil, nil, nil, nil
	if f.OptimumLower == nil || *f.OptimumLower == 0 {
		return
	}
	over := func(machines int) *float64 { return new(float64(machines) / float64(*f.OptimumLower)) }
	if f.Missed == 0 {
		f.OpenedRatio, f.PeakRatio = over(f.Opened), over(f.Peak)
	}
	switch {
	case f.Needed != nil:
		f.Ratio, f.RatioBasis = over(*f.Needed), new(BasisNeeded)
	case sizedOnline && f.Missed == 0:
		f.Ratio, f.RatioBasis = over(f.Opened), new(BasisOpened)
	}
}

// judge sets the verdict on the run under a bound, which may be nil. Its arithmetic is exact.
func (f *Figures) judge(run *sim.Result, bound *big.Rat, constant int) {
	if bound == nil {
		return
	}
	rounded, _ := bound.Float64()
	f.Bound, f.BoundConstant, f.Verdict = &rounded, constant, Violated
	pools := 0
	for _, pool := range run.Pools {
		if pool.Opened > 0 {
			pools++
		}
	}
	allowed := new(big.Rat).Mul(bound, big.NewRat(int64(*cmp.Or(f.PreemptiveOptimum, f.OptimumUpper)), 1))
	if len(run.Misses) == 0 && (pools == 0 || big.NewRat(int64(run.Opened-cmp.Or(constant, pools)), 1).Cmp(allowed) < 0) {
		f.Verdict = Holds
	}
}
