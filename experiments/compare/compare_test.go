package compare_test

import (
	"context"
	"fmt"
	"math/big"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/compare"
	"github.com/machmin/machmin/internal/publicdata"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
	"github.com/machmin/machmin/workloads/jobfile"
)

// instanceOf takes each job as release, processing, deadline.
func instanceOf(triples ...[3]int64) *experiments.Instance {
	var jobs []sim.Job
	for _, t := range triples {
		jobs = append(jobs, sim.Job{Release: t[0], Processing: t[1], Deadline: t[2]})
	}
	return experiments.NewInstance(jobs, experiments.InstanceOptions{})
}

// threeOnTwo has optimum 2, and 3 without preemption or under EDF.
func threeOnTwo() *experiments.Instance {
	return instanceOf(slices.Repeat([][3]int64{{0, 2, 3}}, 3)...)
}

func run(t testing.TB, instance *experiments.Instance, catalog *policies.Catalog, options compare.Options, specs ...string,
) *compare.Comparison {
	t.Helper()
	choices, _ := compare.Applicable(catalog, instance.Jobs())
	if specs != nil {
		choices = nil
	}
	for _, text := range specs {
		choice, err := catalog.Choose(text)
		if err != nil {
			t.Fatal(err)
		}
		choices = append(choices, choice)
	}
	c, err := compare.Run(t.Context(), instance, choices, options)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func ranking(c *compare.Comparison) string {
	var rows []string
	for _, row := range c.Rows {
		rows = append(rows, fmt.Sprint(row.Choice, "=", row.Machines()))
	}
	return strings.Join(rows, " ")
}

func TestBestComesFirstWhateverTheWorkers(t *testing.T) {
	for _, workers := range []int{1, 4} {
		options := compare.Options{Workers: workers}
		c := run(t, threeOnTwo(), policies.Builtin(), options, "edf:augment=1", "earlyfit", "common-deadline", "llf")
		// EDF on the optimum misses; llf ties with common-deadline, but need not be told.
		if got := ranking(c); got != "llf=2 common-deadline=2 earlyfit=3 edf:augment=1=3" {
			t.Errorf("%d workers rank %s", workers, got)
		}
		if earlyfit := c.Rows[2].Figures; c.Optimum != 2 || *earlyfit.Optimum != 3 || *earlyfit.Ratio != 1 {
			t.Errorf("the optimum is %d, and earlyfit has %+v", c.Optimum, earlyfit)
		}
	}
}

func TestPoliciesApplyByClass(t *testing.T) {
	jobs := threeOnTwo().Jobs()
	classes := []sim.Class{sim.General, sim.Agreeable, sim.CommonDeadline, sim.EqualP}
	if got, want := compare.Classes(jobs), classes; !slices.Equal(got, want) {
		t.Errorf("the classes are %v, want %v", got, want)
	}
	chosen, leftOut := compare.Applicable(policies.Builtin(), jobs)
	withRatio := policies.Builtin().Entries()
	want := []string{"loose", "loose-online", "unit", "unit-online", "loose-lean", "loose-lean-online"}
	if !slices.Equal(leftOut, want) || len(chosen)+len(want) != len(withRatio) {
		t.Errorf("chose %d and left out %v, want to leave out %v", len(chosen), leftOut, want)
	}
}

func TestWitnessOfSeveralIntervals(t *testing.T) {
	instance := instanceOf([3]int64{0, 1, 1}, [3]int64{0, 1, 1}, [3]int64{2, 1, 3}, [3]int64{2, 1, 3}, [3]int64{0, 2, 3})
	c := run(t, instance, &policies.Catalog{}, compare.Options{})
	// Four units are pinned to [0,1) and [2,3), and the long job must put one more there.
	if w := c.Witness; c.Optimum != 3 || len(w.Intervals) != 2 || w.Jobs != 5 || w.Load.Cmp(big.NewRat(5, 2)) != 0 {
		t.Errorf("optimum %d, witness %+v", c.Optimum, w)
	}
}

// ownCatalog has LLF under a user's name, beside rules that fail.
func ownCatalog(t *testing.T) *policies.Catalog {
	t.Helper()
	var catalog policies.Catalog
	for name, rule := range map[string]sim.Rule{
		"mine":   policies.LLF,
		"panics": func(*sim.Pool) sim.Policy { return sim.DecideFunc(func() { panic("oops") }) },
		"fragile": func(pool *sim.Pool) sim.Policy {
			if pool.Machines() == 1 {
				panic("one machine")
			}
			return policies.LLF(pool)
		},
	} {
		if err := catalog.Add(policies.Entry{Name: name, Rule: func(spec.Values) sim.Rule { return rule }}); err != nil {
			t.Fatal(err)
		}
	}
	return &catalog
}

func TestAFailureCostsNoOtherRow(t *testing.T) {
	instance := threeOnTwo()
	c := run(t, instance, ownCatalog(t), compare.Options{}, "panics", "mine", "fragile")
	if ranking(c) != "mine=2 fragile=2" || len(c.Failures) != 1 || !strings.Contains(c.Failures[0].Err.Error(), "oops") {
		t.Fatalf("rows %s, failures %v", ranking(c), c.Failures)
	}
	points, failures, err := compare.Tradeoff(t.Context(), instance, c, compare.Options{})
	if err != nil || len(points) != 3 || len(failures) != 1 || failures[0].Choice.String() != "fragile" {
		t.Errorf("points %v, failures %v, error %v", points, failures, err)
	}
}

func TestAnEndlessPolicyTimesOut(t *testing.T) {
	var catalog policies.Catalog
	idle := func(pool *sim.Pool) sim.Policy { return sim.DecideFunc(pool.WakeNextTick) }
	if err := catalog.Add(policies.Entry{Name: "idle", Rule: func(spec.Values) sim.Rule { return idle }}); err != nil {
		t.Fatal(err)
	}
	c := run(t, instanceOf([3]int64{0, 1, sim.MaxTime}), &catalog, compare.Options{Timeout: time.Millisecond})
	if len(c.Failures) != 1 || !strings.Contains(c.Failures[0].Err.Error(), "longer than 1ms") {
		t.Errorf("failures are %v", c.Failures)
	}
}

func TestTheQuickPoliciesGoFirst(t *testing.T) {
	var order []string
	options := compare.Options{Workers: 1, Finished: func(row compare.Row) { order = append(order, row.Figures.Policy) }}
	run(t, threeOnTwo(), policies.Builtin(), options, "earlyfit", "follow", "edf-np", "llf", "edf")
	if got := strings.Join(order, " "); got != "llf edf follow edf-np earlyfit" {
		t.Errorf("they finish in the order %s", got)
	}
}

func TestAnInterruptionKeepsTheFinishedRows(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	instance := threeOnTwo()
	choices, _ := compare.Applicable(policies.Builtin(), instance.Jobs())
	c, err := compare.Run(ctx, instance, choices, compare.Options{Workers: 1, Progress: func(done, _ int) {
		if done == 2 {
			cancel()
		}
	}})
	if err != nil || len(c.Rows) != 2 || len(c.Failures) != len(choices)-2 {
		t.Errorf("got %+v, %v", c, err)
	}
}

func TestTradeoffIsSampledForManyMachines(t *testing.T) {
	// EDF needs p + 1 machines on p × (0,1,p) and (0,p+1,p+1), whose optimum is 2.
	const p = 200
	instance := instanceOf(append(slices.Repeat([][3]int64{{0, 1, p}}, p), [3]int64{0, p + 1, p + 1})...)
	c := run(t, instance, policies.Builtin(), compare.Options{}, "edf", "earlyfit")
	points, _, err := compare.Tradeoff(t.Context(), instance, c, compare.Options{})
	if err != nil || len(points) > 64 {
		t.Fatalf("%d points, %v", len(points), err)
	}
	if last := points[len(points)-1]; points[0].Machines != 1 || points[1].Machines != 2 || last.Machines != p+1 || last.WorkShare != 1 {
		t.Errorf("the points are %v", points)
	}
	for _, point := range points[1 : len(points)-1] { // the long job is lost: 200 of 201 jobs, and of 401 units
		if point.Policy != "edf" || point.JobsShare != 0.995024 || point.WorkShare != 0.498753 || point.MaxWorkShare != 1 {
			t.Errorf("got %+v", point)
		}
	}
}

func publicLog(t testing.TB, path string) *jobfile.File {
	t.Helper()
	options := jobfile.Options{Deadline: "observed"}
	if strings.HasPrefix(path, "ev/") {
		options = jobfile.Options{Rate: "6.656", SkipInvalid: true}
		options.ReleaseColumn, options.ProcessingColumn, options.DeadlineColumn = "arrival", "delivered_energy (kWh)", "departure"
	}
	file, err := jobfile.Open(publicdata.Path(t, path), options)
	if err != nil {
		t.Fatal(err)
	}
	return file
}

const (
	caltech = "ev/acn-caltech-2019-05-01_2019-08-31.csv.gz"
	jpl     = "ev/acn-jpl-2019-05-01_2019-08-31.csv.gz"
	kth     = "swf/KTH-SP2-1996-2.1-cln.swf.gz"
)

func compareAll(t testing.TB, file *jobfile.File) *compare.Comparison {
	t.Helper()
	return run(t, experiments.NewInstance(file.Jobs, experiments.InstanceOptions{}), policies.Builtin(), compare.Options{})
}

// The figures come from a separate tick-by-tick model.
func TestChargingLogs(t *testing.T) {
	type figures struct{ jobs, skipped, optimum, llf, edzl, edf, earlyfit int }
	for _, want := range []struct {
		path string
		figures
		followAtMost int
	}{
		{caltech, figures{3475, 52, 6, 6, 6, 11, 19}, 8},
		{jpl, figures{6025, 1, 15, 15, 15, 30, 48}, 18},
	} {
		file := publicLog(t, want.path)
		c, machines := compareAll(t, file), map[string]int{}
		for _, row := range c.Rows {
			if row.Figures.Missed == 0 {
				machines[row.Figures.Policy] = row.Machines()
			}
		}
		got := figures{len(file.Jobs), file.Skipped(), c.Optimum, machines["llf"], machines["edzl"], machines["edf"], machines["earlyfit"]}
		if follow := machines["follow"]; got != want.figures || follow < c.Optimum || follow > want.followAtMost || c.Failures != nil {
			t.Errorf("%s: got %+v, follow %d, failures %v; want %+v", want.path, got, follow, c.Failures, want)
		}
	}
}

func BenchmarkPublicLogs(b *testing.B) {
	for _, path := range []string{caltech, jpl, kth} {
		b.Run(filepath.Base(path), func(b *testing.B) {
			for b.Loop() {
				compareAll(b, publicLog(b, path))
			}
		})
	}
}
