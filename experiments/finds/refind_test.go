//go:build refind

package finds_test

import (
	"cmp"
	"flag"
	"os"
	"strings"
	"testing"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/search"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/workloads"
)

// This runs every shipped search again, which takes about a minute. Hence the build tag. The finds are left
// out of the starts, or each search would begin at its answer. Its jobs may differ, as each new family changes the draws.
func TestSearchesReachTheirFinds(t *testing.T) {
	commands, err := os.ReadFile("commands.txt")
	if err != nil {
		t.Fatal(err)
	}
	for _, command := range strings.Split(strings.TrimSpace(string(commands)), "\n")[1:] {
		options, name := parseSearch(t, command)
		shipped := must(must(experiments.Builtin().Workloads.Choose("find:of=" + name)).Generate(0))
		instance := experiments.NewInstance(shipped.Jobs, experiments.InstanceOptions{})
		want := must(experiments.Measure(t.Context(), instance, options.Policy, experiments.MeasureOptions{}))
		if got := must(search.Run(t.Context(), options)); forced(got.Figures) < forced(want.Figures) {
			t.Errorf("%s forces %d machines, and its file %d", command, forced(got.Figures), forced(want.Figures))
		}
	}
}

func parseSearch(t *testing.T, command string) (options search.Options, name string) {
	t.Helper()
	flags := flag.NewFlagSet("search", flag.ContinueOnError)
	policy, class, out := flags.String("policy", "", ""), flags.String("class", "", ""), flags.String("out", "", "")
	flags.IntVar(&options.Optimum, "optimum", 0, "")
	flags.Int64Var(&options.Budget, "budget", 0, "")
	flags.Int64Var(&options.Horizon, "horizon", 0, "")
	flags.Uint64Var(&options.Seed, "seed", 1, "")
	if err := flags.Parse(strings.Fields(command)[2:]); err != nil {
		t.Fatal(err)
	}
	options.Policy, options.Class = must(experiments.Builtin().Policies.Choose(*policy)), sim.Class(*class)
	options.Families = workloads.Builtin()
	return options, strings.TrimSuffix(*out, ".csv")
}

func forced(f experiments.Figures) int { return *cmp.Or(f.Needed, &f.Opened) }

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
