package search_test

import (
	"testing"

	"github.com/machmin/machmin/experiments/search"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
)

func BenchmarkSearch(b *testing.B) {
	for _, name := range []string{"agreeable", "agreeable-np"} {
		b.Run(name, func(b *testing.B) {
			policy, err := policies.Builtin().Choose(name)
			if err != nil {
				b.Fatal(err)
			}
			for b.Loop() {
				options := search.Options{Policy: policy, Class: sim.Agreeable, Optimum: 2, Budget: 10_000, Workers: 1}
				if _, err := search.Run(b.Context(), options); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
