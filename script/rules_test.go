package script_test

import (
	"encoding/json"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/policytest"
	"github.com/machmin/machmin/sim"
)

const decideBy = "def decide(pool):\n    pool.run(sorted(pool.jobs, key=lambda job: job.KEY)[:pool.machines])\n"

// twins are scripts, by the built-in rule that they spell.
func twins() map[string][]string {
	return map[string][]string{
		"edf": {
			edfScript, strings.Replace(decideBy, "KEY", "deadline", 1),
			"def priority(job): return (1 << 200) + job.deadline",
			"def priority(job): return [0.5, job.deadline if job.row % 2 else float(job.deadline)]",
		},
		"llf": {
			llfScript, strings.Replace(decideBy, "KEY", "laxity", 1),
			"def priority(job): return job.deadline - job.remaining",
			"def priority(params): return sum([params.laxity for _ in range(2)], 1)",
			`def priority(job): return getattr(job, "lax" + "ity")`,
			"def slack(j): return j.laxity\ndef priority(job): return slack(job) if job.processing > 1 else job.deadline - job.now - 1",
		},
		"edzl": {"def priority(job): return (job.laxity > 0, job.deadline)"},
		"edf-np": {
			"preemptive = False\n" + edfScript,
			"def priority(job): return (not job.running, job.deadline)",
			"preemptive = False\ndef decide(pool):\n" +
				"    for job in sorted([j for j in pool.jobs if not j.running], key=lambda j: j.deadline)[:pool.idle]:\n" +
				"        pool.start(job)\n",
		},
	}
}

func TestScriptsMatchTheReferenceCases(t *testing.T) {
	data, err := os.ReadFile("../testdata/cases/rules.jsonl")
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"edf", "llf", "edf-np"} {
		policy, cases := scripted(t, twins()[name][0]), 0
		for line := range strings.Lines(string(data)) {
			var c struct {
				Jobs             [][3]int64
				Policy           string
				Machines, Needed int
				Completions      []int64
			}
			if err := json.Unmarshal([]byte(line), &c); err != nil {
				t.Fatal(err)
			}
			if c.Policy != name {
				continue
			}
			cases++
			var jobs []sim.Job
			for _, job := range c.Jobs {
				jobs = append(jobs, sim.Job{Release: job[0], Processing: job[1], Deadline: job[2]})
			}
			m, err := experiments.Measure(t.Context(), experiments.NewInstance(jobs, experiments.InstanceOptions{}), policy,
				experiments.MeasureOptions{})
			got := play(t, policy, c.Machines, jobs, false).Completions
			if err != nil || !slices.Equal(got, c.Completions) || *m.Needed != c.Needed {
				t.Fatalf("%s: got completions %v, %+v and error %v", line, got, m, err)
			}
		}
		if cases == 0 {
			t.Errorf("there is no case for %s", name)
		}
	}
}

func TestScriptsMatchTheBuiltInRulesToTheLastPreemption(t *testing.T) {
	for name, texts := range twins() {
		builtIn := choose(t, "", name)
		for _, text := range texts {
			policy, random, misses := scripted(t, text), rand.New(rand.NewPCG(1, 2)), 0
			for trial := range 200 {
				jobs := make([]sim.Job, 1+random.IntN(25))
				for row := range jobs {
					release, p := random.Int64N(15), 1+random.Int64N(8)
					jobs[row] = sim.Job{Release: release, Processing: p, Deadline: release + p + random.Int64N(12)}
				}
				machines := 1 + random.IntN(6)
				want := play(t, builtIn, machines, jobs, false)
				if got := play(t, policy, machines, jobs, trial%4 == 0); outcome(got) != outcome(want) {
					t.Fatalf("%s\non %d machines and %v:\n got %s\nwant %s", text, machines, jobs, outcome(got), outcome(want))
				}
				misses += len(want.Misses)
			}
			if misses == 0 {
				t.Errorf("%s never missed", name)
			}
		}
	}
}

func TestScriptsConform(t *testing.T) {
	const takeTurns = "turn = [0]\ndef decide(pool):\n    turn[0] += 1\n    jobs = pool.jobs\n    k = turn[0] % len(jobs)\n" +
		"    pool.run((jobs[k:] + jobs[:k])[:pool.machines])\n"
	for _, c := range [][2]string{
		{llfScript, "script:file=rule.star"},
		{llfScript, "script:file=rule.star,preemptive=false"},
		{edfScript, "script:file=rule.star,augment=2"},
		{edfScript, "double:of=script,file=rule.star,augment=2,factor=3"},
		{"def priority(job): return job.laxity + random()", "script:file=rule.star"},
		{takeTurns, "script:file=rule.star"},
		{takeTurns + "def reserve(pool): return pool.optimum + turn[0] % 2", "script:file=rule.star"},
		{edfScript + "def reserve(pool): return 2 * pool.told + random()", "script:file=rule.star"},
	} {
		if err := policytest.CheckChoice(choose(t, c[0], c[1]), policytest.Options{Instances: 30}); err != nil {
			t.Errorf("%s\n%v", c[0], err)
		}
	}
}

// Were these asked at every tick, the engine would end the run for its wake-ups.
func TestTicksAreSkippedWhereNothingCanChange(t *testing.T) {
	const long = 1 << 50
	jobs := []sim.Job{{Processing: long, Deadline: 3 * long}, {Processing: long, Deadline: 2 * long}}
	for text, machines := range map[string]int{edfScript: 1, twins()["edf"][1]: 1, "preemptive = False\n" + llfScript: 1, llfScript: 2} {
		if got := play(t, scripted(t, text), machines, jobs, false); got.Completions[1] != long || len(got.Misses) > 0 {
			t.Errorf("%s: %s", text, outcome(got))
		}
	}
}

func TestNumbersOfAnyKindCompareExactly(t *testing.T) {
	for values, want := range map[string]string{
		"[(1 << 53) + 1, float(1 << 53), (1 << 53) - 1]": "[3 2 1]",
		`[float("inf"), 1 << 400, -float("inf")]`:        "[3 2 1]",
		"[True, 0.5, False]":                             "[3 2 1]",
		"[(1, 0), (1,), (0.5, 9)]":                       "[3 2 1]",
		"[0.0, 0, -0.0]":                                 "[1 2 3]",
	} {
		if got := finishes(t, scripted(t, "def priority(job): return "+values+"[job.row]")); got != want {
			t.Errorf("%s: got %s, want %s", values, got, want)
		}
	}
}

func TestRandomFollowsTheSeed(t *testing.T) {
	policy := scripted(t, "def priority(job): return random()")
	with := func(seed uint64, everyTick bool) string {
		return outcome(play(t, policy.WithSeed(seed), 1, rivals(20), everyTick))
	}
	if !policy.Entry().Randomized || scripted(t, edfScript).Entry().Randomized {
		t.Error("exactly the scripts that call random are randomized")
	}
	if with(1, false) != with(1, true) || with(1, false) == with(2, false) {
		t.Errorf("seed 1: %s\nseed 1 at every tick: %s\nseed 2: %s", with(1, false), with(1, true), with(2, false))
	}
}

func TestNoStatePassesBetweenRuns(t *testing.T) {
	policy := scripted(t, "calls = []\ndef decide(pool):\n    calls.append(1)\n    pool.run([pool.jobs[-1 if len(calls) == 1 else 0]])\n")
	var runs sync.WaitGroup
	for range 8 {
		runs.Go(func() {
			if got := finishes(t, policy); got != "[2 3 1]" {
				t.Errorf("got %s", got)
			}
		})
	}
	runs.Wait()
}
