package script_test

import (
	"errors"
	"fmt"
	"testing"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

func someSettings() []sim.Settings {
	return []sim.Settings{
		{Speed: spec.NewRatio(3, 2)}, {Speed: spec.NewRatio(2, 3)}, {Overhead: 1}, {Late: sim.LateDeadline}, {Late: sim.LateFinish},
		{Speed: spec.NewRatio(1, 2), Late: sim.LateFinish}, {Speed: spec.NewRatio(4, 3), Overhead: 2, Late: sim.LateDeadline},
	}
}

func TestScriptsMatchTheirTwinsUnderEverySetting(t *testing.T) {
	var pairs [][2]policies.Choice
	for name, texts := range twins() {
		for _, text := range texts {
			pairs = append(pairs, [2]policies.Choice{scripted(t, text), choose(t, "", name)})
		}
	}
	for _, twin := range onlineTwins(t) {
		pairs = append(pairs, [2]policies.Choice{choose(t, twin.text, twin.spec), choose(t, "", twin.builtIn)})
	}
	misses := 0
	for seed := range uint64(6) {
		jobs := generated(t, "", "general:n=20", seed)
		for _, settings := range someSettings() {
			under := func(policy policies.Choice, everyTick bool) string {
				options := sim.Options{RecordCompletions: true, EveryTick: everyTick, Settings: settings}
				result, err := sim.Run(t.Context(), policy.Plan(1+int(seed%3)), sim.List(jobs), options)
				if err != nil {
					t.Fatalf("%s, %+v: %v", policy, settings, err)
				}
				misses += len(result.Misses)
				return fmt.Sprint(outcome(result), ", opened ", result.Opened)
			}
			for _, pair := range pairs {
				want := under(pair[1], false)
				for _, everyTick := range []bool{false, true} {
					if got := under(pair[0], everyTick); got != want {
						t.Fatalf("%s, seed %d, %+v, every tick: %t\n got %s\nwant %s", pair[1], seed, settings, everyTick, got, want)
					}
				}
			}
		}
	}
	if misses == 0 {
		t.Error("no job was late")
	}
}

func TestTheScriptOfNestedGivesTheBuiltInDuelUnderEverySetting(t *testing.T) {
	for _, settings := range someSettings() {
		under := func(adversary string) string {
			result, err := experiments.DuelUnder(t.Context(), workload(t, example(t, "nested"), adversary), choose(t, "", "mediumfit"),
				experiments.Settings{Engine: settings})
			if err != nil {
				t.Fatalf("%+v: %v", settings, err)
			}
			return fmt.Sprint(figures(t, result.Figures), result.Jobs)
		}
		if got, want := under("script:file=rule.star,n=5"), under("nested:n=5"); got != want {
			t.Errorf("%+v:\n got %s\nwant %s", settings, got, want)
		}
	}
}

func TestALateRunThatCannotEndIsAnError(t *testing.T) {
	for _, text := range []string{"def decide(pool): pass", "def decide(pool): pool.now", edfScript + "def reserve(pool): return 0"} {
		jobs := []sim.Job{{Processing: 9, Deadline: 12}, {Processing: 9, Deadline: 12}}
		options := sim.Options{Settings: sim.Settings{Late: sim.LateFinish}}
		if _, err := sim.Run(t.Context(), scripted(t, text).Plan(1), sim.List(jobs), options); !errors.Is(err, sim.ErrSettings) {
			t.Errorf("%s\ngot %v", text, err)
		}
	}
}
