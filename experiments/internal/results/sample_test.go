package results_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/internal/results"
)

func sampleOf(values ...float64) *results.Sample {
	var sample results.Sample
	for _, value := range values {
		sample.Add(&value)
	}
	return &sample
}

func TestAnInstanceCountsOnceWithTheMeanOfItsDifferentRuns(t *testing.T) {
	var by results.ByInstance
	add := func(file string, seed uint64, value *float64) results.InstanceKey {
		run := results.Run{Cell: results.Cell{Workload: file}, Source: results.File, PolicySeed: &seed}
		by.Add(run.Key(), value)
		return run.InstanceKey()
	}
	for seed := range uint64(20) {
		add("a.csv", seed, new(float64(6+seed%2*2)))
	}
	first := add("a.csv", 0, new(6.0))
	add("b.csv", 0, new(4.0))
	add("c.csv", 0, new(4.0))
	if stat := by.Sample().Stat(); by.Len() != 3 || by.Runs(first) != 20 || *stat.Mean != 5 || results.Compare(*stat.Max, 7) != 0 {
		t.Errorf("%d instances, %d runs on the first, and %v", by.Len(), by.Runs(first), stat)
	}
	if add("a.csv", 20, nil); by.Mean(first) != nil || by.Sample().Stat().Mean != nil {
		t.Error("a mean leaves out the run that lacks the measure")
	}
}

func TestOnlyRoundingIsATie(t *testing.T) {
	for _, c := range []struct {
		a, b float64
		want int
	}{
		{0.30000000000000004, 0.3, 0}, {2.0 / 3, 0.6666666667, 0}, {2.9999999999999996, 3, 0}, {1e6 + 0.5, 1e6 + 0.5 + 1e-7, 0},
		{1, 1 + 1e-9, -1}, {1e15 + 1, 1e15, 1}, {math.Inf(1), 1.5, 1}, {math.Inf(1), math.Inf(1), 0},
	} {
		if got := results.Compare(c.a, c.b); got != c.want {
			t.Errorf("%v and %v: got %d", c.a, c.b, got)
		}
	}
	if stat := sampleOf(0.3, 0.30000000000000004, 0.3).Stat(); stat.Low != nil {
		t.Errorf("rounding gave the interval %s", stat.IntervalText())
	}
}

func TestAnIntervalHasTheDigitsThatItNeeds(t *testing.T) {
	stat := func(mean, low, high float64) results.Stat { return results.Stat{Mean: &mean, Low: &low, High: &high} }
	for want, s := range map[string]results.Stat{
		"135.68 ± 0.31; 135.68; 135.37 to 135.99":        stat(135.68, 135.37, 135.99),
		"1.50000 ± 0.00012; 1.50000; 1.49988 to 1.50012": stat(1.5, 1.49988, 1.50012),
		"2.00 ± 2.48; 2; -0.480 to 4.48":                 stat(2, -0.48, 4.48),
		"12346 ± 100; 12346; 12246 to 12446":             stat(12345.6, 12245.6, 12445.6),
		"1 (0.839 to 1); 1; 0.839 to 1":                  stat(1, 0.8389, 1),
		"0.667; 0.667; –":                                sampleOf(2.0/3, 2.0/3).Stat(),
		"–; –; –":                                        {},
	} {
		if got := fmt.Sprintf("%v; %s; %s", s, s.MeanText(), s.IntervalText()); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	if a, b := results.Apart(new(135.62), new(135.98)); a != "135.6" || b != "136.0" {
		t.Errorf("got %s and %s", a, b)
	}
}

// The values are from Newcombe, "Two-sided confidence intervals for the single proportion" (1998), method 3.
func TestWilsonsInterval(t *testing.T) {
	for _, c := range []struct {
		ones, size int
		low, high  float64
	}{{81, 263, 0.2553, 0.3662}, {15, 148, 0.0624, 0.1605}, {0, 20, 0, 0.1611}, {1, 29, 0.0061, 0.1718}} {
		values := make([]float64, c.size)
		for i := range c.ones {
			values[i] = 1
		}
		stat := sampleOf(values...).StatOf(experiments.Metric{ZeroOrOne: true})
		if math.Abs(*stat.Low-c.low) > 5e-5 || math.Abs(*stat.High-c.high) > 5e-5 {
			t.Errorf("%d of %d: got %v to %v", c.ones, c.size, *stat.Low, *stat.High)
		}
	}
}

func TestTheSeedsOnOneInstanceGiveACellNoInterval(t *testing.T) {
	for source, hasInterval := range map[results.Source]bool{results.Random: true, results.File: false, results.Construction: false} {
		low, high := finished("", 1), finished("", 3)
		low.Source, high.Source = source, source
		if stat := summarise(t, low, high)[0].Stats["ratio"]; *stat.Mean != 2 || *stat.Max != 3 || (stat.Low != nil) != hasInterval {
			t.Errorf("%s: got %v", source, stat)
		}
	}
}
