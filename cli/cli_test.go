package cli_test

import (
	"context"
	"errors"
	"math/big"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/machmin/machmin/cli"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
	"github.com/machmin/machmin/workloads"
)

const threeJobs = "id,release,processing,deadline\na,5,2,8\nb,5,2,8\nc,5,2,8\n"

func ExampleRun() {
	longestFirst := policies.Entry{Name: "longest", Rule: func(spec.Values) sim.Rule {
		return policies.ByPriority(func(job sim.Job) int64 { return -job.Processing })
	}}
	streams := cli.Streams{In: strings.NewReader(threeJobs), Out: os.Stdout, Err: os.Stderr}
	config := cli.Config{Policies: []policies.Entry{longestFirst}}
	cli.Run(context.Background(), config, []string{"run", "-", "--policy", "longest"}, streams)
	// Output:
	// policy       longest
	// jobs         3
	// optimum      2
	// opened       3
	// peak         3
	// needed       3
	// missed       0
	// preemptions  0
	// ratio        1.5
	// ratio_basis  needed
	// opened_ratio 1.5
	// peak_ratio   1.5
	// verdict      none
	// note         sized in hindsight: a plain rule runs on the machines that it needed
}

func runInProcess(t *testing.T, config cli.Config, args ...string) (code int, stdout, stderr string) {
	t.Helper()
	var out, log strings.Builder
	code = cli.Run(t.Context(), config, args, cli.Streams{In: strings.NewReader(threeJobs), Out: &out, Err: &log})
	return code, out.String(), log.String()
}

func withPolicy(name string, decide func(*sim.Pool)) cli.Config {
	return cli.Config{Policies: []policies.Entry{{Name: name, Rule: func(spec.Values) sim.Rule {
		return func(pool *sim.Pool) sim.Policy { return sim.DecideFunc(func() { decide(pool) }) }
	}}}}
}

func TestATakenNameIsRefusedAtStartUp(t *testing.T) {
	code, _, stderr := runInProcess(t, withPolicy("edf", nil), "list")
	if code != 2 || !strings.Contains(stderr, `"edf" is already in the catalogue`) {
		t.Errorf("exit %d: %s", code, stderr)
	}
}

func TestAProgramKeepsTheNamesThatWereBuiltInLater(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, name := range []string{"fcfs", "script", "random-double"} {
		config := cli.Config{
			Policies: []policies.Entry{{Name: name, Rule: func(spec.Values) sim.Rule { return policies.LLF }}},
			Workloads: []workloads.Entry{{Name: "periodic", Generate: func(spec.Values, *rand.Rand) (workloads.Instance, error) {
				return workloads.Instance{Jobs: slices.Repeat([]sim.Job{{Processing: 2, Deadline: 3}}, 3)}, nil
			}}},
		}
		if err := os.WriteFile("a.toml", []byte("[[workload]]\nkind = 'periodic'\n[[policy]]\nkind = '"+name+"'\n"), 0o666); err != nil {
			t.Fatal(err)
		}
		code, _, stderr := runInProcess(t, config, "sweep", "a.toml", "--out", name)
		runs, _ := os.ReadFile(name + "/runs.csv")
		manifest, _ := os.ReadFile(name + "/manifest.json")
		if code != 0 || !strings.Contains(string(runs), ",3,2,2,2,2,2,2,0,1,1,") || !strings.Contains(string(manifest), `"build"`) {
			t.Errorf("%s: exit %d: %s\n%s\n%s", name, code, stderr, runs, manifest)
		}
		config.Policies = append(config.Policies, config.Policies[0])
		if code, _, _ := runInProcess(t, config, "list"); code != 2 {
			t.Errorf("%s, given twice: exit %d", name, code)
		}
	}
}

func TestAFaultyPolicyIsNamedWithTheTimeAndTheInstance(t *testing.T) {
	for want, decide := range map[string]func(*sim.Pool){
		`at time 5, panic: oops \(cli_test.go:\d+\)`:          func(*sim.Pool) { panic("oops") },
		`at time 5, job "c" is started on machine 2`:          func(pool *sim.Pool) { pool.RunOnly(pool.Active()) },
		`at time \d+, the policy asks for wake-ups for ever,`: (*sim.Pool).WakeNextTick,
	} {
		code, stdout, stderr := runInProcess(t, withPolicy("mine", decide), "run", "-", "--policy", "mine", "--machines", "2")
		if code != 1 || stdout != "" || !regexp.MustCompile("^machmin: standard input: policy mine: "+want).MatchString(stderr) {
			t.Errorf("exit %d: %s; want %s", code, stderr, want)
		}
	}
}

func TestAPanicOutsideARunIsAFailureThatNamesTheLine(t *testing.T) {
	config := withPolicy("mine", nil)
	config.Policies[0].Bound = func(v spec.Values, _ int) *big.Rat { return v.Ratio("typo").Rat() }
	code, _, stderr := runInProcess(t, config, "list")
	if code != 1 || !strings.Contains(stderr, `mine has no parameter "typo" (cli_test.go:`) {
		t.Errorf("exit %d: %s", code, stderr)
	}
}

func commandNames(t *testing.T) (names []string) {
	t.Helper()
	_, completions, _ := machmin(t, "__complete", "")
	for _, command := range regexp.MustCompile(`(?m)^([a-z-]+)\t`).FindAllStringSubmatch(completions, -1) {
		if name := command[1]; name != "help" && name != "completion" {
			names = append(names, name)
		}
	}
	if len(names) < 5 {
		t.Fatalf("found the commands %v", names)
	}
	return names
}

func TestEveryCommandHasAnExample(t *testing.T) {
	for _, name := range commandNames(t) {
		if _, help, _ := machmin(t, name, "--help"); !regexp.MustCompile(`(?s)Examples:.*machmin ` + name).MatchString(help) {
			t.Errorf("%s has no example", name)
		}
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, errors.New("no space left") }

func TestLostOutputIsAFailure(t *testing.T) {
	var log strings.Builder
	if code := cli.Run(t.Context(), cli.Config{}, []string{"list"}, cli.Streams{Out: fullDisk{}, Err: &log}); code != 1 {
		t.Errorf("exit %d: %s", code, log.String())
	}
}
