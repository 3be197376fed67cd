package lowerbounds

import (
	"fmt"
	"strings"
	"testing"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/workloads"
)

func TestWavesForceTheirCountOnLooseAndAgreeableJobs(t *testing.T) {
	for construction, want := range map[string]struct{ optimum, llf, edf int }{
		"loose-waves:m=4": {4, 5, 5}, "loose-waves:m=12": {12, 15, 15}, "loose-waves:m=28": {28, 35, 35}, "loose-waves:m=56": {56, 70, 70},
		// EDF needs more, since it breaks the tie of the long jobs with the threat in favour of the long ones.
		"agreeable-waves:m=3": {3, 4, 4}, "agreeable-waves:m=6": {6, 7, 8},
		"agreeable-waves:m=12": {12, 14, 16}, "agreeable-waves:m=20": {20, 23, 26},
	} {
		for policy, machines := range map[string]int{"edf": want.edf, "llf": want.llf} {
			got, err := force(t.Context(), construction, policy, false)
			if err != nil || got.optimum != want.optimum || got.machines != machines {
				t.Errorf("%s against %s: got %+v (%v), want %v", construction, policy, got, err, want)
			}
		}
	}
}

// Every policy that may play is forced to the bound, on jobs of the class that the adversary declares.
func TestNoPolicyEscapesOurAdversaries(t *testing.T) {
	catalog := policies.Builtin()
	for construction, least := range map[string]float64{
		"loose-waves:m=8": 1.25, "agreeable-waves:m=7": 8.0 / 7, "stream-rush:m=2": 1.5, "stream-rush:m=3": 5.0 / 3,
		"stair-rush:n=4,k=4,p=6": stairRushBound(4, 4, 6), "stair-rush:n=1,k=9,p=9": stairRushBound(1, 9, 9),
	} {
		adversary, err := workloads.Builtin().Choose(construction)
		if err != nil {
			t.Fatal(err)
		}
		for _, entry := range catalog.Entries() {
			policy, _ := catalog.Choose(entry.Name)
			if experiments.CheckDuel(adversary, policy) != nil || entry.Online == nil && adversary.Entry().Name == "stair-rush" {
				continue
			}
			checkForced(t, adversary, policy, least)
		}
	}
}

func checkForced(t *testing.T, adversary workloads.Choice, policy policies.Choice, least float64) {
	t.Helper()
	duel, err := experiments.Duel(t.Context(), adversary, policy)
	if err != nil {
		t.Fatal(err)
	}
	preemptive, _ := experiments.NewInstance(duel.Jobs, experiments.InstanceOptions{}).Preemptive(t.Context())
	if policy.IsTold() { // its pools may do with fewer in hindsight, on jobs that were aimed at those that it opened
		duel.Forced = duel.Opened
	}
	if duel.Missed == 0 && float64(duel.Forced) < least*float64(preemptive.Machines)-1e-9 {
		t.Errorf("%s: %s gets through on %d machines at optimum %d", adversary, policy, duel.Forced, preemptive.Machines)
	}
	if policy.Entry().NonPreemptive && adversary.Entry().Name != "loose-waves" && *duel.OptimumUpper != preemptive.Machines {
		t.Errorf("%s against %s: the optimum is %d without preemption", adversary, policy, *duel.OptimumUpper)
	}
	if outside := workloads.Outside(adversary.Class(), policy.Alpha(), duel.Jobs); policy.Entry().Name == "edf-np" && len(outside) > 0 {
		t.Errorf("%s: jobs %v are not %s", adversary, outside, adversary.Class())
	}
}

func TestStairRushBound(t *testing.T) {
	for size, want := range map[[3]int64]string{{10, 10, 20}: "2.355", {100, 10, 100}: "2.802", {1000, 10, 100}: "3.008"} {
		if got := fmt.Sprintf("%.3f", stairRushBound(size[0], size[1], size[2])); got != want {
			t.Errorf("%v: got %s, want %s", size, got, want)
		}
	}
}

func TestAnAdversaryNamesTheRangeOfItsProof(t *testing.T) {
	for construction, want := range map[string]string{
		"loose-waves:m=5": "an even number from 2", "agreeable-waves:m=2": "from 3 to", "stream-rush:m=1": "from 2 to",
		"stair-rush:p=1": "from 2 to", "stair-rush:n=1000,k=10": "1 to 2 at this n",
	} {
		if _, err := workloads.Builtin().Choose(construction); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", construction, err, want)
		}
	}
}
