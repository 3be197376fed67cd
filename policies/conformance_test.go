package policies_test

import (
	"slices"
	"testing"

	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/policytest"
	"github.com/machmin/machmin/spec"
)

// variants are the specs of a policy across α and the factor, and wrapped in Double.
func variants(entry policies.Entry) (specs []string) {
	has := func(name string) bool {
		return slices.ContainsFunc(entry.Params, func(p spec.Param) bool { return p.Name == name })
	}
	add := func(condition bool, args ...string) {
		for _, arg := range args {
			if condition {
				specs = append(specs, entry.Name+":"+arg)
			}
		}
	}
	add(has("alpha"), "alpha=0.1", "alpha=2/7", "alpha=0.75")
	isForecast := entry.Name == "forecast-double"
	add(has("factor"), "factor=3.5")
	add(has("factor") && !isForecast, "factor=1.1")
	add(has("alpha") && has("factor"), "alpha=0.6,factor=1.5")
	add(isForecast, "of=loose-lean", "of=equal-p-np-shared,factor=5/2", "of=common-deadline-np-half", "of=llf")
	add(has("limit"), "limit=1,of=agreeable-core-online", "limit=1,of=equal-p-np-paced-online")
	add(has("augment"), "augment=1", "augment=3/2")
	add(has("headroom"), "headroom=1", "headroom=1.25")
	add(has("limit"), "limit=1,of=agreeable-fit-online", "limit=1,of=common-deadline-grow", "limit=3/2,of=loose-lean", "of=unit-online")
	add(entry.Name == "random-double", "of=common-deadline", "of=agreeable-np", "of=equal-p-np-shared")
	if entry.Online == nil && entry.Whole == nil && !isForecast {
		specs = append(specs, "double:of="+entry.Name, "double:of="+entry.Name+",factor=1.2")
	}
	return specs
}

func TestEveryPolicyConforms(t *testing.T) {
	catalog := policies.Builtin()
	for _, entry := range catalog.All() {
		for i, text := range append([]string{entry.Name}, variants(entry)...) {
			t.Run(text, func(t *testing.T) {
				t.Parallel()
				options := policytest.Options{Seed: uint64(i)}
				if i > 0 {
					options.Instances = 120
				}
				if err := policytest.CheckChoice(choose(t, text), options); err != nil {
					t.Error(err)
				}
			})
		}
	}
}

func choose(t *testing.T, text string) policies.Choice {
	t.Helper()
	choice, err := policies.Builtin().Choose(text)
	if err != nil {
		t.Fatal(err)
	}
	return choice
}
