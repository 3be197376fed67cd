package policies_test

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"slices"
	"testing"

	"github.com/machmin/machmin/sim"
)

// The bounds have room to spare on small instances. The steps of their proofs, in docs/proofs.md, have little.

// instancesOf yields all of a space, its crowds, and a hard instance.
func instancesOf(s space, hard []sim.Job) iter.Seq[[]sim.Job] {
	return func(yield func([]sim.Job) bool) {
		for _, set := range []iter.Seq[[]sim.Job]{s.all(), s.crowds(400), slices.Values([][]sim.Job{hard})} {
			for jobs := range set {
				if !yield(jobs) {
					return
				}
			}
		}
	}
}

// runningAt counts the jobs that run in each tick.
func runningAt(t *testing.T, plan sim.Plan, jobs []sim.Job) map[int64]int {
	running := map[int64]int{}
	for _, slice := range run(t, plan, jobs, sim.Options{RecordSchedule: true}).Schedule {
		for tick := slice.Start; tick < slice.End; tick++ {
			running[tick]++
		}
	}
	return running
}

// coreRates is R(t).
func coreRates(jobs []sim.Job) map[int64]float64 {
	rates := map[int64]float64{}
	for _, j := range jobs {
		w := max(j.Processing, (j.Window()+1)/2)
		for tick := range w {
			rates[j.Release+(j.Window()-w)/2+tick] += float64(j.Processing) / float64(w)
		}
	}
	return rates
}

// A supremum is the greatest value seen, and where.
type supremum struct {
	value float64
	jobs  []sim.Job
}

func (s *supremum) see(value float64, jobs []sim.Job) {
	if value > s.value {
		*s = supremum{value, slices.Clone(jobs)}
	}
}

// check wants the proved limit kept, and a weaker one passed.
func (s *supremum) check(t *testing.T, what string, weaker, proved float64) {
	t.Helper()
	if t.Logf("%s: %.4f", what, s.value); s.value <= weaker || s.value >= proved {
		t.Errorf("%s reaches %v on %.200s; want more than %v and less than %v", what, s.value, fmt.Sprint(s.jobs), weaker, proved)
	}
}

func TestOurProofOfTheCores(t *testing.T) {
	t.Parallel()
	cut, whole := choose(t, "agreeable-core-online").Plan(0), choose(t, "agreeable-np-core-online").Plan(0)
	var rate, overCut, overWhole supremum
	for jobs := range instancesOf(space{sim.Agreeable, 6, 3, 0}, generated(t, "forcing:of=agreeable-core-online,m=3", 0)) {
		m, rates := float64(preemptiveOptimum(t, jobs)), coreRates(jobs)
		for _, r := range rates {
			rate.see(r/m, jobs)
		}
		for tick, n := range runningAt(t, cut, jobs) {
			overCut.see(float64(n)-rates[tick], jobs)
		}
		for tick, n := range runningAt(t, whole, jobs) {
			overWhole.see(float64(n)-2*rates[tick], jobs)
		}
	}
	rate.check(t, "R/m", 4.7, 2+4*math.Ln2)
	overCut.check(t, "the jobs that run, less R", 0.9, 2)
	overWhole.check(t, "the whole jobs that run, less 2R", 0.9, 2)
}

func TestOurProofOfTheWorkLeftByHalf(t *testing.T) {
	t.Parallel()
	policy := choose(t, "common-deadline-np-half")
	var load supremum
	// Two jobs wait behind nine, and still run at 30, when the optimum has finished them and has no room left.
	behind := slices.Concat(slices.Repeat([]sim.Job{job(0, 10, 70)}, 9), slices.Repeat([]sim.Job{job(1, 29, 70)}, 2),
		slices.Repeat([]sim.Job{job(30, 40, 70)}, 5))
	for jobs := range instancesOf(space{sim.CommonDeadline, 7, 3, 0}, behind) {
		m, deadline, work := preemptiveOptimum(t, jobs), jobs[0].Deadline, 0
		running := runningAt(t, policy.Plan(m), jobs)
		for left := int64(1); left <= deadline; left++ {
			work += running[deadline-left]
			load.see(float64(work)/float64(left)/float64(m), jobs)
		}
	}
	load.check(t, "the work after t, over m(D − t)", 1.05, 19.0/15)
}

func TestEDFWithoutPreemptionHasNoBoundOnEqualJobs(t *testing.T) {
	const machines = 9
	jobs := append(slices.Repeat([]sim.Job{job(0, 2, 2*machines+3)}, machines), job(1, 2, 3))
	with := run(t, choose(t, "equal-p-lean").Plan(1), jobs, sim.Options{})
	without := run(t, choose(t, "edf-np").Plan(machines), jobs, sim.Options{})
	if len(with.Misses) != 0 || with.Opened != 1 || len(without.Misses) != 1 {
		t.Errorf("EDF misses %v on %d machines, and without preemption %v on %d", with.Misses, with.Opened, without.Misses, machines)
	}
}

// m(t) rises by one at a time, so that every rung is used, and common-deadline opens just what it is told.
func TestOurProofOfTheForecast(t *testing.T) {
	t.Parallel()
	for factor, costs := range map[string][3]float64{"2": {4, 2, 4}, "5/2": {4, 5.0 / 3, 25.0 / 6}, "4": {4, 4.0 / 3, 16.0 / 3}} {
		policy := choose(t, "forecast-double:of=common-deadline,factor="+factor)
		var sums [3]supremum // told too little, the truth, and too much
		for _, m := range []int{1, 2, 3, 7, 33, 64} {
			var jobs []sim.Job
			for r := range int64(m) {
				jobs = append(jobs, job(r, int64(m)-r, int64(m)))
			}
			for forecast := 1; forecast <= 4*m; forecast++ {
				side := 1 + cmp.Compare(forecast, m)
				result := run(t, policy.Plan(forecast), jobs, sim.Options{})
				if bound, _ := policy.BoundIfTold(jobs, forecast, m).Float64(); bound != costs[side] || len(result.Misses) > 0 {
					t.Fatalf("%s told %d at optimum %d: bound %v, misses %v", policy, forecast, m, bound, result.Misses)
				}
				sums[side].see(float64(result.Opened)/float64(m), jobs)
			}
		}
		for side, cost := range costs {
			sums[side].check(t, fmt.Sprintf("%s, case %d", policy, side), 0.94*cost, cost)
		}
	}
}
