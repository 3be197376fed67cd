package dispatch_test

import (
	"context"
	"slices"
	"testing"

	"github.com/machmin/machmin/optimum/internal/dispatch"
	"github.com/machmin/machmin/optimum/internal/oracle"
	"github.com/machmin/machmin/optimum/internal/solve"
	"github.com/machmin/machmin/sim"
)

func TestDraftsOverloadOnlyWhereJobsWereForced(t *testing.T) {
	for seed := range uint64(600) {
		jobs := oracle.Random(seed, 1+int(seed%90))
		machines := 1 + int(seed%7)
		for i, rule := range dispatch.Rules(jobs) {
			starts, forced := rule(solve.NewMeter(t.Context(), 0), machines, len(jobs))
			peak := dispatch.Peak(jobs, starts)
			if !oracle.Verify(jobs, starts, peak) || oracle.Verify(jobs, starts, peak-1) || peak > machines+forced {
				t.Fatalf("rule %d, %v on %d machines: starts %v, peak %d, forced %d", i, jobs, machines, starts, peak, forced)
			}
			if overloads := dispatch.Overloads(jobs, starts, machines); (len(overloads) > 0) != (peak > machines) {
				t.Fatalf("rule %d, %v: peak %d on %d machines, but overloads %v", i, jobs, peak, machines, overloads)
			}
		}
	}
}

func TestRulesGiveUpWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for i, rule := range dispatch.Rules(oracle.Random(1, 10)) {
		if starts, forced := rule(solve.NewMeter(ctx, 0), 10, 10); starts != nil || forced <= 10 {
			t.Errorf("rule %d drafts %v, with %d jobs forced", i, starts, forced)
		}
	}
}

func TestOverloadsAreTheLongestIntervalsAboveTheMachines(t *testing.T) {
	jobs := []sim.Job{{Processing: 9}, {Processing: 4}, {Processing: 1}, {Processing: 5}}
	want := []dispatch.Overload{{Interval: sim.Interval{Start: 1, End: 5}, Peak: 3}, {Interval: sim.Interval{Start: 7, End: 9}, Peak: 2}}
	if got := dispatch.Overloads(jobs, []int64{0, 1, 2, 7}, 1); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
