package optimum_test

import (
	"fmt"
	"math/big"
	"testing"

	"github.com/machmin/machmin/optimum"
	"github.com/machmin/machmin/sim"
)

// benchmarkSizes times one call on each of a few varied instances in turn.
func benchmarkSizes(b *testing.B, call func(jobs []sim.Job) error) {
	for _, n := range []int{10, 60, 1000, 100_000} {
		instances := make([][]sim.Job, 16)
		for seed := range instances {
			instances[seed] = variedJobs(uint64(seed), n)
		}
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			b.ReportAllocs()
			for i := 0; b.Loop(); i++ {
				if err := call(instances[i%len(instances)]); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func BenchmarkPreemptive(b *testing.B) {
	benchmarkSizes(b, func(jobs []sim.Job) error {
		_, err := optimum.Preemptive(b.Context(), jobs)
		return err
	})
}

func BenchmarkTrackerUnderDoubling(b *testing.B) {
	benchmarkSizes(b, func(jobs []sim.Job) error {
		var tracker optimum.Tracker
		phase := 0
		for _, next := range jobs {
			tracker.Add(next)
			exceeds, err := tracker.Exceeds(2 * phase)
			if exceeds {
				phase, err = tracker.Optimum()
			}
			if err != nil {
				return err
			}
		}
		return nil
	})
}

func BenchmarkDensity(b *testing.B) {
	benchmarkSizes(b, func(jobs []sim.Job) error {
		density := optimum.NewDensity(big.NewRat(2718, 1000))
		for _, next := range jobs {
			density.Add(next)
			density.Machines()
		}
		return density.Err()
	})
}
