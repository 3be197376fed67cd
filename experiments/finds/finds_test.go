package finds_test

import (
	"fmt"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/workloads"
)

// The built-in catalogue holds the finds.
func Example() {
	choice, err := experiments.Builtin().Workloads.Choose("find:of=equal-p-np")
	if err != nil {
		log.Fatal(err)
	}
	instance, err := choice.Generate(0)
	fmt.Println(instance.Jobs, err)
	// Output: [(6,4,10) (9,4,15) (18,4,26) (20,4,26)] <nil>
}

// records are the machines that each find forces.
func records() map[string]int {
	return map[string]int{
		"general": 23, "general-online": 30, "loose": 9, "loose-online": 960,
		"edf-np-general": 38, "edf-np-loose": 39, "earlyfit-general": 40, "earlyfit-loose": 40,
		"agreeable": 7, "agreeable-online": 4320, "agreeable-np": 21, "agreeable-np-online": 795, "llf-agreeable": 3,
		"common-deadline-online": 240, "common-deadline-np": 9, "common-deadline-np-lean": 7, "common-deadline-np-online": 681,
		"equal-p": 31, "equal-p-online": 28, "equal-p-np": 4, "equal-p-np-online": 606, "equal-p-np-density": 119,
	}
}

func TestEachFindHasItsCommandAndKeepsItsRecord(t *testing.T) {
	commands, err := os.ReadFile("commands.txt")
	if err != nil {
		t.Fatal(err)
	}
	files, _ := filepath.Glob("*.csv")
	for line := range strings.Lines(string(commands)) {
		words := strings.Fields(line)
		if words[0] == "#" {
			continue
		}
		flag := func(name string) string { return words[slices.Index(words, name)+1] }
		files = slices.DeleteFunc(files, func(file string) bool { return file == flag("--out") })
		name := strings.TrimSuffix(flag("--out"), ".csv")
		m := replay(t, name, flag("--policy"), sim.Class(flag("--class")))
		machines := m.Opened
		if m.Needed != nil {
			machines = *m.Needed
		}
		if m.Optimum == nil || strconv.Itoa(*m.Optimum) != flag("--optimum") ||
			machines != records()[name] || m.Verdict == experiments.Violated {
			t.Errorf("%s: %d machines at an optimum from %d to %d, %s", name, machines, *m.OptimumLower, *m.OptimumUpper, m.Verdict)
		}
	}
	if len(files) > 0 {
		t.Errorf("no command found %v", files)
	}
}

func replay(t *testing.T, name, policyText string, class sim.Class) *experiments.Measurement {
	t.Helper()
	catalog := experiments.Builtin()
	find, findErr := catalog.Workloads.Choose("find:of=" + name)
	policy, policyErr := catalog.Policies.Choose(policyText)
	if findErr != nil || policyErr != nil {
		t.Fatal(findErr, policyErr)
	}
	instance, err := find.Generate(0)
	if outside := workloads.Outside(class, policy.Alpha(), instance.Jobs); err != nil || len(outside) > 0 {
		t.Fatalf("%s: %v, and outside its class: %v", name, err, outside)
	}
	m, err := experiments.Measure(t.Context(), experiments.NewInstance(instance.Jobs, experiments.InstanceOptions{}),
		policy, experiments.MeasureOptions{})
	if err != nil {
		t.Fatal(err)
	}
	return m
}
