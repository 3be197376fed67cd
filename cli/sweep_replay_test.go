//go:build unix

package cli_test

import (
	"encoding/json"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/sweep"
)

// With one step, no non-preemptive optimum of these instances is proved unless it is planted.
func TestPrintedCommandsGiveTheirRows(t *testing.T) {
	for name, workload := range map[string]string{
		"steps":  `kind = "general", n = 60, load = 10, burst = 8, repeats = 3`,
		"packed": `kind = "packed", n = 300, m = 12`,
		"file":   `file = "-it's.csv", release_column = "come in", deadline = "stretch=1.5"`,
		"filter": `file = "-it's.csv", release_column = "come in", deadline = "stretch=1.5", ` +
			`where = "processing=2\nprocessing=4", until = 1`,
		"duel": `kind = "nested", n = 6`,
	} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			out := filepath.Join(dir, "out")
			for file, text := range map[string]string{
				"spec.toml": "steps = 1\nworkload = [{" + workload + "}]\npolicy = [{kind = ['edf-np', 'earlyfit']}]\n",
				"-it's.csv": "come in,processing\n0,2\n0,2\n0.5,2\n1,4\n",
			} {
				if err := os.WriteFile(filepath.Join(dir, file), []byte(text), 0o644); err != nil {
					t.Fatal(err)
				}
			}
			inShell(t, dir, "machmin sweep spec.toml --out out && machmin table out")
			worst, err := sweep.WorstRuns(t.Context(), out, experiments.Builtin())
			if err != nil || len(worst) != 2 {
				t.Fatal(worst, err)
			}
			for _, run := range worst {
				wantReplay(t, dir, run.Replay("machmin"), run.Ratio, run.Inexact)
			}
			rows, err := sweep.ReadTable1(out)
			if err != nil {
				t.Fatal(err)
			}
			for _, row := range rows[2:4] {
				wantReplay(t, out, row.WorstCommand, *row.Worst, row.WorstInexact)
			}
		})
	}
}

func TestPrintedCommandsHaveSeedsCountsAndScripts(t *testing.T) {
	for _, folder := range []string{"my study", "a,b"} {
		dir := t.TempDir()
		inShell(t, dir, "mkdir '"+folder+"' && cd '"+folder+`' &&
		echo 'def priority(job, w = 0): return job.deadline - w * job.remaining' >rule.star && echo '
repeats = 4
workload = [{kind = "general", n = 40}, {kind = "waves"}]
policy = [{kind = "random-double"}, {kind = "script", file = "rule.star", w = [1, 2]},
	{kind = "double", of = "script", file = "rule.star", augment = 3},
	{kind = "edf", machines = 1, on = "general"}, {kind = "general", tell = 50, on = "general"},
	{kind = "llf", speed = "4/3", overhead = 1}, {kind = "hybrid", tell_factor = 3}]' >spec.toml &&
		machmin sweep spec.toml --out ../out`)
		worst, err := sweep.WorstRuns(t.Context(), filepath.Join(dir, "out"), experiments.Builtin())
		if err != nil || len(worst) != 7 {
			t.Fatal(worst, err)
		}
		for _, run := range worst {
			var got experiments.Figures
			command := run.Replay("machmin")
			if err := json.Unmarshal(inShell(t, dir, command+" --json"), &got); err != nil || run.Jobs == nil {
				t.Fatal(command, err)
			}
			if got.Ratio == nil && (got.Missed == 0 || !math.IsInf(run.Ratio, 1)) ||
				got.Ratio != nil && *got.Ratio != run.Ratio ||
				run.Tell != nil && *got.OpenedRatio < 100 {
				t.Errorf("%s gives %+v, want the ratio %v", command, got, run.Ratio)
			}
		}
	}
}

func TestPrintedCommandsFindAWorkloadsScript(t *testing.T) {
	dir := t.TempDir()
	inShell(t, dir, `mkdir study && cd study && echo 'def generate(): return [(0, 2, 4), (0, 2, 4), (0, 5, 5)]' >make.star &&
	printf 'optimum = 1\ndef adversary(game): return [] if game.jobs else [(0, 1, 2), (0, 1, 2)]' >play.star && echo '
workload = [{kind = "script", file = "make.star", name = "make"}, {kind = "script", file = "play.star", name = "play"}]
policy = [{kind = "edf", on = "make"}, {kind = "earlyfit", on = "play"}]' >spec.toml && machmin sweep spec.toml --out ../out`)
	worst, err := sweep.WorstRuns(t.Context(), filepath.Join(dir, "out"), experiments.Builtin())
	if err != nil || len(worst) != 2 {
		t.Fatal(worst, err)
	}
	for _, run := range worst {
		var got experiments.Figures
		if err := json.Unmarshal(inShell(t, dir, run.Replay("machmin")+" --json"), &got); err != nil || *got.Ratio != run.Ratio {
			t.Errorf("%s gives %+v and the error %v, want the ratio %v", run.Replay("machmin"), got, err, run.Ratio)
		}
	}
}

func wantReplay(t *testing.T, dir, command string, ratio float64, inexact bool) {
	t.Helper()
	var got experiments.Figures
	if err := json.Unmarshal(inShell(t, dir, command+" --json"), &got); err != nil {
		t.Fatal(err)
	}
	if *got.Ratio != ratio || got.Inexact() != inexact {
		t.Errorf("%s gives %v (inexact: %t), want %v (%t)", command, *got.Ratio, got.Inexact(), ratio, inexact)
	}
}

func inShell(t *testing.T, dir, line string) []byte {
	t.Helper()
	command := exec.CommandContext(t.Context(), "sh", "-c", line)
	command.Dir = dir
	out, err := command.Output()
	if err != nil {
		t.Fatalf("%s: %v", line, err)
	}
	return out
}
