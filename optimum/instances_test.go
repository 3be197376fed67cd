package optimum_test

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/machmin/machmin/sim"
)

func job(release, processing, deadline int64) sim.Job {
	return sim.Job{Release: release, Processing: processing, Deadline: deadline}
}

// tinyJobs draws up to most jobs within the horizon.
func tinyJobs(random *rand.Rand, most int, horizon int64) []sim.Job {
	jobs := make([]sim.Job, 1+random.IntN(most))
	for i := range jobs {
		release := random.Int64N(horizon)
		window := 1 + random.Int64N(horizon-release)
		jobs[i] = job(release, 1+random.Int64N(window), release+window)
	}
	return jobs
}

// variedJobs draws n contended jobs in order of release. The seed also chooses the
// load, the laxities, how heavy the tail of the sizes is, whether jobs come in copies
// or share a deadline, and whether the times are scaled to near the limit.
func variedJobs(seed uint64, n int) []sim.Job {
	random := rand.New(rand.NewPCG(seed, 0))
	tail, slack, copies := 1+random.IntN(9), int64(1)<<random.IntN(6), 1+random.IntN(2)*random.IntN(6)
	horizon := 1 + int64(n)<<tail/(2<<random.IntN(7))
	shared := random.IntN(6) == 0
	var jobs []sim.Job
	for len(jobs) < n {
		release, processing := random.Int64N(horizon), 1+random.Int64N(2<<random.IntN(tail))
		deadline := release + processing + random.Int64N(slack*processing+1)
		if shared {
			deadline = horizon + 1<<tail
		}
		jobs = append(jobs, slices.Repeat([]sim.Job{job(release, processing, deadline)}, 1+random.IntN(copies))...)
	}
	jobs = jobs[:n]
	if random.IntN(4) == 0 {
		factor := sim.MaxTime / (horizon + 64<<tail)
		for i, j := range jobs {
			jobs[i] = job(j.Release*factor, j.Processing*factor-j.Deadline%3, j.Deadline*factor)
		}
	}
	return byRelease(jobs)
}

func byRelease(jobs []sim.Job) []sim.Job {
	slices.SortStableFunc(jobs, func(a, b sim.Job) int { return cmp.Compare(a.Release, b.Release) })
	return jobs
}

// fullJobs cuts machines that are busy to the last tick into about n jobs, and widens
// their windows. Time that a list schedule wastes is then missed far away.
func fullJobs(seed uint64, machines, n int64) []sim.Job {
	random := rand.New(rand.NewPCG(seed, 2))
	longest := int64(4) << (8 * random.IntN(4))
	end := n / machines * longest / 2
	var jobs []sim.Job
	for range machines {
		for start := int64(0); start < end; {
			p := min(1+random.Int64N(longest), end-start)
			jobs = append(jobs, job(max(0, start-random.Int64N(p+1)), p, min(end, start+p+random.Int64N(p+1))))
			start += p
		}
	}
	return byRelease(jobs)
}

// overlappingJobs draws n long jobs that nearly all compete at once, so that the optimum is a share of n and
// rises every few jobs. The seed chooses steps, nested windows, one deadline or random ones, with some jitter and a scale.
func overlappingJobs(seed uint64, n int64) (jobs []sim.Job) {
	random := rand.New(rand.NewPCG(seed, 3))
	jitter, scale := int64(1)<<random.IntN(8), int64(1)<<(23*random.IntN(3))
	for i := range n {
		late := random.Int64N(jitter)
		next := []sim.Job{
			job(i, n, i+3*n+late),
			job(i, 1+(n-i)/2, 2*n-i+late),
			job(i, 1+random.Int64N(2*(n-i)), 2*n-i+late),
			job(i/jitter*jitter, 1+random.Int64N(n-i), n),
			job(i, 1+random.Int64N(1+i), 2*n),
			job(i, 1+random.Int64N(n), i+n+random.Int64N(n)),
			job(i, 1+random.Int64N(1+i), 1+2*i+random.Int64N(n)),
		}[seed%7]
		jobs = append(jobs, job(next.Release*scale, next.Processing*scale, next.Deadline*scale))
	}
	return jobs
}
