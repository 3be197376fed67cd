package sim_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

func ExampleOptions_observe() {
	jobs := []sim.Job{{Release: 0, Processing: 3, Deadline: 4}, {Release: 1, Processing: 1, Deadline: 2}}
	options := sim.Options{
		Settings: sim.Settings{Overhead: 1, Late: sim.LateFinish},
		Observer: sim.ObserverFunc(func(e sim.Event) { fmt.Println(e.Time, e.Kind, e.Job) }),
	}
	run, _ := sim.Run(context.Background(), policies.Fixed("edf", policies.EDF, 1), sim.List(jobs), options)
	fmt.Println("late by", run.MaxTardiness)
	// Output:
	// 0 open -1
	// 0 release 0
	// 0 start 0
	// 1 release 1
	// 1 stop 0
	// 1 start 1
	// 2 finish 1
	// 2 miss 0
	// 2 start 0
	// 5 finish 0
	// late by 1
}

func TestTheClosedFormOfLLFHasTheBlockersOfEveryTick(t *testing.T) {
	compared := 0
	for seed := range uint64(400) {
		random := rand.New(rand.NewPCG(seed, 0))
		jobs := make([]sim.Job, 12)
		for i := range jobs {
			release, processing := random.Int64N(60), 1+random.Int64N(80)
			jobs[i] = sim.Job{Release: release, Processing: processing, Deadline: release + processing + random.Int64N(60)}
		}
		plan := policies.Fixed("llf", policies.LLF, 1+random.IntN(5))
		run, err := sim.Run(t.Context(), plan, sim.List(jobs), sim.Options{})
		if err != nil || len(run.Misses) == 0 {
			continue
		}
		got, known, err := sim.Blockers(t.Context(), plan, sim.WholeJobs{Jobs: jobs}, sim.Options{}, run.Misses[0].Job)
		want, _, _ := sim.Blockers(t.Context(), plan, sim.WholeJobs{Jobs: jobs}, sim.Options{EveryTick: true}, run.Misses[0].Job)
		if compared++; err != nil || !known || len(got) == 0 || !slices.Equal(got, want) {
			t.Fatalf("%v on %d machines: got %v, %v; want %v", jobs, plan.Machines, got, err, want)
		}
	}
	if compared < 200 {
		t.Errorf("only %d runs missed", compared)
	}
}

// A spy releases one job, and notes what it sees.
type spy struct{ seen []string }

func (s *spy) Next(run sim.View) (int64, bool) {
	s.seen = append(s.seen, fmt.Sprint(run.Now(), ":", run.Remaining(0)))
	return 2, run.Now() < 2
}

func (*spy) Release(sim.View) []sim.Task {
	return []sim.Task{{Job: sim.Job{Release: 2, Processing: 4, Deadline: 9}}}
}

func TestASourceSeesWholeTicksAtAnySpeed(t *testing.T) {
	source, options := &spy{}, sim.Options{EveryTick: true, RecordCompletions: true, Settings: sim.Settings{Speed: spec.NewRatio(3, 2)}}
	run, err := sim.Run(t.Context(), policies.EarlyFit(), source, options)
	if seen := strings.Join(source.seen, " "); err != nil || seen != "-1:0 2:4 3:3 4:1 5:0" || run.Completions[0] != 2*3+4*2 {
		t.Errorf("it saw %s; got %+v, %v", seen, run, err)
	}
}

func TestARunThatCannotEndIsRefused(t *testing.T) {
	idle := func(wakes bool) sim.Rule {
		return func(pool *sim.Pool) sim.Policy {
			return sim.DecideFunc(func() {
				if wakes {
					pool.WakeNextTick()
				}
			})
		}
	}
	jobs, finish := slices.Repeat([]sim.Job{{Processing: 5, Deadline: 8}}, 2), sim.LateFinish
	for _, c := range []struct {
		rule     sim.Rule
		settings sim.Settings
		want     string
	}{
		{policies.LLF, sim.Settings{Overhead: 2, Late: finish}, "the overhead has undone all the work"},
		{policies.LLF, sim.Settings{Overhead: sim.MaxTime, Late: finish}, "past the limit of 2^60"},
		{idle(false), sim.Settings{Late: finish}, "has given up 2 late jobs"},
		{idle(true), sim.Settings{Late: finish}, "has given up 2 late jobs"},
		{policies.EDF, sim.Settings{Speed: spec.NewRatio(1<<58+1, 1)}, "past the limit of 2^60"},
		{policies.EDF, sim.Settings{Overhead: -1}, "--overhead is -1"},
	} {
		for _, everyTick := range []bool{false, true} {
			options := sim.Options{EveryTick: everyTick, Settings: c.settings}
			_, err := sim.Run(t.Context(), policies.Fixed("", c.rule, 1), sim.List(jobs), options)
			if !errors.Is(err, sim.ErrSettings) || !strings.Contains(err.Error(), c.want) {
				t.Errorf("%+v: got %v; want %q", c.settings, err, c.want)
			}
		}
	}
}
