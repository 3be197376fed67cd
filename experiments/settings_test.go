package experiments_test

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

// under reads settings such as "speed=3/2 late=finish".
func under(t *testing.T, text string) (settings experiments.Settings) {
	t.Helper()
	all := experiments.AllSettings()
	for _, word := range strings.Fields(text) {
		key, value, _ := strings.Cut(word, "=")
		if err := all[slices.IndexFunc(all, func(s experiments.Setting) bool { return s.Key == key })].Set(&settings, value); err != nil {
			t.Fatal(err)
		}
	}
	return settings
}

func TestSettingsMatchTheReferenceCases(t *testing.T) {
	text, err := os.ReadFile("../testdata/cases/models.jsonl")
	if err != nil {
		t.Fatal(err)
	}
	type answer struct {
		Missed, Needed int
		Preemptions    int64
		WorkDone       *float64 `json:"work_done"`
		MaxTardiness   *float64 `json:"max_tardiness"`
	}
	differs := func(got, want *float64) bool { return want != nil && (got == nil || math.Abs(*got-*want) > 1e-6) }
	for i, line := range strings.Split(strings.TrimSpace(string(text)), "\n") {
		var c struct {
			referenceCase
			Settings    map[string]json.RawMessage
			Rules       map[string]answer
			Partitioned int
		}
		if err := json.Unmarshal([]byte(line), &c); err != nil || len(c.Rules) != 4 {
			t.Fatalf("line %d: %v", i+1, err)
		}
		if got := measure(t, "partitioned", c.jobs(), experiments.MeasureOptions{}); got.Opened != c.Partitioned || got.Missed > 0 {
			t.Errorf("line %d: partitioned has %s; want %d machines", i+1, measures(got.Figures), c.Partitioned)
		}
		words := ""
		for key, value := range c.Settings {
			words += fmt.Sprintf(" %s=%s", key, strings.Trim(string(value), `"`))
		}
		for rule, want := range c.Rules {
			for _, everyTick := range []bool{false, true} {
				options := experiments.MeasureOptions{Settings: under(t, words), Sim: sim.Options{EveryTick: everyTick}}
				needed := *measure(t, rule, c.jobs(), options).Needed
				options.Machines = c.Machines
				got := measure(t, rule, c.jobs(), options)
				if needed != want.Needed || got.Missed != want.Missed || got.Preemptions.Int64() != want.Preemptions ||
					differs(got.WorkDone, want.WorkDone) || differs(got.MaxTardiness, want.MaxTardiness) {
					t.Errorf("line %d, %s: needed %d and %s; want %s",
						i+1, rule, needed, measures(got.Figures), line[strings.Index(line, "settings"):])
				}
			}
		}
	}
}

// Phillips, Stein, Torng and Wein: on m machines of speed 2 − 1/m, EDF meets whatever m plain machines can.
func TestEDFNeedsTheSpeedTwoLessOneOverM(t *testing.T) {
	missed := func(jobs []sim.Job, speed func(m int64) spec.Ratio) int {
		m := *measure(t, "edf", jobs, experiments.MeasureOptions{}).Optimum
		settings := experiments.Settings{Engine: sim.Settings{Speed: speed(int64(m))}}
		return measure(t, "edf", jobs, experiments.MeasureOptions{Machines: m, Settings: settings}).Missed
	}
	enough := func(m int64) spec.Ratio { return spec.NewRatio(2*m-1, m) }
	for seed := range uint64(200) {
		if jobs := smallJobs(rand.New(rand.NewPCG(seed, 0))); missed(jobs, enough) > 0 {
			t.Errorf("EDF misses on %v", jobs)
		}
	}
	// m short jobs, which fit on m − 1 machines, hold up a long one that has no laxity.
	for m := int64(2); m <= 6; m++ {
		jobs := append(slices.Repeat([]sim.Job{{Processing: 1000 * (m - 1), Deadline: 1000 * m}}, int(m)),
			sim.Job{Processing: 1000*m + 1, Deadline: 1000*m + 1})
		slower := func(m int64) spec.Ratio { return spec.NewRatio(200*m-100-m, 100*m) }
		if at, below := missed(jobs, enough), missed(jobs, slower); at != 0 || below != 1 {
			t.Errorf("m = %d: EDF misses %d jobs at the speed 2 − 1/m, and %d at 0.01 less; want 0 and 1", m, at, below)
		}
	}
}

func smallJobs(random *rand.Rand) []sim.Job {
	jobs := make([]sim.Job, 4+random.IntN(12))
	for i := range jobs {
		release, processing := random.Int64N(12), 1+random.Int64N(12)
		jobs[i] = sim.Job{Release: release, Processing: processing, Deadline: release + processing + random.Int64N(1+random.Int64N(20))}
	}
	return jobs
}
