package optimum_test

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/machmin/machmin/optimum"
	"github.com/machmin/machmin/sim"
)

// densestAround tries every interval that holds the last job's window.
func densestAround(jobs []sim.Job) *big.Rat {
	densest, last := new(big.Rat), jobs[len(jobs)-1]
	for _, from := range jobs {
		for _, to := range jobs {
			if to.Deadline < last.Deadline {
				continue
			}
			work := new(big.Int)
			for _, inside := range jobs {
				if from.Release <= inside.Release && inside.Deadline <= to.Deadline {
					work.Add(work, big.NewInt(inside.Processing))
				}
			}
			if density := new(big.Rat).SetFrac(work, big.NewInt(to.Deadline-from.Release)); density.Cmp(densest) > 0 {
				densest = density
			}
		}
	}
	return densest
}

func ceiling(x *big.Rat) int {
	negated := new(big.Int).Neg(x.Num())
	return -int(negated.Div(negated, x.Denom()).Int64())
}

func TestDensityMatchesItsDefinition(t *testing.T) {
	scales := []string{
		"1", "3", "1/7", "1000", "1e-30",
		"2.7182818284590452353602874713526624977572470936999595749669676277240766303535475945",
		// Within 10^-40 of 3, so that densities such as 2/3 fall on either side of a step.
		"3.0000000000000000000000000000000000000001", "2.9999999999999999999999999999999999999999",
	}
	for seed := range uint64(160) {
		scale, _ := new(big.Rat).SetString(scales[seed%uint64(len(scales))])
		jobs, density, want := variedJobs(seed, 24), optimum.NewDensity(scale), new(big.Rat)
		for i, next := range jobs {
			density.Add(next)
			if around := densestAround(jobs[:i+1]); around.Cmp(want) > 0 {
				want = around
			}
			if uint64(i)%(1+seed%3) > 0 {
				continue
			}
			if got := density.Machines(); got != ceiling(new(big.Rat).Mul(scale, want)) {
				t.Fatalf("%v: Machines() = %d for ρ = %v and scale %v", jobs[:i+1], got, want, scale)
			}
			if got := density.Value(); got.Cmp(want) != 0 {
				t.Fatalf("%v: Value() = %v, want %v", jobs[:i+1], got, want)
			}
		}
	}
}

// For unit jobs the optimum is the density, rounded up.
func TestDensityOfUnitJobsGivesTheOptimum(t *testing.T) {
	for seed := range uint64(20) {
		jobs, density := variedJobs(seed, 3000), optimum.NewDensity(big.NewRat(1, 1))
		for i, j := range jobs {
			jobs[i] = job(int64(i)/int64(1+seed), 1, int64(i)/int64(1+seed)+1+j.Window()%50)
			density.Add(jobs[i])
			density.Machines()
		}
		if got, want := density.Machines(), provedOptimum(t, jobs); got != want || ceiling(density.Value()) != want {
			t.Errorf("seed %d: Machines() = %d and ρ = %v, but the optimum is %d", seed, got, density.Value(), want)
		}
	}
}

func TestDensityAtItsLimits(t *testing.T) {
	huge, _ := new(big.Rat).SetString("1e30")
	density := optimum.NewDensity(huge)
	if density.Machines() != 0 || density.Value().Sign() != 0 {
		t.Errorf("without jobs: %d machines, ρ = %v", density.Machines(), density.Value())
	}
	for range 100 {
		density.Add(job(0, sim.MaxTime-1, sim.MaxTime))
	}
	want := new(big.Rat).Mul(big.NewRat(100, 1), big.NewRat(sim.MaxTime-1, sim.MaxTime))
	if density.Machines() != math.MaxInt || density.Value().Cmp(want) != 0 || density.Err() != nil {
		t.Errorf("got %d machines, ρ = %v and error %v", density.Machines(), density.Value(), density.Err())
	}
	density.Add(job(3, 1, 3))
	if density.Err() == nil || density.Value().Cmp(want) != 0 {
		t.Errorf("a job without a window gives ρ = %v and error %v", density.Value(), density.Err())
	}
}

// Value never uses a bracket, and the tests above hold it against brute force.
func TestDensityMachinesFollowADensityThatKeepsRising(t *testing.T) {
	for seed := range uint64(84) {
		jobs, random := overlappingJobs(seed, 300), rand.New(rand.NewPCG(seed, 5))
		for i, next := range jobs { // some short jobs, and a lull before the last third
			if random.IntN(30) == 0 {
				jobs[i] = job(next.Release, 1+next.Processing/50, next.Release+1+next.Processing/40)
			}
			if lull := jobs[0].Deadline * int64(i/200) * int64(seed%3); lull > 0 {
				jobs[i].Release, jobs[i].Deadline = jobs[i].Release+lull, jobs[i].Deadline+lull
			}
		}
		scale := []*big.Rat{big.NewRat(1, 1), big.NewRat(2718281828, 1e9), big.NewRat(100, 3), big.NewRat(1, 2)}[seed%4]
		density := optimum.NewDensity(scale)
		for i, next := range jobs {
			if density.Add(next); random.IntN(5) == 0 {
				continue
			}
			exact := new(big.Rat).Mul(scale, density.Value())
			if got := int64(density.Machines()); big.NewRat(got, 1).Cmp(exact) < 0 || big.NewRat(got-1, 1).Cmp(exact) >= 0 {
				t.Fatalf("seed %d: %d jobs call for %v machines, not %d", seed, i+1, exact.FloatString(3), got)
			}
		}
	}
}
