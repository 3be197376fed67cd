package horn

import (
	"runtime/debug"
	"testing"

	"github.com/machmin/machmin/sim"
)

// LLF meets these jobs on so many machines, so it fits exactly where it is tried.
func triesLLF(t *testing.T, n, length, copies int64) bool {
	t.Helper()
	var groups []group
	for i := range n {
		groups = append(groups, group{sim.Job{Release: i, Processing: length, Deadline: i + 3*length}, copies})
	}
	s := scan{groups: groups, checkpoints: []checkpoint{{}}}
	_, fits, err := s.tryLLF(t.Context(), int(length*copies), len(groups), groups)
	if err != nil {
		t.Fatal(err)
	}
	return fits
}

func TestWideJobsAreLeftToTheFlow(t *testing.T) {
	if !triesLLF(t, 4000, 100, 1) || !triesLLF(t, 4000, 1000, 4) {
		t.Error("LLF is not tried on narrow jobs")
	}
	if triesLLF(t, 4000, 100, 32) {
		t.Error("LLF is tried on 32 copies of each job, which cost the flow nothing")
	}
}

func TestLLFKeepsToTheMemoryLimit(t *testing.T) {
	if !triesLLF(t, 20_000, 10_000, 20) {
		t.Fatal("LLF is not tried without a limit")
	}
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(128 << 20))
	if triesLLF(t, 20_000, 10_000, 20) {
		t.Error("LLF is tried on 400,000 jobs within 64 MiB")
	}
}
