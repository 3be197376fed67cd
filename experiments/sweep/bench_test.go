package sweep_test

import (
	"strings"
	"testing"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/sweep"
)

// BenchmarkTinyRuns shows the sweep's own cost: 20,000 runs of three jobs each.
func BenchmarkTinyRuns(b *testing.B) {
	const text = "repeats = 10_000\nworkload = [{kind = 'unit', n = 3}]\npolicy = [{kind = ['edf', 'earlyfit']}]\n"
	experiment, err := sweep.Read(b.Context(), strings.NewReader(text), "tiny.toml", experiments.Builtin(), sweep.LoadOptions{})
	must(b, err)
	b.ReportAllocs()
	for b.Loop() {
		_, err := experiment.Run(b.Context(), b.TempDir(), sweep.Options{})
		must(b, err)
	}
}
