package policies_test

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
)

// overlappingJobs draws up to some hundred jobs of which most are active at once: in steps, nested, with one deadline,
// or short with long laxities. They are jittered, mixed with a second shape, and scaled.
func overlappingJobs(random *rand.Rand) (jobs []sim.Job) {
	n, jitter, scale := 1+random.Int64N(8<<random.IntN(7)), int64(1)<<random.IntN(6), int64(1)<<(22*random.IntN(3))
	shapes := []func(i int64) sim.Job{
		func(i int64) sim.Job { return job(i, n, i+3*n) },
		func(i int64) sim.Job { return job(i, n, i+n+n/4) },
		func(i int64) sim.Job { return job(i, 1+(n-i)/2, 2*n-i) },
		func(i int64) sim.Job { return job(i, 1+random.Int64N(2*(n-i)), 2*n-i) },
		func(i int64) sim.Job { return job(i/2, 1+random.Int64N(n-i), n) },
		func(i int64) sim.Job { return job(i, 1+random.Int64N(20), i+20+random.Int64N(n)) },
	}
	usual, other := shapes[random.IntN(len(shapes))], shapes[random.IntN(len(shapes))]
	for i := range n {
		next := usual(i)
		if random.IntN(8) == 0 {
			next = other(i)
		}
		jobs = append(jobs, job(next.Release*scale, next.Processing*scale, (next.Deadline+random.Int64N(jitter))*scale))
	}
	return jobs
}

// plainFollow is follow:headroom=1.25. It sums the forced work afresh, at each release and for each deadline.
type plainFollow struct {
	sim.Policy
	pool *sim.Pool
}

func (f plainFollow) Release(batch []sim.Task) {
	f.Policy.Release(batch)
	active := f.pool.AppendActive(nil)
	for i, task := range active {
		active[i].Processing = f.pool.Remaining(task.ID)
	}
	for _, due := range active {
		var forced int64
		for _, task := range active {
			forced += max(0, task.Processing-max(0, task.Deadline-due.Deadline))
		}
		length := 4 * (due.Deadline - f.pool.Now())
		f.pool.Open(max(0, int(forced/length*5+(forced%length*5+length-1)/length)-f.pool.Machines()))
	}
}

func TestFollowOpensWhatThePlainSumsCallFor(t *testing.T) {
	t.Parallel()
	plain := sim.Plan{Sizing: sim.Online, Rule: func(pool *sim.Pool) sim.Policy { return plainFollow{policies.LLF(pool), pool} }}
	random := rand.New(rand.NewPCG(7, 8))
	for range 300 {
		jobs := overlappingJobs(random)
		want := run(t, plain, jobs, sim.Options{RecordUsage: true}).Usage
		// With such a limit follow-first is follow, but asks about each batch before the pool has it.
		for _, policy := range []string{"follow:headroom=1.25", "follow-first:headroom=1.25,limit=1000"} {
			if got := run(t, choose(t, policy).Plan(0), jobs, sim.Options{RecordUsage: true}).Usage; !slices.Equal(got, want) {
				t.Fatalf("%s on %v:\n got %v\nwant %v", policy, jobs, got, want)
			}
		}
	}
}

// A cancellingSource cancels the run as it makes its third release, and counts the releases.
type cancellingSource struct {
	sim.Source
	cancel   func()
	releases int
}

func (s *cancellingSource) Release(run sim.View) []sim.Task {
	if s.releases++; s.releases == 3 {
		s.cancel()
	}
	return s.Source.Release(run)
}

func TestEveryPolicyStopsInTheInstantOfACancellation(t *testing.T) {
	var jobs []sim.Job
	for i := range int64(50) {
		jobs = append(jobs, slices.Repeat([]sim.Job{job(i, 1, i+2)}, 1<<min(3*i, 6))...)
	}
	cause := errors.New("the time is up")
	for _, entry := range policies.Builtin().All() {
		ctx, cancel := context.WithCancelCause(t.Context())
		source := &cancellingSource{Source: sim.List(jobs), cancel: func() { cancel(cause) }}
		_, err := sim.Run(ctx, choose(t, entry.Name).Plan(64), source, sim.Options{})
		if err == nil || err.Error() != cause.Error() || source.releases != 3 {
			t.Errorf("%s ends after %d releases with %v", entry.Name, source.releases, err)
		}
		cancel(nil)
	}
}
