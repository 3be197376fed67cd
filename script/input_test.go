package script_test

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/script"
	"github.com/machmin/machmin/sim"
)

func TestEveryWayOfReadingAParameter(t *testing.T) {
	for text, hasDefault := range map[string]bool{
		"sign = 1\ndef priority(job): return sign * job.row":                                         true,
		"sign = 1/2\ntwice = 2 * sign\ndef priority(job): return twice * job.row":                    true,
		"def priority(job, sign=1): return sign * job.row":                                           true,
		`def priority(job): return params.get("sign", 1) * job.row`:                                  true,
		"sign = params.get(\"sign\", 1)\ndef priority(job): return sign * job.row":                   true,
		`def priority(job, params): return params.get("sign", 1) * job.row`:                          true,
		`def priority(job): return getattr(params, "sign", 1) * job.row`:                             true,
		`def priority(job): return (params["sign"] if "sign" in params else 1) * job.row`:            true,
		"def get(key): return params.get(key, 1)\ndef priority(job): return get(\"sign\") * job.row": true,
		"def decide(pool, sign=1): pool.run([min(pool.jobs, key=lambda j: sign * j.row)])":           true,
		`def priority(job, **keys): return keys.get("sign", 1) * job.row`:                            true,
		"def priority(job, sign): return sign * job.row":                                             false,
		"def priority(job): return sign * job.row":                                                   false,
		"def priority(job): return params.sign * job.row":                                            false,
		`def priority(job): return params["sign"] * job.row`:                                         false,
	} {
		for _, value := range []string{"-1", "-0.5", "-1/3", "-1e3"} {
			if got := finishes(t, choose(t, text, "script:file=rule.star,sign="+value)); got != "[3 2 1]" {
				t.Errorf("%s\nsign=%s: got %s", text, value, got)
			}
		}
		_, err := tryChoose(t, text, "script:file=rule.star,sing=-1")
		if err == nil || !strings.Contains(err.Error(), `did you mean "sign"?`) {
			t.Errorf("%s\na mistyped key: got %v", text, err)
		}
		if !hasDefault {
			expectFault(t, text, "", "sign")
		} else if got := finishes(t, scripted(t, text)); got != "[1 2 3]" {
			t.Errorf("%s\nby default: got %s", text, got)
		}
	}
}

func TestParametersHaveTypes(t *testing.T) {
	const text = "def priority(job, a, b, c, d, e='x'): fail(repr([a, b, c, d, e]))"
	expectFault(t, text, ",a=100000000000000000001,b=1/4,c=true,d=edf,e=7", `[100000000000000000001, 0.25, True, "edf", "7"]`)
	expectFault(t, "share = 1\ndef priority(job): return share", ",share=half", "share is half; expected a number")
	expectFault(t, "unused = 1\n"+edfScript, ",unused=2", `unknown parameter "unused"`)
	expectFault(t, edfScript, ",preemptive=no", "preemptive")
}

// expectFault looks for the error when the script is chosen, or else when it runs.
func expectFault(t *testing.T, text, args string, parts ...string) {
	t.Helper()
	policy, err := tryChoose(t, text, "script:file=rule.star"+args)
	if err == nil {
		_, err = sim.Run(t.Context(), policy.Plan(2), sim.List(rivals(3)), sim.Options{})
	}
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("%s\ngot error %v, want %q in it", text, err, part)
		}
	}
}

// These make t a tuple that is a million deep, and one that holds 2^100 numbers.
const (
	deep = "t = [()]\nfor i in range(1000000): t[0] = (t[0],)\n"
	wide = "t = [1]\nfor i in range(100): t[0] = (t[0], t[0])\n"
)

func TestUnusualValuesAndNamesAreNoFault(t *testing.T) {
	const byRow = "def priority(job): return -job.row if t else 0"
	for text, args := range map[string]string{
		deep + byRow: "",
		wide + byRow: "",
		"def make():\n  def inner(): return inner\n  return inner\nt = [make()]\n" + byRow:          "",
		"def priority(job, **kw): return -job.row if kw == params else 0":                           "",
		"def priority(job, type, max): return type * max * job.row":                                 ",type=-1,max=2",
		"max = -1\ndef priority(job, max): return max * job.row":                                    "",
		"def priority(job):\n  for i in range(1 << 50): return -job.row":                            "",
		"t = range(9)[1:3] == range(1, 3) and 2 in range(3) and list(range(2)) == [0, 1]\n" + byRow: "",
		// The words of online policies, claims and workloads, in a plain rule.
		"def reserve(job): return -job.row\ndef priority(job): return reserve(job)": "",
		"def generate(n): return -n\ndef priority(job): return generate(job.row)":   "",
		"def priority(job, reserve, bound): return reserve * bound * job.row":       ",reserve=-1,bound=1/2",
		"def decide(pool): pool.run([pool.jobs[params.told * params.open]])":        ",told=-1,open=1",
	} {
		policy := choose(t, text, "script:file=rule.star"+args)
		if got := finishes(t, policy); got != "[3 2 1]" || !policy.IsRule() || policy.Bound(3) != nil {
			t.Errorf("%s\ngot %s, the bound %v, and a plain rule: %t", text, got, policy.Bound(3), policy.IsRule())
		}
	}
}

func TestAnErrorGivesItsFileAndLine(t *testing.T) {
	const priority, decide = "# a rule\ndef priority(job):\n    ", "seen = []\ndef decide(pool):\n    "
	for _, c := range []struct {
		text  string
		line  int
		cause string
	}{
		{"", 1, "has no rule"},
		{"\ndef priority(): return 1", 2, "takes no argument"},
		{edfScript + "def decide(pool): pass", 3, "keep one"},
		{"\nload('other.star', 'x')\n" + edfScript, 2, "cannot load"},
		{"import time\n" + edfScript, 1, "imports nothing"},
		{"\nx = [][0]\n" + edfScript, 2, "out of range"},
		{"non_preemptive = True\n" + edfScript, 1, "write preemptive = False"},
		{"preemptive = 0\n" + edfScript, 1, "True or False"},
		{"preemptive = 1 > 2\n" + edfScript, 1, "True or False"},
		{"augment = 2\ndef priority(job): return augment", 1, "another name"},
		{priority + "return job.deadline ** 2", 3, "math.pow"},
		{priority + "return open('jobs.csv')", 3, "no files"},
		{priority + "return log(job.deadline)", 3, "math.log?"},
		{"\ndef priority(job, now): return now", 2, "job.now?"},
		{priority + "return job.dedline", 3, "did you mean .deadline"},
		{priority + "return 1 // job.release", 3, "division by zero"},
		{"def inner(): fail('no')\ndef priority(job):\n    return inner()", 1, "no (called from line 3)"},
		{"seen = []\ndef priority(job):\n    seen.append(job)", 3, "keeps nothing"},
		{priority + "job.deadline", 2, "returned None"},
		{priority + "return (1, 'a')", 2, "type string"},
		{priority + "return ()", 2, "at least one"},
		{priority + "return (1, float('nan'))", 2, "NaN"},
		{priority + "return (1,) if job.row else 1", 2, "every time"},
		{priority + "while job.deadline > 0: pass", 3, "budget"},
		{priority + "return max(range(1 << 50))", 3, "budget"},
		{priority + "return priority(job)", 3, "recursively"},
		{"for i in range(1 << 50): pass\n" + edfScript, 1, "budget"},
		{priority + "return len(set([-1]).intersection(range(1 << 50)))", 3, "budget"},
		{priority + "return [].extend(range(1 << 50)[::-1])", 3, "budget"},
		{priority + "return len(range(0, 9, 1 << 62)[::4])", 2, "Starlark failed"},
		{priority + "return min(*range(1 << 50))", 3, "budget"},
		{priority + "all = []; all += range(1 << 50)", 3, "budget"},
		{deep + "def priority(job): return (t, 1)", 3, "returned a tuple"},
		{deep + "def priority(job): return len(str([t]))", 3, "nested more than"},
		{wide + "def priority(job): print(t)", 3, "budget"},
		{"def make():\n  s = []\n  return lambda: s.clear()\nf = (make(),)\ndef priority(job): return f[0]()", 3, "keeps nothing"},
		{"add = set().add\ndef priority(job): return add(job)", 2, "keeps nothing"},
		{"def priority(job, seen={1: []}): return seen[1].append(job)", 1, "keeps nothing"},
		{"seen = [0]\ndef priority(job): return seen[0]\ndef reserve(pool): seen[0] = 1", 3, "keeps nothing"},
		{"\ndef priority(job, max): return max", 2, "give max=VALUE"},
		{edfScript + "def reserve(): return 1", 3, "takes no argument"},
		{edfScript + "def reserve(pool): pass", 3, "reserve returned None"},
		{edfScript + "def reserve(pool): return -pool.told", 3, "reserve returned -2"},
		{edfScript + "def reserve(pool): return float('nan')", 3, "from 0 to 2^53"},
		{edfScript + "def reserve(pool): return 1 << 500", 3, "from 0 to 2^53"},
		{edfScript + "def reserve(pool): pool.run([])", 3, "is for decide"},
		{decide + "pool.open(-1)", 3, "cannot open -1"},
		{decide + "pool.open(1.5)", 3, "want int"},
		{decide + "getattr(pool, 'open')(1)", 3, "fixed size"},
		{decide + "getattr(pool, 'told')", 3, "not told"},
		{decide + "return pool.jobs", 2, "call pool.run"},
		{decide + "pool.run(pool.jobs)", 3, "more jobs than machines"},
		{decide + "pool.run(pool.jobs[:1] * 2)", 3, "twice"},
		{decide + "pool.run([0])", 3, "expected jobs"},
		{decide + "pool.start(0)", 3, "want job"},
		{decide + "pool.stop(pool.jobs[0])", 3, "not running"},
		{decide + "[pool.start(j) for j in pool.jobs]", 3, "no machine is idle"},
		{decide + "[pool.start(j) for j in pool.jobs[:1] * 2]", 3, "already running"},
		{decide + "seen.extend(pool.jobs); pool.start(seen[0])", 3, "already completed"},
		{decide + "seen.extend(pool.jobs); seen[0].laxity; pool.run(seen[:1])", 3, "already completed"},
		{decide + "pool.run(pool.jobs[:1]); pool.run([])\npreemptive = False", 3, "preemptive is false"},
	} {
		expectFault(t, c.text, "", fmt.Sprintf("rule.star:%d:", c.line), c.cause)
	}
}

func TestTheBudgetIsForOneCall(t *testing.T) {
	// Each call takes about a million steps, and all of them take more than the budget.
	policy := scripted(t, "def priority(job):\n    for i in range(250000): pass\n    return job.row")
	if got := play(t, policy, 1, rivals(30), false); len(got.Misses) > 0 {
		t.Error(outcome(got))
	}
}

func TestCancellingEndsACall(t *testing.T) {
	policy := scripted(t, "def priority(job):\n    while True: pass")
	ctx, cancel := context.WithDeadline(t.Context(), time.Time{})
	defer cancel()
	if _, err := sim.Run(ctx, policy.Plan(1), sim.List(rivals(1)), sim.Options{}); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v", err)
	}
}

func TestTheDigestIsOfTheBytesThatRun(t *testing.T) {
	const saved = "\ufeff# d\u00e9lai\r\ndef priority(job):\r\n\treturn -job.row"
	folder := t.TempDir()
	write(t, folder, saved)
	scripts := script.In(folder)
	digest, err := scripts.Digest("rule.star")
	if want := fmt.Sprintf("%x", sha256.Sum256([]byte(saved))); err != nil || digest != want {
		t.Errorf("got %s and error %v, want %s", digest, err, want)
	}
	write(t, folder, edfScript)
	policy, err := experiments.Builtin().WithScripts(scripts).Policies.Choose("script:file=rule.star")
	if err != nil || finishes(t, policy) != "[3 2 1]" {
		t.Errorf("the file was read again; error %v", err)
	}
}

func TestASpecWithoutAScript(t *testing.T) {
	for spec, want := range map[string]string{
		"script": "file is missing", "script:file=other.star": "there is no file", "double:of=script": "file is missing",
	} {
		if _, err := tryChoose(t, "", spec); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", spec, err)
		}
	}
}
