package overlap_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/machmin/machmin/internal/overlap"
)

func TestPeakIsThatOfACountAtEveryTick(t *testing.T) {
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 1))
		spans, held := make([][3]int, random.IntN(12)), make([]int, 20)
		for i := range spans {
			start := random.IntN(12)
			spans[i] = [3]int{start, start + random.IntN(6), 1 + random.IntN(4)}
			for tick := start; tick < spans[i][1]; tick++ {
				held[tick] += spans[i][2]
			}
		}
		got := overlap.Peak(len(spans), 15, func(i int) (int64, int64, int) { return int64(spans[i][0]), int64(spans[i][1]), spans[i][2] })
		if want := min(slices.Max(held), 15); got != want {
			t.Fatalf("%v: got %d, want %d", spans, got, want)
		}
	}
}
