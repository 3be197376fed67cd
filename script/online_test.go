package script_test

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
)

func example(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile("../examples/scripts/" + name + ".star")
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func generated(t *testing.T, text, spec string, seed uint64) []sim.Job {
	t.Helper()
	instance, err := workload(t, text, spec).Generate(seed)
	if err != nil {
		t.Fatal(err)
	}
	return instance.Jobs
}

func measure(t *testing.T, policy policies.Choice, jobs []sim.Job, options sim.Options) *experiments.Measurement {
	t.Helper()
	instance := experiments.NewInstance(jobs, experiments.InstanceOptions{})
	m, err := experiments.Measure(t.Context(), instance, policy, experiments.MeasureOptions{Sim: options})
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// figures are all but the policy's name.
func figures(t *testing.T, f experiments.Figures) string {
	t.Helper()
	f.Policy = ""
	text, err := json.Marshal(f)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

type onlineTwin struct{ builtIn, text, spec, class string }

func onlineTwins(t *testing.T) []onlineTwin {
	t.Helper()
	const script = "script:file=rule.star"
	const e = ",bound=2.718281828"
	return []onlineTwin{
		{"common-deadline-grow", example(t, "common-deadline-grow"), script + ",class=common-deadline" + e, "common-deadline"},
		{"common-deadline-grow", twins()["llf"][2] + "\ndef reserve(pool): return math.ceil(math.e * pool.optimum)",
			script + ",class=common-deadline" + e, "general"},
		{"equal-p", example(t, "equal-p"), script + ",class=equal-p,bound=3", "equal-p"},
		{"equal-p", twins()["edf"][1] + "c = 1 + math.sqrt(4)\ndef size(p): return c * p.told\ndef reserve(p): return size(p)",
			script + ",class=equal-p,bound=3", "general"},
		{"double:of=equal-p", example(t, "equal-p"), "double:of=script,file=rule.star,class=equal-p,bound=3", "equal-p"},
		{"earlyfit", example(t, "earlyfit"), script, "general"},
		{"unit-online", edfScript + "def reserve(pool): return math.e * pool.density", script + e, "unit"},
		{"edf:augment=1", twins()["edf"][1] + "    pool.told", script, "general"},
	}
}

func TestOnlineAndToldScriptsGiveTheBuiltInFigures(t *testing.T) {
	for _, twin := range onlineTwins(t) {
		builtIn, policy := choose(t, "", twin.builtIn), choose(t, twin.text, twin.spec)
		for seed := range uint64(20) {
			jobs := generated(t, "", fmt.Sprintf("%s:n=%d", twin.class, 5+3*seed), seed)
			options := sim.Options{EveryTick: seed%4 == 0}
			got, want := measure(t, policy, jobs, options), measure(t, builtIn, jobs, options)
			if got.Bound != nil && want.Bound != nil && math.Abs(*got.Bound-*want.Bound) < 1e-9 { // a spec cannot spell e
				got.Bound = want.Bound
			}
			// The built-in LLF does not count migrations, and a sorted pool.run deals out the machines in another order than EDF.
			if want.Migrations == nil || strings.Contains(twin.text, "sorted") {
				got.Migrations, want.Migrations = nil, nil
			}
			if got, want := figures(t, got.Figures), figures(t, want.Figures); got != want {
				t.Fatalf("%s\nseed %d:\n got %s\nwant %s", twin.text, seed, got, want)
			}
		}
	}
}

func TestWhatReserveOpens(t *testing.T) {
	// m(t) is 1, 2, 2 and ρ(t) is 1/2, 5/4, 5/4.
	jobs := []sim.Job{{Processing: 1, Deadline: 2}, {Release: 1, Processing: 4, Deadline: 5}, {Release: 1, Processing: 1, Deadline: 5},
		{Release: 9, Processing: 1, Deadline: 12}}
	for _, c := range []struct {
		reserve string
		opened  int
		basis   experiments.Basis
	}{
		{"return 7 if pool.now == 0 else 1", 7, experiments.BasisOpened},
		{"return pool.machines + 1", 3, experiments.BasisOpened},
		{"return len(pool.jobs) + pool.optimum", 4, experiments.BasisOpened},
		{"return 100 * pool.density", 125, experiments.BasisOpened},
		{"return 1.1 * (25 * pool.told)", 55, experiments.BasisNeeded},
		{"return pool.told + 0.001", 3, experiments.BasisNeeded},
		{"return pool.told * (1 + pool.now)", 20, experiments.BasisOpened},
		{"calls.append(1); return pool.told * len(calls)", 6, experiments.BasisOpened},
	} {
		m := measure(t, scripted(t, edfScript+"calls = []\ndef reserve(pool): "+c.reserve), jobs, sim.Options{})
		if m.Opened != c.opened || m.RatioBasis == nil || *m.RatioBasis != c.basis {
			t.Errorf("%s: got %s, want %d opened and a ratio of %s", c.reserve, figures(t, m.Figures), c.opened, c.basis)
		}
	}
}

func TestAClaimGetsAVerdict(t *testing.T) {
	jobs := []sim.Job{{Processing: 1, Deadline: 3}, {Processing: 1, Deadline: 3}, {Processing: 1, Deadline: 3}}
	for claim, want := range map[string]experiments.Verdict{
		"":                               experiments.NoBound,
		",bound=3":                       experiments.Holds,
		",bound=2":                       experiments.Violated,
		",bound=2,class=loose":           experiments.Violated,
		",bound=2,class=loose,alpha=1/4": experiments.NoBound,
		",bound=3,class=common-deadline": experiments.Holds,
	} {
		if m := measure(t, choose(t, example(t, "earlyfit"), "script:file=rule.star"+claim), jobs, sim.Options{}); m.Verdict != want {
			t.Errorf("%q: got %s, want %s", claim, m.Verdict, want)
		}
	}
	expectFault(t, edfScript, ",class=agreable", "agreeable")
	expectFault(t, edfScript, ",bound=1/2", "bound")
}
