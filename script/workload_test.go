package script_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/script"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/workloads"
)

func tryWorkload(t *testing.T, text, spec string) (workloads.Choice, error) {
	t.Helper()
	folder := t.TempDir()
	write(t, folder, text)
	return experiments.Builtin().WithScripts(script.In(folder)).Workloads.Choose(spec)
}

func workload(t *testing.T, text, spec string) workloads.Choice {
	t.Helper()
	choice, err := tryWorkload(t, text, spec)
	if err != nil {
		t.Fatal(err)
	}
	return choice
}

func TestAGeneratorReadsItsKeys(t *testing.T) {
	for _, text := range []string{
		"def generate(n=5): return [(0, 1, n)]",
		"def generate(n): return ([0, 1.0, n],)",
		`def generate(**keys): return [(0, 1, keys["n"])]`,
		`def generate(p=1, **keys): return [(0, p, keys.get("n", 5))]`,
		"def jobs(n=5): return [(0, 1, n)]\ndef generate(**keys): return jobs(**keys)",
		"n = 5\ndef generate(): return [(0, 1, n)]\n" + edfScript,
	} {
		if got := fmt.Sprint(generated(t, text, "script:file=rule.star,n=3", 1)); got != "[(0,1,3)]" {
			t.Errorf("%s\ngot %s", text, got)
		}
		if _, err := tryWorkload(t, text, "script:file=rule.star,n=3,size=3"); err == nil {
			t.Errorf("%s\ntakes a key that it does not read", text)
		}
	}
}

func TestAGeneratorFollowsTheSeed(t *testing.T) {
	with := func(seed uint64) []sim.Job {
		return generated(t, example(t, "bursts"), "script:file=rule.star,n=30", seed)
	}
	if len(with(1)) != 30 || !slices.Equal(with(1), with(1)) || slices.Equal(with(1), with(2)) {
		t.Errorf("seed 1: %v\nseed 2: %v", with(1), with(2))
	}
}

func TestAGeneratorThatDrawsNothingIsOneInstance(t *testing.T) {
	const text = "def generate(noise): return [(0, 1, 1 + int(noise * random() if noise else 0))]"
	for noise, want := range map[string]bool{"0": true, "9": false} {
		if got := workload(t, text, "script:file=rule.star,noise="+noise).Entry().Hard; got != want {
			t.Errorf("noise=%s: Hard is %t", noise, got)
		}
	}
}

func duel(t *testing.T, adversary workloads.Choice, policy string) *experiments.DuelResult {
	t.Helper()
	result, err := experiments.Duel(t.Context(), adversary, choose(t, "", policy))
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestTheScriptOfNestedGivesTheBuiltInDuel(t *testing.T) {
	told := func(r *experiments.DuelResult) string {
		return fmt.Sprint(figures(t, r.Figures), r.Jobs, r.Forced, r.LostOn, r.Beaten)
	}
	for _, policy := range []string{"earlyfit", "mediumfit", "edf-np", "double:of=edf-np"} {
		for _, n := range []string{"n=1", "n=6", "n=37"} {
			got := duel(t, workload(t, example(t, "nested"), "script:file=rule.star,"+n), policy)
			if want := duel(t, workload(t, "", "nested:"+n), policy); told(got) != told(want) {
				t.Errorf("%s, %s:\n got %s\nwant %s", policy, n, told(got), told(want))
			}
		}
	}
	if experiments.CheckDuel(workload(t, example(t, "nested"), "script:file=rule.star"), choose(t, "", "edf")) == nil {
		t.Error("it plays a policy that preempts")
	}
}

func TestAnAdversarySeesTheRun(t *testing.T) {
	const text = `m = 1
optimum = 2 * m
def adversary(game):
    if game.now < 0:
        game.wake(4)
        return [(0, 10, 30), (0, 10, 30), (6, 1, 99)]
    if game.now == 4:
        return [(7, job.remaining, 100 + game.opened) for job in game.jobs]
`
	got := duel(t, workload(t, text, "script:file=rule.star"), "edf").Jobs[3:]
	if want := "[(7,6,102) (7,6,102) (7,1,102)]"; fmt.Sprint(got) != want {
		t.Errorf("got %v, want %s", got, want)
	}
}

func TestAWorkloadsErrorGivesItsLine(t *testing.T) {
	const generate, adversary = "\ndef generate():\n    ", "optimum = 1\ndef adversary(game):\n    "
	for text, want := range map[string]string{
		edfScript:         ":1: the script has no workload",
		generate + "pass": ":2:1: generate returned None; expected a list",
		generate + "return [(0, 1, 1), (3, 2, 4)]":                ":2:1: generate returned (3, 2, 4) as job 1: release 3 plus",
		generate + "return [(0, 1)]":                              "(0, 1) as job 0; expected (release, processing, deadline)",
		generate + "return [(0, 1.5, 4)]":                         "as job 0: 1.5 is no whole number",
		generate + "return [(0, True, 4)]":                        "as job 0: expected whole numbers",
		generate + "return [(0, 1, 1 << 70)]":                     "as job 0: a time is past the limit",
		generate + "return list(range(1 << 50))":                  ":3:16: the script is past its budget",
		generate + "range(0, 9, 1 << 62)[::4][random()]":          ":2:1: Starlark failed",
		"def adversary(game): pass":                               ":1:1: an adversary must promise",
		adversary + "return 1 // game.opened":                     ":3:14: floored division by zero",
		adversary + "return [(0, 1, 1)]":                          "as job 1: expected a release from 1 on",
		adversary + "return [(0, 2, 1)]":                          ":2:1: adversary returned (0, 2, 1) as job 0: release 0 plus",
		adversary + "random()":                                    ":3:11: an adversary has no seed",
		adversary + "game.wake(0)":                                ":3:14: game.wake: the time is 0",
		adversary + "return [] if game.jobs else [(0, 1, 1)] * 2": "promised an optimum of 1",
	} {
		choice, err := tryWorkload(t, text, "script:file=rule.star")
		if err == nil && choice.IsAdversary() {
			_, err = experiments.Duel(t.Context(), choice, choose(t, "", "edf"))
		} else if err == nil {
			_, err = choice.Generate(1)
		}
		if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "panic") {
			t.Errorf("%s\ngot error %v, want %q in it", text, err, want)
		}
	}
}
