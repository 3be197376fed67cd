package grid

import (
	"fmt"
	"iter"

	"github.com/machmin/machmin/experiments/internal/results"
)

// limitChecks sets how many cells of each table are checked: all, unless the answer must be quick.
func (g *Grid) limitChecks(maySample bool) {
	const manyCells, sample = 100_000, 10_000
	cells := 0
	for _, w := range g.workloads {
		cells += product(w.cells, max(w.runsEach, 1))
	}
	switch g.mostChecked = results.MaxRuns; {
	case g.Runs > results.MaxRuns: // it is refused in any case
		g.mostChecked = 100
	case maySample && cells > manyCells:
		g.mostChecked, g.Sampled = sample, true
		g.Notes = append(g.Notes, fmt.Sprintf("of the %d cells, only %d of each table are checked, and no plot or table is held "+
			"against them; the sweep checks all before it starts", cells, sample))
	}
}

// checked gives those of the indices below n that are checked. A sample has the first and the last.
// Its stride is a prime above any n, so that it does not fall in step with an axis.
func (g *Grid) checked(n int) iter.Seq[int] {
	const prime = 2_654_435_761
	return func(yield func(int) bool) {
		for i := range min(n, g.mostChecked) {
			if n > g.mostChecked && i == 1 {
				i = n - 1
			} else if n > g.mostChecked {
				i = int(int64(i) * prime % int64(n))
			}
			if !yield(i) {
				return
			}
		}
	}
}
