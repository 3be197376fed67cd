package optimum_test

import (
	"context"
	"errors"
	"math/big"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"github.com/machmin/machmin/optimum"
	"github.com/machmin/machmin/sim"
)

func jobsFrom(n int64, nth func(i int64) sim.Job) []sim.Job {
	jobs := make([]sim.Job, n)
	for i := range n {
		jobs[i] = nth(i)
	}
	return jobs
}

func TestPreemptiveNearTheLimitOfTime(t *testing.T) {
	const end = sim.MaxTime
	half := slices.Repeat([]sim.Job{job(0, end/2, end)}, 1000)
	for name, c := range map[string]struct {
		jobs []sim.Job
		want int
	}{
		"one job of all time":       {[]sim.Job{job(0, end, end)}, 1},
		"the last tick":             {[]sim.Job{job(0, end, end), job(end-1, 1, end)}, 2},
		"work that just fits":       {half, 500},
		"one tick of work too much": {append(slices.Clone(half), job(7, 1, end-7)), 501},
	} {
		if got := provedOptimum(t, c.jobs); got != c.want {
			t.Errorf("%s: optimum %d, want %d", name, got, c.want)
		}
	}
	work, err := optimum.MaxWork(t.Context(), half, 499)
	if want := new(big.Int).Lsh(big.NewInt(499), 60); err != nil || work.Cmp(want) != 0 {
		t.Errorf("MaxWork = %v, %v, want %v", work, err, want)
	}
}

// longChain fills two machines to the last tick. Least laxity first leaves one idle
// at the start, and the only repair moves work through every job.
func longChain(n int64) []sim.Job {
	jobs := []sim.Job{job(0, 1, 2), job(0, 1, 2), job(0, 3, 5), job(2, 1, 3), job(2, 1, 3), job(3, 2*n+2, 2*n+5)}
	jobs = append(jobs, jobsFrom(n, func(i int64) sim.Job { return job(2*i+4, 2, 2*i+7) })...)
	return append(jobs, job(2*n+4, 1, 2*n+5))
}

func TestPreemptiveOnHugeDegenerateInstances(t *testing.T) {
	const n = 200_000
	for name, c := range map[string]struct {
		jobs []sim.Job
		want int64
	}{
		"identical":  {jobsFrom(n, func(int64) sim.Job { return job(5, 3, 17) }), n / 4},
		"nested":     {jobsFrom(n, func(i int64) sim.Job { return job(i, 3, 2*n+2-i) }), 2},
		"one window": {jobsFrom(n, func(i int64) sim.Job { return job(0, 1+i*7919%n, n*(n+1)/20) }), 10},
		"long chain": {longChain(n / 2), 2},
	} {
		if got := provedOptimum(t, c.jobs); int64(got) != c.want {
			t.Errorf("%s: optimum %d, want %d", name, got, c.want)
		}
	}
}

// overlapping has a flow of quadratic size: nearly every job runs in nearly every span.
func overlapping(n int64) []sim.Job {
	return jobsFrom(n, func(i int64) sim.Job { return job(i, n, i+n+n/10) })
}

func TestAFlowPastTheMemoryLimitIsRefused(t *testing.T) {
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(256 << 20))
	_, err := optimum.MaxWork(t.Context(), overlapping(50_000), 20_000)
	if !errors.Is(err, optimum.ErrTooLarge) || !strings.Contains(err.Error(), "the limit is 128 MiB") {
		t.Errorf("got error %v", err)
	}
}

func TestInvalidJobsAreRefused(t *testing.T) {
	jobs := []sim.Job{job(0, 1, 1), job(0, 1, sim.MaxTime+1)}
	_, solveErr := optimum.Preemptive(t.Context(), jobs)
	_, workErr := optimum.MaxWork(t.Context(), jobs, 1)
	for _, err := range []error{solveErr, workErr, optimum.CheckWitness(jobs, []sim.Interval{{Start: 0, End: 1}}, 1)} {
		if err == nil || !strings.Contains(err.Error(), "job 1") {
			t.Errorf("got error %v", err)
		}
	}
}

// A countdown is a context that ends after a number of looks at it.
type countdown struct {
	context.Context
	looks int
}

func (c *countdown) Err() error {
	if c.looks--; c.looks < 0 {
		return context.Canceled
	}
	return nil
}

func TestPreemptiveStopsWheneverItsContextEnds(t *testing.T) {
	for _, jobs := range [][]sim.Job{longChain(3000), variedJobs(3, 3000)} {
		want := provedOptimum(t, jobs)
		for looks := 0; ; looks++ {
			ctx := &countdown{t.Context(), looks}
			solution, err := optimum.Preemptive(ctx, jobs)
			if ctx.looks < 0 && errors.Is(err, context.Canceled) {
				continue
			}
			if looks < 3 || ctx.looks < 0 || err != nil || solution.Machines != want {
				t.Fatalf("after %d looks at the context: %+v, %v", looks, solution, err)
			}
			break
		}
	}
}
