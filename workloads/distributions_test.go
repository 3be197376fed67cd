package workloads

import (
	"crypto/sha256"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

func expectNear(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*math.Abs(want)) {
		t.Errorf("%s is %g, want %g", what, got, want)
	}
}

func meanOf[T any](items []T, value func(T) float64) (mean float64) {
	for _, item := range items {
		mean += value(item) / float64(len(items))
	}
	return mean
}

func shareOf[T any](items []T, matches func(T) bool) float64 {
	return meanOf(items, func(item T) float64 {
		if matches(item) {
			return 1
		}
		return 0
	})
}

func sizeOf(job sim.Job) float64 { return float64(job.Processing) }

func TestPortableFunctionsAgreeWithMath(t *testing.T) {
	for x := -40.0; x < 40; x += 0.37 {
		expectNear(t, fmt.Sprint("e^", x), exponential(x), math.Exp(x), 1e-14)
		expectNear(t, fmt.Sprint("ln e^", x), logarithm(math.Exp(x)), x, 1e-14)
	}
}

func TestSizesHaveTheirMeansAndTails(t *testing.T) {
	above := func(z float64) float64 { return math.Erfc(z/math.Sqrt2) / 2 }
	for args, tail := range map[string]func(size float64) float64{
		"exponential":         func(x float64) float64 { return math.Exp(-x / 1000) },
		"lognormal":           func(x float64) float64 { return above(math.Log(x/1000) + 0.5) },
		"lognormal,sigma=1.5": func(x float64) float64 { return above(math.Log(x/1000)/1.5 + 0.75) },
		"pareto":              func(x float64) float64 { return min(math.Pow(600/x, 2.5), 1) },
		"pareto,shape=2":      func(x float64) float64 { return min(500*500/(x*x), 1) },
	} {
		jobs := generate(t, choose(t, "general:n=200000,p=1000,sizes=%s", args), 1)
		expectNear(t, args+": the mean", meanOf(jobs, sizeOf), 1000, 0.02)
		for _, x := range []float64{300, 1000, 2000, 4000} {
			expectNear(t, fmt.Sprint(args, ": the share above ", x),
				shareOf(jobs, func(job sim.Job) bool { return sizeOf(job) > x }), tail(x), 0.07)
		}
	}
}

func TestWholeTicksKeepTheMeanOrSayWhatItIs(t *testing.T) {
	for args, isKept := range map[string]bool{
		"exponential,p=1": true, "exponential,p=2": true, "pareto,p=3": true,
		"lognormal,p=5,sigma=0.5": true, "lognormal,p=1": false, "pareto,p=1": false,
	} {
		choice := choose(t, "general:n=100000,sizes=%s", args)
		mean := meanOf(generate(t, choice, 1), sizeOf)
		expectNear(t, args+": the mean", mean, newSampler(choice.Values(), nil).meanSize(), 0.015)
		if isKept {
			expectNear(t, args+": the mean", mean, float64(choice.Values().Int("p")), 0.015)
		}
		if warnings := choice.Warnings(); (len(warnings) == 0) != isKept {
			t.Errorf("%s: mean %g, warnings %v", args, mean, warnings)
		}
	}
}

func TestPoissonGapsAreExponential(t *testing.T) {
	for _, burst := range []int{1, 4} {
		jobs := generate(t, choose(t, "general:n=200000,p=1000,load=2,arrivals=poisson,burst=%d", burst), 1)
		var gaps []float64
		for row := burst; row < len(jobs); row += burst {
			gaps = append(gaps, float64(jobs[row].Release-jobs[row-1].Release)/float64(500*burst))
		}
		expectNear(t, "the mean gap", meanOf(gaps, func(gap float64) float64 { return gap }), 1, 0.015)
		expectNear(t, "the share of long gaps", shareOf(gaps, func(gap float64) bool { return gap > 3 }), math.Exp(-3), 0.07)
	}
	// Unlike uniform releases, the last of 4 passes n·p/load with the probability that Poisson(4) is below 4.
	choice, lasts := choose(t, "general:n=4,p=1000,load=1,arrivals=poisson"), make([]int64, 5000)
	for seed := range lasts {
		lasts[seed] = generate(t, choice, uint64(seed))[3].Release
	}
	expectNear(t, "the share that end late", shareOf(lasts, func(last int64) bool { return last >= 4000 }), 0.4335, 0.05)
}

func TestEveryDistributionStaysInItsClassAndWithinTheLimits(t *testing.T) {
	for _, kind := range []string{"general", "loose", "tight", "agreeable", "common-deadline"} {
		for _, args := range []string{
			"exponential", "lognormal,sigma=6,p=1e10,laxity=7e6", "pareto,shape=1.1,p=1e10,laxity=7e6,load=0.0001",
		} {
			choice := choose(t, "%s:n=2000,arrivals=poisson,sizes=%s", kind, args)
			if outside := Outside(choice.Class(), spec.NewRatio(1, 2), generate(t, choice, 1)); len(outside) > 0 {
				t.Errorf("%s: jobs %v are outside its class", choice, outside)
			}
		}
	}
}

// The digests up to packed are of the jobs that the first release makes. The others hold every platform to the same bits.
func TestSpecsKeepTheirJobs(t *testing.T) {
	for text, want := range map[string]string{
		"general:burst=3":        "63a4fb7fd93b",
		"loose:alpha=1/3":        "d983e0f60242",
		"tight:laxity=5":         "d15380f1cec7",
		"agreeable:laxity=0":     "8bfc07884774",
		"common-deadline":        "ecd74fd62d30",
		"equal-p:p=7":            "e0c482a640cb",
		"unit:load=30":           "bfd286103168",
		"packed:class=agreeable": "278e064b6b3f",
		"general:arrivals=poisson,sizes=exponential,p=1e10": "7c88dfb322b8",
		"general:sizes=lognormal,p=1e10":                    "945806e08c0d",
		"general:sizes=pareto,p=1e10":                       "0c4d32056ed5",
		"periodic":                                          "f55f7fa26b41",
		"periodic:tasks=60,utilization=35":                  "324af0c8d114",
	} {
		digest := sha256.New()
		for _, job := range generate(t, choose(t, "%s", text), 7) {
			fmt.Fprintf(digest, "%d,%d,%d\n", job.Release, job.Processing, job.Deadline)
		}
		if got := fmt.Sprintf("%x", digest.Sum(nil)[:6]); got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}

func TestWarningsSayWhatTheJobsHave(t *testing.T) {
	for text, want := range map[string]string{
		"agreeable:laxity=0":               "the mean p is about 15.",
		"tight:laxity=5":                   "= 0.5 up gives the same jobs",
		"tight:alpha=0.8":                  "= 0.125 up",
		"unit:laxity=0.1":                  "about 0.5, not 0.1",
		"unit:load=30":                     "the load is 25, not 30",
		"general:sigma=2":                  "only sizes=lognormal",
		"packed:alpha=0.3":                 "only class=loose",
		"packed:class=unit,p=7":            "mean p of 1, not 7",
		"packed:m=8,n=12":                  "mean p of 26.7, not 20",
		"packed:class=loose,laxity=0.2":    "about 1, not 0.2",
		"periodic:utilization=0.2":         "whole ticks blur",
		"periodic:horizon=10":              "shorter than max-period",
		"tight:laxity=0.5":                 "",
		"agreeable:laxity=2,n=1e7":         "",
		"general:laxity=0":                 "",
		"packed:laxity=2,n=1e7,m=1000,p=9": "",
	} {
		warnings := choose(t, "%s", text).Warnings()
		if want == "" && len(warnings) > 0 || want != "" && (len(warnings) != 1 || !strings.Contains(warnings[0].Text, want)) {
			t.Errorf("%s: got %v, want %q", text, warnings, want)
		}
	}
	for _, entry := range Builtin().Entries() {
		if warnings := choose(t, "%s", entry.Name).Warnings(); len(warnings) > 0 {
			t.Errorf("%s warns of its defaults: %v", entry.Name, warnings)
		}
	}
}
