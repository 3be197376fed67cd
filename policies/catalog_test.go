package policies_test

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

// The policy of Theorem 7: loose jobs by Double around non-preemptive EDF, tight jobs by MediumFit.
func Example() {
	plan := policies.SplitByTightness(spec.NewRatio(1, 3),
		policies.Double(spec.NewRatio(2, 1), func(m int) sim.Plan {
			return policies.Fixed("edf-np", policies.NonPreemptiveEDF, int(spec.NewRatio(9, 4).Ceil(int64(m))))
		}),
		policies.MediumFit())
	jobs := []sim.Job{{Release: 0, Processing: 1, Deadline: 6}, {Release: 1, Processing: 5, Deadline: 8}}
	result, _ := sim.Run(context.Background(), plan, sim.List(jobs), sim.Options{})
	for _, pool := range result.Pools {
		fmt.Println(pool.Opened, pool.Plan.Name)
	}
	// Output:
	// 0 split
	// 0 loose: double
	// 1 tight: mediumfit
	// 5 phase 1: edf-np
}

func TestTable1HasThePapersBounds(t *testing.T) {
	var uppers []string
	lowers := 0
	for _, cell := range policies.Table1() {
		uppers = append(uppers, cell.PaperUpper)
		if cell.PaperLower != "" {
			lowers++
		}
	}
	want := "O(log n)|O(log n)|||4|16|||18|72|9|16|1|4|5.25|11.11|3|9.38|4|10|1|e|1|e"
	if got := strings.Join(uppers, "|"); got != want || lowers != 16 {
		t.Errorf("%d lower bounds, and the upper bounds %s", lowers, got)
	}
}

func TestBoundsFollowTheirFormulas(t *testing.T) {
	for text, want := range map[string]string{
		"loose:alpha=0.75":                    "16.000",
		"loose-online:factor=3":               "18.000",
		"agreeable:alpha=0.2":                 "27.563",
		"agreeable-np:alpha=0.3":              "11.041",
		"agreeable-np-online:factor=1.5":      "17.125",
		"common-deadline-np:alpha=0.5":        "6.000",
		"double:of=common-deadline-np":        "21.000",
		"double:of=loose,alpha=1/3,factor=4":  "12.000",
		"equal-p-online:alpha=0.33":           "9.426",
		"equal-p-np-online:factor=3":          "11.000",
		"equal-p-np-density":                  "7.437",
		"general":                             "1489.517", // μ(1024) = 21
		"general-online":                      "1636.703",
		"general:alpha=1/3":                   "none",
		"double:of=general,alpha=1/3":         "none",
		"edf:augment=3":                       "none",
		"double:of=edf,augment=3,factor=1.25": "none",
	} {
		got := "none"
		if bound := choose(t, text).Bound(1024); bound != nil {
			got = bound.FloatString(3)
		}
		if got != want {
			t.Errorf("%s: bound %s; want %s", text, got, want)
		}
	}
}

func TestBadSpecsAreExplained(t *testing.T) {
	for text, want := range map[string]string{
		"agreable":              `unknown policy "agreable"; did you mean "agreeable"?`,
		"loose:factor=2":        `unknown parameter "factor"`,
		"double:of=lose":        `did you mean "loose"?`,
		"double:of=earlyfit":    "earlyfit is not told the optimum",
		"double:of=double":      "double is not told the optimum",
		"double:of=unit,aplha=": "expected key=value",
		"follow:headroom=0.9":   "expected a number that is at least 1",
	} {
		if _, err := policies.Builtin().Choose(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v; want %s", text, err, want)
		}
	}
}

func TestAddRefusesBadEntries(t *testing.T) {
	rule := func(spec.Values) sim.Rule { return policies.EDF }
	for want, entry := range map[string]policies.Entry{
		"already in the catalogue": {Name: "llf", Rule: rule},
		"cannot be a name":         {Name: "my policy", Rule: rule},
		"exactly one of":           {Name: "mine"},
		"unknown class":            {Name: "mine", Rule: rule, Class: "laminar"},
		"declared twice":           {Name: "mine", Rule: rule, Params: []spec.Param{spec.Int("augment", "", 1, 1, 2)}},
		"alpha is 2":               {Name: "mine", Rule: rule, Params: []spec.Param{spec.Fraction("alpha", "", "2")}},
	} {
		if err := policies.Builtin().Add(entry); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v; want %s", err, want)
		}
	}
}
