package size_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/size"
	"github.com/machmin/machmin/internal/publicdata"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
	"github.com/machmin/machmin/workloads/jobfile"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func choose(name string) policies.Choice { return must(policies.Builtin().Choose(name)) }

func readLog(t *testing.T, name string) *experiments.Instance {
	path := publicdata.Path(t, "swf/"+name+"-cln.swf.gz")
	return experiments.WholeInstanceOf(must(must(jobfile.Open(path, jobfile.Options{Deadline: "slack=4h", Unsplit: true})).Whole()))
}

// The figures come from a separate model.
func TestReferenceFigures(t *testing.T) {
	for _, c := range []struct {
		log            string
		jobs, machines int
		want           map[string][3]float64
	}{
		{"KTH-SP2-1996-2.1", 28_467, 100, map[string][3]float64{
			"fcfs": {0.16335, 390_091.987, 7_514.421}, "easy": {0.85668, 6_858.364, 90.857},
		}},
		{"NASA-iPSC-1993-3.1", 18_066, 128, map[string][3]float64{
			"fcfs": {0.99967, 8.081, 1.026}, "easy": {0.99983, 4.067, 1.012},
		}},
		{"CEA-Curie-2011-2.1", 295_540, 93_312, map[string][3]float64{
			"fcfs": {0.69241, 15_531.865, 475.811}, "easy": {0.97284, 1_393.103, 16.354},
		}},
	} {
		instance := readLog(t, c.log)
		for policy, want := range c.want {
			f := must(size.On(t.Context(), instance, choose(policy), c.machines)).Figures
			got := [3]float64{
				math.Round(*f.OnTime*1e5) / 1e5, math.Round(*f.MeanWait*1e3) / 1e3, math.Round(*f.MeanBoundedSlowdown*1e3) / 1e3,
			}
			if got != want || f.Jobs != c.jobs {
				t.Errorf("%s on the %d jobs of %s: got %v, want %v", policy, f.Jobs, c.log, got, want)
			}
		}
	}
}

func TestEASYNeeds123OnKTH(t *testing.T) {
	got := must(size.Find(t.Context(), readLog(t, "KTH-SP2-1996-2.1"), choose("easy"), spec.NewRatio(95, 100)))
	if f := got.Figures; f.Opened != 123 || math.Round(*f.OnTime*1e4) != 9529 || math.Round(*got.OneFewer.OnTime*1e4) != 9486 {
		t.Errorf("got %d machines, with %v on time and %v on one fewer", f.Opened, *f.OnTime, *got.OneFewer.OnTime)
	}
}

func randomJobs(random *rand.Rand, widest int) (jobs sim.WholeJobs) {
	for range 20 {
		release, length := random.Int64N(30), 1+random.Int64N(9)
		jobs.Jobs = append(jobs.Jobs, sim.Job{Release: release, Processing: length, Deadline: release + length + random.Int64N(12)})
		jobs.Widths = append(jobs.Widths, 1+random.IntN(widest))
	}
	return jobs
}

func TestASmallInstanceGetsTheLeastCount(t *testing.T) {
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 5))
		jobs := randomJobs(random, 1+int(seed%9))
		instance, policy := experiments.NewWholeInstance(jobs, time.Second, nil), choose([]string{"fcfs", "easy", "edf-easy"}[seed%3])
		percent := 1 + random.Int64N(100)
		holds := func(machines int) bool {
			on, err := size.On(t.Context(), instance, policy, machines)
			return err == nil && 100*int64(20-on.Figures.Missed) >= 20*percent
		}
		machines := must(size.Find(t.Context(), instance, policy, spec.NewRatio(percent, 100))).Figures.Opened
		if !holds(machines) {
			t.Fatalf("seed %d: %s does not have %d%% on %d machines", seed, policy, percent, machines)
		}
		for fewer := range machines {
			if holds(fewer) {
				t.Fatalf("seed %d: %s has %d%% on %d machines, below the answer %d", seed, policy, percent, fewer, machines)
			}
		}
		waitOn := func(machines int) float64 {
			if on, err := size.On(t.Context(), instance, policy, machines); err == nil {
				return *on.Figures.MeanWait
			}
			return math.Inf(1)
		}
		if noWait := size.NoWait(&jobs); waitOn(noWait) != 0 || waitOn(noWait-1) == 0 {
			t.Fatalf("seed %d: %d is not the least count on which no job waits", seed, noWait)
		}
	}
}

// Wide jobs leave too many counts to try them all.
func TestTheShareHoldsAndOnOneFewerDoesNot(t *testing.T) {
	for seed := range uint64(60) {
		random := rand.New(rand.NewPCG(seed, 6))
		instance, policy := experiments.NewWholeInstance(randomJobs(random, 1<<30), time.Second, nil), choose("easy")
		onTime := 15 + random.Int64N(6)
		got := must(size.Find(t.Context(), instance, policy, spec.NewRatio(onTime, 20)))
		on := must(size.On(t.Context(), instance, policy, got.Figures.Opened)).Figures
		fewer := must(size.On(t.Context(), instance, policy, got.Figures.Opened-1)).Figures
		if got.Least || int64(20-on.Missed) < onTime || int64(20-fewer.Missed) >= onTime || got.OneFewer.Missed != fewer.Missed {
			t.Fatalf("seed %d: for %d on time, got %+v", seed, onTime, got)
		}
	}
}

func TestAShareThatNoCountReaches(t *testing.T) {
	var catalog policies.Catalog
	err := catalog.Add(policies.Entry{Name: "serial", Whole: func(spec.Values) sim.Rule {
		return func(pool *sim.Pool) sim.Policy {
			return sim.DecideFunc(func() { pool.RunOnly(pool.Active()[:min(pool.Pending(), 1)]) })
		}
	}})
	job := sim.Job{Processing: 2, Deadline: 2}
	instance := experiments.NewWholeInstance(sim.WholeJobs{Jobs: []sim.Job{job, job}, Widths: []int{3, 40}}, time.Second, nil)
	got := must(size.Find(t.Context(), instance, must(catalog.Choose("serial")), spec.NewRatio(3, 4)))
	if err != nil || !got.Unreached || got.Least || got.Figures.Opened != 43 || *got.Figures.OnTime != 0.5 {
		t.Errorf("got %+v and %v", got, err)
	}
}

// The second job waits 12 s and runs 3 s, which counts as 10 s: its slowdown is 1.5.
func TestFiguresAreInSecondsWhateverTheTick(t *testing.T) {
	for _, c := range []struct{ text, unit string }{
		{"release,processing,deadline\n0,12,12\n0,3,14\n", ""},
		{"release,processing,deadline\n0,12,12.001\n0,3,14\n", ""},
		{"release,processing,deadline\n0,12000,12000\n0,3000,14000\n", "ms"},
		{"release,processing,deadline\n0,0.2,0.2\n0,0.05,0.24\n", "min"},
		{"release (min),processing (min),deadline (min)\n0,0.2,0.2\n0,0.05,0.24\n", ""},
		{"release,processing,deadline\n2024-01-01 10:00:00,12s,2024-01-01 10:00:12.5\n2024-01-01 10:00:00,3s,2024-01-01 10:00:14\n", ""},
	} {
		file := must(must(jobfile.Read(strings.NewReader(c.text), "jobs.csv", jobfile.Options{TimeUnit: c.unit, Unsplit: true})).Whole())
		f := must(size.On(t.Context(), experiments.WholeInstanceOf(file), choose("fcfs"), 1)).Figures
		if *f.OnTime != 0.5 || math.Abs(*f.MeanWait-6)+math.Abs(*f.MeanBoundedSlowdown-1.25) > 1e-12 || *f.Utilization != 1 {
			t.Errorf("%q: got %v", c, f.Lines())
		}
	}
}

func TestParseShare(t *testing.T) {
	for text, want := range map[string]string{
		"95": "95%", "95%": "95%", " 95 % ": "95%", "0.95": "95%", "0,95": "95%", "99.9": "99.9%", "19/20": "95%",
		"1": "100%", "100": "100%", "1%": "1%", "0.5%": "0.5%",
		"0": "", "0%": "", "101": "", "100.1%": "", "-5": "", "": "", "most": "", "95%%": "",
	} {
		share, err := size.ParseShare(text)
		if (err != nil) != (want == "") || err == nil && size.Percent(share) != want {
			t.Errorf("%q gives %v and %v, want %q", text, share, err, want)
		}
	}
}
