package compare_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/compare"
	"github.com/machmin/machmin/policies"
)

func TestFollowFirstWrapsThePolicyWithTheLeastBound(t *testing.T) {
	for want, instance := range map[string]*experiments.Instance{
		"follow-first":                         instanceOf([3]int64{0, 9, 10}, [3]int64{1, 2, 3}),
		"follow-first:of=common-deadline-grow": instanceOf([3]int64{0, 9, 10}, [3]int64{1, 2, 10}),
		"follow-first:of=unit-online":          instanceOf([3]int64{0, 1, 10}, [3]int64{1, 1, 2}),
		// As in the preemptive online cells of the second table.
		"follow-first:of=agreeable-core-online":   instanceOf([3]int64{0, 9, 10}, [3]int64{1, 2, 11}),
		"follow-first:of=equal-p-np-paced-online": instanceOf([3]int64{0, 2, 10}, [3]int64{1, 2, 3}),
	} {
		chosen, _ := compare.Applicable(policies.Builtin(), instance.Jobs())
		chosen = slices.DeleteFunc(chosen, func(c policies.Choice) bool { return !strings.HasPrefix(c.String(), "follow-first") })
		if len(chosen) != 1 || chosen[0].String() != want {
			t.Errorf("%v: got %v, want %s", instance.Jobs(), chosen, want)
		}
	}
}

func TestTheBestGuaranteedPolicyIsToldNothing(t *testing.T) {
	// follow opens as few, but has no guarantee; common-deadline opens fewer, but is told.
	c := run(t, threeOnTwo(), policies.Builtin(), compare.Options{},
		"follow", "common-deadline", "agreeable-online", "follow-first", "follow-first:of=common-deadline-online")
	if best, ok := c.BestGuaranteed(); !ok || best.Choice.String() != "follow-first:of=common-deadline-online" {
		t.Errorf("the best of %s is %v", ranking(c), best.Figures.Policy)
	}
	var outdone []string
	for _, row := range c.Rows {
		if c.Outdone(row) {
			outdone = append(outdone, row.Figures.Policy)
		}
	}
	if !slices.Equal(outdone, []string{"follow-first", "agreeable-online"}) {
		t.Errorf("of %s, these are outdone: %v", ranking(c), outdone)
	}
	if _, ok := run(t, threeOnTwo(), policies.Builtin(), compare.Options{}, "follow", "llf").BestGuaranteed(); ok {
		t.Error("neither follow nor llf has a guarantee")
	}
}
