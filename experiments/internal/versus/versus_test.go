package versus

import (
	"fmt"
	"math"
	"math/big"
	"strings"
	"testing"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/experiments/internal/view"
)

func TestSignTestAgreesWithExactFractions(t *testing.T) {
	for _, split := range [][2]int{{0, 0}, {1, 0}, {5, 0}, {3, 3}, {3, 4}, {2, 8}, {9, 1}, {40, 61}, {600, 700}, {0, 1070}} {
		n, tail := split[0]+split[1], new(big.Int)
		for k := range min(split[0], split[1]) + 1 {
			tail.Add(tail, new(big.Int).Binomial(int64(n), int64(k)))
		}
		want, _ := new(big.Rat).SetFrac(tail.Lsh(tail, 1), new(big.Int).Lsh(big.NewInt(1), uint(n))).Float64()
		if got, _ := signTest(split[0], split[1]); got != min(want, 1) {
			t.Errorf("%v: got %v, want %v", split, got, want)
		}
	}
}

func TestSignTestOfManyPairs(t *testing.T) {
	// The normal limit with its continuity correction is good to 1e-6 here.
	if got, _ := signTest(499_000, 501_000); math.Abs(got-math.Erfc(999.5/500/math.Sqrt2)) > 1e-6 {
		t.Errorf("got %v", got)
	}
	tally := Tally{Wins: 10_001} // 2^-10000 is 5.012e-3011
	if tally.finish(); tally.PText() != "5.0e-3011" {
		t.Errorf("got %s", tally.PText())
	}
}

// runsOf gives a policy a run for each ratio, on seeds from 0. A negative one is a run that missed.
func runsOf(policy, workload string, ratios ...float64) (runs []*results.Run) {
	for i, ratio := range ratios {
		cell := results.Cell{WorkloadName: workload, Workload: workload, Policy: policy}
		run := &results.Run{Cell: cell, Source: results.Random, Seed: new(uint64(100*len(workload) + i))}
		run.Figures = experiments.Figures{
			Jobs: 9, Optimum: new(2), OptimumLower: new(2), Ratio: &ratio, RatioBasis: new(experiments.BasisNeeded), OnTime: &ratio,
		}
		if ratio < 0 {
			run.Figures = experiments.Figures{Jobs: 9, Missed: 2}
		}
		run.NamePolicy(nil)
		runs = append(runs, run)
	}
	return runs
}

func with(runs []*results.Run, change func(*results.Run)) []*results.Run {
	for _, run := range runs {
		change(run)
	}
	return runs
}

func try(a, b, measure string, where view.Filter, all ...[]*results.Run) (*Comparison, error) {
	metric, err := experiments.MetricNamed(measure)
	if err != nil {
		return nil, err
	}
	return Compare(&results.Manifest{}, func(visit func(*results.Run) error) error {
		for _, runs := range all {
			for _, run := range runs {
				if err := visit(run); err != nil {
					return err
				}
			}
		}
		return nil
	}, experiments.Builtin(), Question{a, b, metric, where})
}

func compare(t *testing.T, a, b, measure string, all ...[]*results.Run) *Comparison {
	t.Helper()
	c, err := try(a, b, measure, nil, all...)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func counts(t *Tally) string { return fmt.Sprint(t.Pairs, t.Wins, t.Ties, t.Losses, t.Unpaired) }

// The differences are -1, 0, -2, -3 and 1: their mean is -1 and their variance 2.5, and t(4) = 2.776445.
func TestPairsAreByInstance(t *testing.T) {
	llf := append(runsOf("llf", "w", 1, 2, 3), runsOf("llf", "ww", 1, 3, 7)...)
	edf := append(runsOf("edf", "ww", 4, 2), runsOf("edf", "w", 2, 2, 5)...)
	c := compare(t, "llf", "edf", "ratio", llf, edf, llf) // a run that comes twice counts once
	half := 2.776445 * math.Sqrt(2.5/5)
	hasInterval := math.Abs(*c.High+1-half) <= 1e-6 && math.Abs(*c.Low+1+half) <= 1e-6
	if counts(&c.Tally) != "5 3 1 1 0" || *c.MeanDifference != -1 || !hasInterval || c.SignTestP != 0.625 {
		t.Errorf("got %s", c.Sentence)
	}
	got := c.Workloads[0].Workload + " " + counts(&c.Workloads[0].Tally) + ", " + counts(&c.Workloads[1].Tally)
	if got != "ww 2 1 0 1 0, 3 2 1 0 0" {
		t.Errorf("by workload: %s", got)
	}
	if *c.A.Worst.Seed != 201 || *c.B.Worst.Seed != 200 || c.B.Worst.Run.Policy != "edf" || c.A.Alone != 1 || c.B.Alone != 0 {
		t.Errorf("got %+v and %+v", c.A, c.B)
	}
	const want = "On 5 instances, measured by needed / optimum, llf was lower than edf on 3, equal on 1 and higher on 1; " +
		"the means were 2 and 3, a difference of -1 (95% interval -2.96 to 0.963; sign test p = 0.62)."
	if c.Sentence != want {
		t.Errorf("got %s", c.Sentence)
	}
}

func TestWhereHigherIsBetterTheLowerSideWinsButLosesWorst(t *testing.T) {
	c := compare(t, "llf", "edf", "on_time", runsOf("llf", "w", 0.5, 0.25), runsOf("edf", "w", 1, 1))
	if c.Wins != 2 || *c.A.Worst.A != 0.25 || c.B.Worst != nil || !strings.Contains(c.Sentence, "higher is better") {
		t.Errorf("got %+v", c)
	}
}

func TestFailuresComeFirstAndAreNamed(t *testing.T) {
	edf := runsOf("edf", "w", 1, -1, -1, 1)
	edf[3].Err = "panic"
	c := compare(t, "llf", "edf", "ratio", runsOf("llf", "w", 2, 2, 2, 2), edf)
	const want = "edf missed deadlines on 2 and failed on 1 of the 4 instances that both met, and has no ratio there, " +
		"so the figures that follow leave out its failures and flatter it. On the remaining 1 instance,"
	if !strings.HasPrefix(c.Sentence, want) || counts(&c.Tally) != "1 0 0 1 3" || c.Low != nil || c.B.Without != 3 {
		t.Errorf("got %s", c.Sentence)
	}
	first, last := c.Without[0], c.Without[2]
	if first.Instance != "w with seed 101" || first.Reason != "missed 2 of 9 deadlines" || last.Reason != "failed: panic" {
		t.Errorf("got %+v and %+v", first, last)
	}
	c = compare(t, "edf", "llf", "peak", runsOf("llf", "w", 2), runsOf("edf", "w", -1))
	if !strings.HasPrefix(c.Sentence, "edf missed deadlines on 1 of the 1 compared and dropped") {
		t.Errorf("got %s", c.Sentence)
	}
	given := with(runsOf("edf", "w", -1), func(r *results.Run) { r.Machines = new(3) })
	if c := compare(t, "edf", "llf", "ratio", runsOf("llf", "w", 2), given); c.Without[0].Reason != "ran on a given number of machines" {
		t.Errorf("got %+v", c.Without[0])
	}
	c = compare(t, "edf", "llf", "ratio", runsOf("llf", "w", 2), runsOf("edf", "w", -1))
	if c.MeanDifference != nil || !strings.Contains(c.Sentence, "On no instance") {
		t.Errorf("got %s", c.Sentence)
	}
}

func TestTheSentenceSaysHowTheRatiosDiffer(t *testing.T) {
	opened := with(runsOf("edf", "w", 3), func(r *results.Run) { r.Figures.RatioBasis = new(experiments.BasisOpened) })
	unknown := with(runsOf("mine", "w", 3), func(r *results.Run) { r.Figures.OptimumLower = new(3) })
	inexact := with(runsOf("edf", "w", 3), func(r *results.Run) { r.Figures.Optimum = nil })
	for want, other := range map[string][]*results.Run{
		"that of llf counts the machines needed, and that of edf the machines opened": opened,
		"for edf-np the ratio divides by the non-preemptive optimum, and for llf by":  runsOf("edf-np", "w", 3),
		"the ratios divide by different optima.":                                      unknown,
		"not proved, so for edf the ratio divides by a lower bound":                   inexact,
	} {
		if c := compare(t, "llf", other[0].Policy, "ratio", runsOf("llf", "w", 2), other); !strings.Contains(c.Sentence, want) {
			t.Errorf("%q lacks %q", c.Sentence, want)
		}
	}
}

func TestPoliciesAreFoundByNameOrAnySpelling(t *testing.T) {
	double := func(alpha string, ratio float64) []*results.Run {
		return with(runsOf("agreeable-online:alpha="+alpha, "w", ratio), func(r *results.Run) {
			r.PolicyName, r.Axes = "Double", map[string]string{"policy.alpha": alpha}
		})
	}
	fixed := with(runsOf("llf", "w", 8), func(r *results.Run) { r.Machines, r.PolicyName = new(8), "llf --machines 8" })
	all := [][]*results.Run{double("0.25", 3), double("0.5", 5), runsOf("llf", "w", 1), fixed, runsOf("mine:b=2,a=0.5", "w", 7)}
	for text, want := range map[string]float64{
		"Double:alpha=1/4": 3, "Double (alpha=0.25)": 3, "agreeable-online: factor=2, alpha=0.250": 3, "agreeable-online": 5,
		"llf": 1, "llf:machines=8": 8, "llf --machines 8": 8, "mine:a=1/2,b=2": 7,
	} {
		if got := *compare(t, text, "llf", "ratio", all...).MeanA; got != want {
			t.Errorf("%s: got the policy with the ratio %v", text, got)
		}
	}
	quarter := view.Filter{{Column: "policy.alpha", Values: []string{"1/4"}}}
	if c, err := try("Double", "llf", "ratio", quarter, all...); err != nil || *c.MeanA != 3 {
		t.Errorf("got %+v (%v)", c, err)
	}
	for text, want := range map[string]string{
		"Double": "several policies on one instance", "Duoble": `did you mean "Double"`, "Double:alpha=0.3": "unknown policy",
	} {
		if _, err := try(text, "llf", "ratio", nil, all...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", text, err)
		}
	}
}

// seedsOn gives a randomized policy a run on one file for each ratio.
func seedsOn(policy, file string, ratios ...float64) []*results.Run {
	return with(runsOf(policy, file, ratios...), func(r *results.Run) { r.Source, r.Seed, r.PolicySeed = results.File, nil, r.Seed })
}

func TestTheSeedsOnAFileAreOnePairWithTheirMean(t *testing.T) {
	c := compare(t, "mine", "llf", "ratio",
		seedsOn("mine", "a", 1, 2, 6), seedsOn("llf", "a", 2), seedsOn("mine", "b", 1), seedsOn("llf", "b", 2))
	if counts(&c.Tally) != "2 1 0 1 0" || *c.MeanA != 2 || *c.A.Worst.A != 3 {
		t.Errorf("got %s", c.Sentence)
	}
}

func TestALaterSeedThatDroppedJobsIsReported(t *testing.T) {
	mine := seedsOn("mine", "a", 1, -1, 1)
	mine[1].Figures.Peak = 3
	c := compare(t, "mine", "llf", "peak", mine, seedsOn("llf", "a", 2))
	if c.A.Missed != 1 || c.A.Worst.Run != mine[1] || !strings.HasPrefix(c.Sentence, "mine missed deadlines on 1 of the 1 compared") {
		t.Errorf("got %s", c.Sentence)
	}
}

// Each policy gets its own jobs from an adversary, so their optima differ although they are of one kind.
func TestADuelIsNotSaidToDivideByAnotherKindOfOptimum(t *testing.T) {
	duel := func(policy string, optimum int) []*results.Run {
		return with(runsOf(policy, "waves", 2), func(r *results.Run) {
			r.Source, r.Seed, r.Figures.OptimumLower = results.Adversary, nil, &optimum
		})
	}
	c := compare(t, "llf", "edf", "ratio", duel("llf", 2), duel("edf", 3))
	if !strings.HasSuffix(c.Sentence, "On all of them an adversary makes each policy its own jobs.") {
		t.Errorf("got %s", c.Sentence)
	}
}

func TestRoundingIsATieAndASmallDifferenceIsNot(t *testing.T) {
	c := compare(t, "llf", "edf", "ratio", runsOf("llf", "w", 0.30000000000000004, 7), runsOf("edf", "w", 0.3, 7.000000000000001))
	if counts(&c.Tally) != "2 0 2 0 0" || *c.MeanDifference != 0 || c.Low != nil || c.A.Worst != nil || c.B.Worst != nil {
		t.Errorf("got %s", c.Sentence)
	}
	c = compare(t, "llf", "edf", "ratio", runsOf("llf", "w", 7, 7), runsOf("edf", "w", 7.00000002, 7.00000002))
	const want = "lower than edf on 2, equal on 0 and higher on 0; the means were 7 and 7.00000002, a difference of -0.0000000200 (sign"
	if !strings.Contains(c.Sentence, want) {
		t.Errorf("got %s", c.Sentence)
	}
}
