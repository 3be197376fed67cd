package dispatch

import (
	"math"
	"slices"

	"github.com/machmin/machmin/optimum/internal/solve"
	"github.com/machmin/machmin/sim"
)

// A level is the number of jobs that run from its time until that of the next level.
type level struct {
	time int64
	jobs int
}

// backfill takes the jobs by latest start, and starts each as early as there is room
// for it among those before, even in a gap. So a long job keeps clear of urgent ones to come.
func backfill(jobs []sim.Job) Rule {
	order := ByLatestStart(jobs)
	return func(meter *solve.Meter, machines, limit int) (starts []int64, forced int) {
		starts = make([]int64, len(jobs))
		profile := append(make([]level, 0, 32), level{}, level{time: math.MaxInt64})
		allowance := wordsAJob * len(jobs)
		for _, entry := range order {
			job := jobs[entry.Value]
			first := levelAt(profile, job.Release)
			start, at := earliestRoom(profile, first, job, machines)
			if start > LatestStart(job) {
				forced++
				start, at = LatestStart(job), levelAt(profile, LatestStart(job))
			}
			if allowance -= 4 * (len(profile) - first); allowance < 0 || meter.Cancelled() {
				return nil, tooSlow
			}
			if forced > limit {
				return nil, forced
			}
			starts[entry.Value] = start
			profile = occupy(profile, at, start, start+job.Processing)
		}
		return starts, forced
	}
}

// levelAt searches from the end, where the work goes on.
func levelAt(profile []level, time int64) int {
	stride := 1
	for stride < len(profile) && profile[len(profile)-stride].time > time {
		stride *= 4
	}
	at := max(0, len(profile)-stride)
	for size := len(profile) - at; size > 1; size -= size / 2 {
		if profile[at+size/2].time <= time {
			at += size / 2
		}
	}
	return at
}

func earliestRoom(profile []level, first int, job sim.Job, machines int) (start int64, at int) {
	start, at = job.Release, first
	for i := first; profile[i].time < start+job.Processing; i++ {
		if profile[i].jobs >= machines {
			if start, at = profile[i+1].time, i+1; start > LatestStart(job) {
				break
			}
		}
	}
	return start, at
}

// occupy adds a job that starts within the given level, and joins levels that come out equal.
func occupy(profile []level, first int, start, end int64) []level {
	if profile[first].time < start {
		first++
		profile = slices.Insert(profile, first, level{start, profile[first-1].jobs})
	}
	after := first
	for ; profile[after].time < end; after++ {
		profile[after].jobs++
	}
	if profile[after].time > end {
		profile = slices.Insert(profile, after, level{end, profile[after-1].jobs - 1})
	} else if profile[after].jobs == profile[after-1].jobs {
		profile = slices.Delete(profile, after, after+1)
	}
	if first > 0 && profile[first].jobs == profile[first-1].jobs {
		profile = slices.Delete(profile, first, first+1)
	}
	return profile
}
