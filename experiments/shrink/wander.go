package shrink

import (
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/machmin/machmin/sim"
)

// wander leaves a dead end of the descent. It takes random steps that bring no job and no later
// end, since they move the slack to where a step down can use it. It stops when only so much
// effort is left, or after a long time without a gain, and reports whether it gained.
func (s *shrinker) wander(reserve int64) (gained bool) {
	const patience = 60 // tries for each job and each tick
	random := rand.New(rand.NewPCG(0, 0))
	best := s.jobs
	for idle := int64(0); s.effort > reserve && s.err == nil && idle/patience/int64(len(best)) < end(best); idle++ {
		next := step(random, s.jobs)
		if end(next) <= end(best) && s.spend(next) && (len(next) < len(best) || end(next) < end(best)) {
			best, idle, gained = next, 0, true
		}
	}
	s.jobs = best
	return gained
}

func step(random *rand.Rand, jobs []sim.Job) []sim.Job {
	last, row, other := end(jobs), random.IntN(len(jobs)), random.IntN(len(jobs))
	amount := func() int64 { return 1 + random.Int64N(1<<random.IntN(bits.Len64(uint64(last/8+1)))) }
	switch percent := random.IntN(100); {
	case percent < 6:
		return slices.Concat(jobs[:row], jobs[row+1:])
	case percent < 14: // one job takes over the work of another
		a, b := jobs[row], jobs[other]
		jobs = slices.Clone(jobs)
		jobs[other] = sim.Job{
			Release: min(a.Release, b.Release), Processing: a.Processing + b.Processing, Deadline: max(a.Deadline, b.Deadline),
		}
		return slices.Delete(jobs, row, row+1)
	case percent < 17:
		jobs = slices.Clone(jobs) // ties go by row
		jobs[row], jobs[other] = jobs[other], jobs[row]
		return jobs
	case percent < 40:
		return cut(jobs, random.Int64N(last), amount(), func(job sim.Job, window int64) int64 {
			if random.Int64N(job.Window()) < job.Processing {
				return keepLaxity(job, window)
			}
			return keepWork(job, window)
		})
	}
	by, ways := amount(), directions()
	for range 1 + random.IntN(3) {
		row = random.IntN(len(jobs))
		jobs = lowered(jobs, row, row+1, ways[random.IntN(len(ways))], by*(2*random.Int64N(2)-1))
	}
	return jobs
}
