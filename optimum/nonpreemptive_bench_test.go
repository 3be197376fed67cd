package optimum_test

import (
	"fmt"
	"testing"

	"github.com/machmin/machmin/optimum"
)

// BenchmarkNonPreemptive solves the instances of seeds 0, 1, 2, ... with the default steps.
// Beside the time it reports how many brackets stay open, and the widest. With -benchtime 1000x
// those two are the same on every machine.
func BenchmarkNonPreemptive(b *testing.B) {
	for _, n := range []int{10, 20, 40, 60, 200, 1000, 10_000, 100_000} {
		for _, kind := range []string{"general", "loose", "agreeable", "common-deadline", "equal-p", "unit", "packed"} {
			b.Run(fmt.Sprintf("n=%d/%s", n, kind), func(b *testing.B) {
				var open, widest int
				for seed := uint64(0); b.Loop(); seed++ {
					spec := fmt.Sprintf("%s:n=%d", kind, n)
					if kind != "packed" {
						spec += fmt.Sprintf(",load=%d", []int{3, 8, 30}[seed%3])
					}
					b.StopTimer()
					jobs := generated(b, spec, seed).Jobs
					b.StartTimer()
					bracket, err := optimum.NonPreemptive(b.Context(), jobs, optimum.Budget{Steps: optimum.DefaultSteps})
					if err != nil {
						b.Fatal(err)
					}
					open, widest = open+min(1, bracket.Upper-bracket.Lower), max(widest, bracket.Upper-bracket.Lower)
				}
				b.ReportMetric(float64(open), "open")
				b.ReportMetric(float64(widest), "widest")
			})
		}
	}
}
