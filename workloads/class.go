package workloads

import (
	"cmp"
	"slices"

	"github.com/machmin/machmin/internal/prose"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

// Outside returns, by rising ID, the jobs that break the class: none for a
// member. Only the loose class reads alpha. Where a class asks for one value in
// all jobs, those without the most frequent value are to blame. Of two jobs that
// do not agree, the one released later is.
func Outside(class sim.Class, alpha spec.Ratio, jobs []sim.Job) []sim.JobID {
	switch class {
	case sim.Loose:
		return where(jobs, func(job sim.Job) bool { return job.Processing > alpha.Floor(job.Window()) })
	case sim.Agreeable:
		return overtaking(jobs)
	case sim.CommonDeadline:
		return unusual(jobs, func(job sim.Job) int64 { return job.Deadline })
	case sim.EqualP:
		return unusual(jobs, func(job sim.Job) int64 { return job.Processing })
	case sim.Unit:
		return where(jobs, func(job sim.Job) bool { return job.Processing != 1 })
	default:
		return nil
	}
}

func where(jobs []sim.Job, matches func(sim.Job) bool) []sim.JobID {
	var ids []sim.JobID
	for row, job := range jobs {
		if matches(job) {
			ids = append(ids, sim.JobID(row))
		}
	}
	return ids
}

// unusual finds the jobs without the most frequent value; of equally frequent ones, the least counts.
func unusual(jobs []sim.Job, value func(sim.Job) int64) []sim.JobID {
	if !slices.ContainsFunc(jobs, func(job sim.Job) bool { return value(job) != value(jobs[0]) }) {
		return nil
	}
	values := make([]int64, len(jobs))
	for row, job := range jobs {
		values[row] = value(job)
	}
	slices.Sort(values)
	usual, longest := values[0], 1
	for i := range values {
		if i >= longest && values[i] == values[i-longest] {
			usual, longest = values[i], longest+1
		}
	}
	return where(jobs, func(job sim.Job) bool { return value(job) != usual })
}

// overtaking finds the jobs that are due before some job with an earlier release.
func overtaking(jobs []sim.Job) []sim.JobID {
	order := make([]sim.JobID, len(jobs))
	for row := range order {
		order[row] = sim.JobID(row)
	}
	slices.SortFunc(order, func(a, b sim.JobID) int { return byWindow(jobs[a], jobs[b]) })
	var ids []sim.JobID
	var latest int64
	for _, id := range order {
		if jobs[id].Deadline < latest {
			ids = append(ids, id)
		}
		latest = max(latest, jobs[id].Deadline)
	}
	slices.Sort(ids)
	return ids
}

func byWindow(a, b sim.Job) int {
	return cmp.Or(cmp.Compare(a.Release, b.Release), cmp.Compare(a.Deadline, b.Deadline))
}

func classNames() []string { return prose.Strings(sim.Classes()) }

func inverse(r spec.Ratio) spec.Ratio {
	num, den := r.Fraction()
	return spec.NewRatio(den, num)
}

func job(release, processing, deadline int64) sim.Job {
	return sim.Job{Release: release, Processing: processing, Deadline: deadline}
}
