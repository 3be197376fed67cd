package cli_test

import (
	"math/big"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/machmin/machmin/cli"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

// trapSpec writes an experiment with EDF and one other policy, and names a folder for its results.
func trapSpec(t *testing.T, policy string) (path, out string) {
	dir := t.TempDir()
	path = filepath.Join(dir, "spec.toml")
	text := "workload = [{kind = 'edf-trap'}]\npolicy = [{kind = ['edf', '" + policy + "']}]\n"
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	return path, filepath.Join(dir, "out")
}

func TestSweepWithAFailedRunExitsWithOne(t *testing.T) {
	path, out := trapSpec(t, "brittle")
	code, stdout, stderr := runInProcess(t, withPolicy("brittle", func(*sim.Pool) { panic("boom") }), "sweep", path, "--out", out)
	if code != 1 || !strings.HasPrefix(stdout, "2 runs") {
		t.Errorf("exit %d, and printed %q", code, stdout)
	}
	for _, want := range []string{"policy brittle", "at time 0", "on edf-trap", "boom", "run - --policy brittle", "1 run failed"} {
		if !strings.Contains(stderr, want) {
			t.Errorf("missing %q in %s", want, stderr)
		}
	}
}

func TestSweepAndTableExitWithOneOnAViolatedBound(t *testing.T) {
	path, out := trapSpec(t, "boastful")
	config := cli.Config{Policies: []policies.Entry{{
		Name:  "boastful",
		Told:  func(_ spec.Values, m int) sim.Plan { return policies.Fixed("edf", policies.EDF, m) },
		Bound: func(spec.Values, int) *big.Rat { return big.NewRat(1, 1) },
	}}}
	for _, args := range [][]string{{"sweep", path, "--out", out}, {"table", out}} {
		if code, _, stderr := runInProcess(t, config, args...); code != 1 || !strings.Contains(stderr, "1 run violated a proved bound") {
			t.Errorf("%s: exit %d: %s", args[0], code, stderr)
		}
	}
}
