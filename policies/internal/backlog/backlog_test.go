package backlog

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/machmin/machmin/internal/minheap"
)

// churn grows a list to thousands of jobs and empties it again, twice, and checks after each change.
func churn(random *rand.Rand, add, remove func(Job), check func(sorted []Job)) {
	var sorted []Job
	for step := range 16_000 {
		if growing := step/4000%2 == 0; len(sorted) == 0 || random.IntN(10) > 0 == growing {
			job := Job{
				minheap.Key{Major: random.Int64N(500), Minor: int64(step)}, 1 + random.Int64N(1000), 1 + random.IntN(1<<random.IntN(18)),
			}
			at, _ := slices.BinarySearchFunc(sorted, job.Major+1, func(j Job, major int64) int { return cmp.Compare(j.Major, major) })
			sorted = slices.Insert(sorted, at, job)
			add(job)
		} else {
			at := random.IntN(len(sorted))
			remove(sorted[at])
			sorted = slices.Delete(sorted, at, at+1)
		}
		check(sorted)
	}
}

func TestQueueAgreesWithAScan(t *testing.T) {
	var queue Queue
	random := rand.New(rand.NewPCG(1, 2))
	churn(random, queue.Add, queue.Remove, func(sorted []Job) {
		if head, found := queue.Head(); found != (len(sorted) > 0) || found && head != sorted[0] {
			t.Fatalf("the head of %d jobs is %v", len(sorted), head)
		}
		idle, short, spare := random.IntN(1<<random.IntN(18)), random.Int64N(1<<random.IntN(11)), random.IntN(3)*random.IntN(2)
		want := slices.IndexFunc(sorted, func(j Job) bool { return j.Width <= idle && (j.Estimate <= short || j.Width <= spare) })
		if got, found := queue.First(idle, short, spare); found != (want >= 0) || found && got != sorted[want] {
			t.Fatalf("First(%d, %d, %d) is %v; want the job at %d", idle, short, spare, got, want)
		}
	})
}

// Here the wider jobs stand first and are the shorter, so a search passes over many.
func TestQueueDividesRangesThatItWouldScan(t *testing.T) {
	const least, count = 1 << 20, 20_000
	nth := func(i int) Job { return Job{minheap.Key{Minor: int64(i)}, int64(1 + i), least + count - i} }
	var queue Queue
	for i := range count {
		queue.Add(nth(i))
	}
	for _, i := range rand.New(rand.NewPCG(5, 6)).Perm(count) {
		job := nth(i)
		if got, found := queue.First(job.Width, job.Estimate-1, 0); found {
			t.Fatalf("got %v, though none is as narrow as %v and shorter", got, job)
		}
		if got, _ := queue.First(job.Width, job.Estimate, 0); got != job {
			t.Fatalf("got %v, want %v", got, job)
		}
		queue.Remove(job)
		queue.Add(Job{minheap.Key{Major: 1, Minor: int64(i)}, 2 * count, job.Width})
		if got, _ := queue.First(job.Width, 2*count, 0); got.Width > job.Width || got.Width == 0 {
			t.Fatalf("got %v for a width of %d", got, job.Width)
		}
	}
	depth := 0
	for ranges := queue.older; ranges != nil; ranges = ranges[0].parts {
		depth++
	}
	if depth < 4 { // it takes four digits to come down to 256 widths
		t.Errorf("the trie is %d deep", depth)
	}
}

func TestRunningAgreesWithAScan(t *testing.T) {
	var running Running
	random := rand.New(rand.NewPCG(3, 4))
	add, remove := func(j Job) { running.Add(int(j.Minor), j.Major, j.Width) }, func(j Job) { running.Remove(int(j.Minor)) }
	churn(random, add, remove, func(sorted []Job) {
		if len(sorted) == 0 {
			return
		}
		last, wanted, freed := random.IntN(len(sorted)), 0, 0
		for i, job := range sorted {
			if i <= last {
				wanted += job.Width
			}
			if job.Major <= sorted[last].Major {
				freed += job.Width
			}
		}
		wanted -= random.IntN(sorted[last].Width)
		if time, spare := running.WhenFree(wanted); time != sorted[last].Major || spare != freed-wanted {
			t.Fatalf("WhenFree(%d) is %d with %d spare; want %d with %d", wanted, time, spare, sorted[last].Major, freed-wanted)
		}
	})
}
