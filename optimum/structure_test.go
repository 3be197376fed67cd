package optimum_test

import (
	"math/bits"
	"math/rand/v2"
	"testing"

	"github.com/machmin/machmin/optimum"
	"github.com/machmin/machmin/sim"
)

// forcedInto is the work that the jobs must do in a set of ticks.
func forcedInto(jobs []sim.Job, ticks uint) (forced int) {
	for _, j := range jobs {
		window := uint(1)<<j.Deadline - 1<<j.Release
		forced += max(0, bits.OnesCount(ticks&window)-int(j.Laxity()))
	}
	return forced
}

// Theorem 18: the optimum is the largest forced load of any set of ticks, rounded up.
// By the same duality, the work left undone on fewer machines is the largest overload.
func TestTheorem18AgainstEverySetOfTicks(t *testing.T) {
	const horizon = 9
	random := rand.New(rand.NewPCG(18, 0))
	for range 1500 {
		jobs := tinyJobs(random, 12, horizon)
		machines, want, overload := random.IntN(5), 0, 0
		for ticks := uint(1); ticks < 1<<horizon; ticks++ {
			forced, length := forcedInto(jobs, ticks), bits.OnesCount(ticks)
			want, overload = max(want, (forced+length-1)/length), max(overload, forced-machines*length)
		}
		if got := provedOptimum(t, jobs); got != want {
			t.Fatalf("%v: optimum %d, want %d", jobs, got, want)
		}
		wantWork := int64(forcedInto(jobs, 1<<horizon-1) - overload)
		if work, err := optimum.MaxWork(t.Context(), jobs, machines); err != nil || work.Int64() != wantWork {
			t.Fatalf("%v: MaxWork on %d machines = %v, %v, want %d", jobs, machines, work, err, wantWork)
		}
	}
}

// transformed multiplies all times, so that fractions of a laxity are whole, and then changes each job.
func transformed(jobs []sim.Job, factor int64, change func(j *sim.Job)) []sim.Job {
	changed := make([]sim.Job, len(jobs))
	for i, j := range jobs {
		changed[i] = job(j.Release*factor, j.Processing*factor, j.Deadline*factor)
		change(&changed[i])
	}
	return changed
}

// fraction draws a number strictly between 0 and 1.
func fraction(random *rand.Rand) (numerator, denominator int64) {
	denominator = 2 + random.Int64N(9)
	return 1 + random.Int64N(denominator-1), denominator
}

// Lemma 12: keeping a share γ of each laxity, at either end, needs at most ⌈m/γ⌉ machines.
func TestLemma12BoundsShortenedWindows(t *testing.T) {
	random := rand.New(rand.NewPCG(12, 0))
	for range 1500 {
		jobs := tinyJobs(random, 30, 40)
		kept, of := fraction(random)
		bound := int((int64(provedOptimum(t, jobs))*of + kept - 1) / kept)
		earlier := transformed(jobs, of, func(j *sim.Job) { j.Deadline -= j.Laxity() / of * (of - kept) })
		later := transformed(jobs, of, func(j *sim.Job) { j.Release += j.Laxity() / of * (of - kept) })
		if got := max(provedOptimum(t, earlier), provedOptimum(t, later)); got > bound {
			t.Fatalf("%v with γ = %d/%d needs %d machines, past the bound of %d", jobs, kept, of, got, bound)
		}
	}
}

func TestLemma12NeedsItsCeiling(t *testing.T) {
	jobs := []sim.Job{job(4, 2, 6), job(5, 2, 8)}
	shortened := transformed(jobs, 3, func(j *sim.Job) { j.Deadline -= j.Laxity() / 3 })
	if before, after := provedOptimum(t, jobs), provedOptimum(t, shortened); before != 1 || after != 2 {
		t.Errorf("γ = 2/3 takes the optimum from %d to %d, want from 1 to 2, which is above m/γ", before, after)
	}
}

// Theorem 19: if all jobs are 1/2-tight, turning all but a share β of each laxity
// into work needs at most 4m/β machines.
func TestTheorem19BoundsLostLaxity(t *testing.T) {
	random := rand.New(rand.NewPCG(19, 0))
	raised := 0
	for range 1500 {
		jobs := tinyJobs(random, 30, 40)
		for i, j := range jobs {
			jobs[i].Processing = max(j.Processing, j.Window()/2+1)
		}
		kept, of := fraction(random)
		longer := transformed(jobs, of, func(j *sim.Job) { j.Processing += j.Laxity() / of * (of - kept) })
		before, after := int64(provedOptimum(t, jobs)), int64(provedOptimum(t, longer))
		if after < before || after*kept > 4*before*of {
			t.Fatalf("%v with β = %d/%d goes from %d machines to %d", jobs, kept, of, before, after)
		}
		if after > before {
			raised++
		}
	}
	if raised < 500 {
		t.Errorf("only %d instances needed more machines, so the bound was hardly tested", raised)
	}
}
