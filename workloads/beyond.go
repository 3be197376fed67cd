package workloads

import (
	"slices"

	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

// These limits keep the families within sim.MaxJobs and sim.MaxTime.
const (
	maxForcedOptimum = 1000
	maxPileFraction  = 1000 // the denominator of α
	maxLadder        = 52
)

// beyondEntries force the bounds of this project's own policies from below; docs/lower-bounds.md has the arguments.
func beyondEntries() []Entry {
	optimum := spec.Int("m", "the optimum", 4, 1, maxForcedOptimum)
	return []Entry{{
		Name: "fit-pile", Class: sim.Agreeable,
		Summary: "optimum m: loose jobs that are hard for Double and for EDF, then tight ones on which MediumFit needs ⌈m/α⌉ + 2m − 1",
		Params:  []spec.Param{optimum, spec.Fraction("alpha", "where the policy splits loose from tight", "0.5")},
		Hard:    true, Generate: fixed(fitPile), Check: checkFitPile,
	}, {
		Name: "slot-rush", Class: sim.EqualP,
		Summary: "equal jobs with optimum m, on which the policies with shared slots open 3m and m + ⌈2e·m⌉",
		Params:  []spec.Param{optimum},
		Hard:    true, Generate: fixed(slotRush),
	}, {
		Name: "size-ladder", Class: sim.Loose,
		Summary: "1/2-loose jobs with optimum m, on which size-classes opens 4m + ⌈5e·m⌉ for each class",
		Params:  []spec.Param{optimum, spec.Int("classes", "classes of size", 3, 1, maxLadder)},
		Hard:    true, Generate: fixed(sizeLadder),
	}, forcingEntry()}
}

// inTurn releases each part when the last deadline of those before it has come. That keeps
// agreeable jobs agreeable, and the optimum is the greatest of the parts', while the needs of a policy's pools add up.
func inTurn(parts ...[]sim.Job) []sim.Job {
	var jobs []sim.Job
	var end int64
	for _, part := range parts {
		start := end
		for _, j := range part {
			jobs = append(jobs, job(start+j.Release, j.Processing, start+j.Deadline))
			end = max(end, start+j.Deadline)
		}
	}
	return jobs
}

func fitPile(values spec.Values) []sim.Job {
	m, alpha := values.Int("m"), values.Ratio("alpha")
	_, den := alpha.Fraction()
	window := 2*den*inverse(alpha).Ceil(m) + 1 // odd, and so long that rounding to ticks loses no job
	steps := stepsDownFrom(m, spec.NewRatio(2, 1), maxForcedOptimum)
	return inTurn(doublingJobs(steps, alpha), looseBurst(m, alpha, window), tightPile(m, alpha, window))
}

// looseBurst has one window, and m machines' work. Its last job is just loose, and the
// others hold it up for a tick more than its laxity on about m/(1−α) machines.
func looseBurst(m int64, alpha spec.Ratio, window int64) []sim.Job {
	longest := alpha.Floor(window)
	holdUp := window - longest + 1
	beaten := (m*window - longest) / holdUp
	var jobs []sim.Job
	for left := holdUp; left > 0; left -= longest {
		jobs = append(jobs, copies(beaten, job(0, min(left, longest), window))...)
	}
	return append(jobs, job(0, longest, window))
}

// tightPile fills one window with jobs that are just tight. Offline, m more jobs run before
// that window and m after it. It is their laxity, so MediumFit moves them all to its middle.
func tightPile(m int64, alpha spec.Ratio, window int64) []sim.Job {
	num, den := alpha.Fraction()
	inner, outer := alpha.Floor(window)+1, spec.NewRatio(num, den-num).Floor(window)+1
	return slices.Concat(
		copies(m, job(0, outer+1, outer+window)), // the extra tick makes them overlap the last m
		copies(m*(window-1)/inner, job(outer, inner, outer+window)),
		copies(m, job(outer, outer, 2*outer+window)),
	)
}

func checkFitPile(values spec.Values) error {
	if _, den := values.Ratio("alpha").Fraction(); den > maxPileFraction {
		return badKey(values, "alpha", "a fraction whose denominator is at most 1000")
	}
	return nil
}

// slotRush has jobs of two ticks. The first 2m are rounded into one slot, which doubles their density.
// Then so many wait that a slot starts all that it may, and a tick later m come with no laxity.
func slotRush(values spec.Values) []sim.Job {
	m := values.Int("m")
	return slices.Concat(copies(2*m, job(1, 2, 5)), copies(6*m, job(6, 2, 22)), copies(m, job(7, 2, 9)))
}

// sizeLadder takes the classes in turn, each with its shortest jobs, from the slot 32 up. Five
// for each machine are rounded into one slot, and four that hold no slot are running at one time.
func sizeLadder(values spec.Values) []sim.Job {
	m := values.Int("m")
	var jobs []sim.Job
	for class := range values.Int("classes") {
		slot := int64(32) << class
		start, p := 6*slot, slot/2+1 // the class before ended here
		jobs = slices.Concat(jobs,
			copies(5*m, job(start+1, p, start+3*slot-1)),
			copies(m, job(start+4*slot+2-p, p, start+5*slot-1)),
			copies(3*m, job(start+4*slot+1, p, start+6*slot-1)),
		)
	}
	return jobs
}
