package optimum_test

import (
	"math/rand/v2"
	"sort"
	"strings"
	"testing"

	"github.com/machmin/machmin/optimum"
	"github.com/machmin/machmin/sim"
)

func TestTrackerAnswersAnyQuestionAfterAnyJob(t *testing.T) {
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 1))
		jobs := variedJobs(seed, 40)
		var tracker optimum.Tracker
		for i, next := range jobs {
			tracker.Add(next)
			want := provedOptimum(t, jobs[:i+1])
			for range random.IntN(3) {
				machines := want - 2 + random.IntN(6)
				if got, err := tracker.Exceeds(machines); err != nil || got != (want > machines) {
					t.Fatalf("%v has optimum %d, but Exceeds(%d) = %v, %v", jobs[:i+1], want, machines, got, err)
				}
			}
			if random.IntN(4) > 0 {
				continue
			}
			if got, err := tracker.Optimum(); err != nil || got != want {
				t.Fatalf("%v has optimum %d, but Optimum() = %d, %v", jobs[:i+1], want, got, err)
			}
		}
	}
}

// m(t) never falls, so it is right everywhere if it is right on both sides of each rise.
func TestTrackerRisesAtTheRightJobsOfLongInstances(t *testing.T) {
	for seed := range uint64(20) {
		jobs := variedJobs(seed, 3000)
		if seed%2 == 1 {
			jobs = fullJobs(seed, 2+int64(seed)/4, 3000)
			last := jobs[len(jobs)-1]
			jobs = append(jobs, job(last.Release, 1, last.Deadline))
		}
		var tracker optimum.Tracker
		optima := make([]int, len(jobs))
		for i, next := range jobs {
			tracker.Add(next)
			var err error
			if optima[i], err = tracker.Optimum(); err != nil {
				t.Fatal(err)
			}
		}
		if !sort.IntsAreSorted(optima) {
			t.Fatalf("seed %d: m(t) falls", seed)
		}
		for i, got := range optima {
			if i > 0 && i < len(jobs)-1 && optima[i-1] == optima[i+1] {
				continue
			}
			if want := provedOptimum(t, jobs[:i+1]); got != want {
				t.Fatalf("seed %d: after %d jobs m(t) = %d, want %d", seed, i+1, got, want)
			}
		}
	}
}

func TestTrackerWithoutJobs(t *testing.T) {
	var tracker optimum.Tracker
	if exceeds, err := tracker.Exceeds(0); exceeds || err != nil {
		t.Errorf("Exceeds(0) = %v, %v", exceeds, err)
	}
	if got, err := tracker.Optimum(); got != 0 || err != nil {
		t.Errorf("Optimum() = %d, %v", got, err)
	}
}

func TestTrackerNamesTheFirstBadJob(t *testing.T) {
	for want, bad := range map[string]sim.Job{
		"job 1: release 4 comes after release 5": job(4, 1, 9),
		"job 1: processing time 0":               job(5, 0, 9),
	} {
		var tracker optimum.Tracker
		for _, next := range []sim.Job{job(5, 1, 9), bad, job(6, 1, 9)} {
			tracker.Add(next)
		}
		_, exceedsErr := tracker.Exceeds(10)
		_, optimumErr := tracker.Optimum()
		for _, err := range []error{exceedsErr, optimumErr} {
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("got error %v, want %q", err, want)
			}
		}
	}
}

// Here exact LLF and the method for one deadline do the work, and the schedule that confirms them comes from a flow.
func TestTrackerFollowsLongJobsThatCompeteAtOnce(t *testing.T) {
	for seed := range uint64(20) {
		jobs, random := overlappingJobs(seed, 800), rand.New(rand.NewPCG(seed, 4))
		var tracker optimum.Tracker
		for i, next := range jobs {
			if tracker.Add(next); i%200 < 196 && random.IntN(100) > 0 {
				continue
			}
			if got, err := tracker.Optimum(); err != nil || got != provedOptimum(t, jobs[:i+1]) {
				t.Fatalf("seed %d: m(t) of %d jobs is given as %d, %v", seed, i+1, got, err)
			}
		}
	}
}
