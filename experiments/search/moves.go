package search

import (
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/machmin/machmin/sim"
)

// A mover proposes neighbours of an instance. It never changes the slice that it is given.
type mover struct {
	space
	random *rand.Rand
}

// neighbour makes one move, and now and then a few.
func (m mover) neighbour(jobs []sim.Job) []sim.Job {
	jobs = m.move(jobs)
	for len(jobs) > 0 && span(jobs).End <= m.horizon && m.oneIn(4) {
		jobs = m.move(jobs)
	}
	return jobs
}

func (m mover) move(jobs []sim.Job) []sim.Job {
	switch percent := m.random.IntN(100); {
	case percent < 52:
		jobs = m.replace(jobs, m.random.IntN(len(jobs)), m.nudge)
	case percent < 70:
		jobs = m.add(jobs)
	case percent < 82:
		jobs = without(jobs, m.random.IntN(len(jobs)))
	case percent < 87:
		jobs = m.split(jobs)
	case percent < 90:
		jobs = slices.Clone(jobs) // ties go by row
		a, b := m.random.IntN(len(jobs)), m.random.IntN(len(jobs))
		jobs[a], jobs[b] = jobs[b], jobs[a]
	case percent < 96:
		jobs = m.insertTime(jobs)
	default:
		jobs = m.reshape(jobs)
	}
	return fromZero(jobs)
}

// fromZero shifts the jobs so that no release is negative.
func fromZero(jobs []sim.Job) []sim.Job {
	if start := span(jobs).Start; start < 0 {
		return shifted(jobs, -start)
	}
	return jobs
}

func (m mover) oneIn(n int) bool { return m.random.IntN(n) == 0 }

func (m mover) pick(jobs []sim.Job) sim.Job { return jobs[m.random.IntN(len(jobs))] }

// amount draws a number from 1 to about most. Each order of magnitude is as likely as the next.
func (m mover) amount(most int64) int64 {
	low := int64(1) << m.random.IntN(bits.Len64(uint64(max(most, 1))))
	return low + m.random.Int64N(low)
}

func (m mover) step(most int64) int64 { return m.amount(most) * (2*m.random.Int64N(2) - 1) }

// eventTime is a time at which something happens to a job, or a tick beside it.
func (m mover) eventTime(jobs []sim.Job) int64 {
	job := m.pick(jobs)
	times := [...]int64{job.Release, job.Deadline, job.Release + job.Processing, job.Deadline - job.Processing}
	time := times[m.random.IntN(len(times))]
	if m.oneIn(2) {
		time += m.step(1)
	}
	return time
}

// nudge changes one or two of a job's three numbers.
func (m mover) nudge(job sim.Job, jobs []sim.Job) sim.Job {
	step := m.step(job.Window() / 2)
	switch m.random.IntN(10) {
	case 0:
		job.Release += step
	case 1:
		job.Deadline += step
	case 2:
		job.Processing += step
	case 3:
		job.Release, job.Deadline = job.Release+step, job.Deadline+step
	case 4:
		job.Release, job.Processing = job.Release-step, job.Processing+step
	case 5:
		job.Deadline, job.Processing = job.Deadline+step, job.Processing+step
	case 6:
		job.Release = m.eventTime(jobs)
	case 7:
		job.Deadline = m.eventTime(jobs)
	case 8:
		job = m.resized(job, job.Window()+step)
	default:
		job.Deadline = job.Release + m.shortestWindow(job.Processing)
	}
	return job
}

// resized gives a job another window, from the same release or to the same deadline, and fills it as much as before.
func (m mover) resized(job sim.Job, window int64) sim.Job {
	job.Processing = (job.Processing*window + m.random.Int64N(job.Window())) / job.Window()
	if m.oneIn(2) {
		job.Deadline = job.Release + window
	} else {
		job.Release = job.Deadline - window
	}
	return job
}

// replace changes one job, or all its copies alike, since hard instances are made of batches.
func (m mover) replace(jobs []sim.Job, row int, change func(sim.Job, []sim.Job) sim.Job) []sim.Job {
	old := jobs[row]
	jobs = slices.Clone(jobs)
	jobs[row] = m.fit(change(old, jobs), jobs)
	if m.oneIn(2) {
		for i, job := range jobs {
			if job == old {
				jobs[i] = jobs[row]
			}
		}
	}
	return jobs
}

func (m mover) add(jobs []sim.Job) []sim.Job {
	job := m.pick(jobs)
	switch m.random.IntN(5) {
	case 0: // a copy
	case 1:
		job = m.nudge(job, jobs)
	case 2:
		job = m.resized(job, 1+m.random.Int64N(4*job.Window()))
	default:
		a, b := m.eventTime(jobs), m.eventTime(jobs)
		job.Release, job.Deadline = min(a, b), max(a, b)
		job.Processing = min(m.amount(job.Window()), m.longest(job.Window()))
	}
	count := int64(1)
	if m.oneIn(3) {
		count = m.amount(int64(m.optimum))
	}
	batch := slices.Repeat([]sim.Job{m.fit(job, jobs)}, int(count))
	row := m.random.IntN(len(jobs) + 1)
	return slices.Concat(jobs[:row], batch, jobs[row:])
}

// split cuts a job's work in two within the same window. That never raises the
// optimum, and a policy may well give each part a machine.
func (m mover) split(jobs []sim.Job) []sim.Job {
	row := m.random.IntN(len(jobs))
	first, second := jobs[row], jobs[row]
	if m.equalSizes() || first.Processing < 2 {
		return m.add(jobs)
	}
	first.Processing = 1 + m.random.Int64N(first.Processing-1)
	second.Processing -= first.Processing
	return slices.Concat(jobs[:row], []sim.Job{first, second}, jobs[row+1:])
}

// insertTime inserts or deletes time at one point. In half the cases the jobs that span it grow or shrink along.
func (m mover) insertTime(jobs []sim.Job) []sim.Job {
	at, by := m.eventTime(jobs), m.step(m.pick(jobs).Window()/2)
	grow := !m.equalSizes() && m.oneIn(2)
	moved := func(time int64) int64 {
		if time > at {
			return max(time+by, at)
		}
		return time
	}
	return mapped(jobs, func(job sim.Job) sim.Job {
		after := sim.Job{Release: moved(job.Release), Processing: job.Processing, Deadline: moved(job.Deadline)}
		if grow && after.Window() != job.Window() && m.random.Int64N(job.Window()) < job.Processing {
			after.Processing += by
		}
		if !m.equalSizes() {
			after.Processing = max(1, min(after.Processing, m.longest(after.Window())))
		}
		after.Deadline = max(after.Deadline, after.Release+m.shortestWindow(after.Processing))
		return after
	})
}

// reshape changes the whole instance: its place in time, the fineness of its ticks, or how often it repeats.
func (m mover) reshape(jobs []sim.Job) []sim.Job {
	all := span(jobs)
	switch m.random.IntN(5) {
	case 0:
		return shifted(jobs, m.random.Int64N(jobs[0].Processing)-all.Start)
	case 1:
		return slices.Concat(jobs, shifted(jobs, m.step(all.End-all.Start)))
	case 2:
		return scaled(jobs, 2, 1)
	case 3:
		return scaled(jobs, 1, 2)
	default:
		return scaled(jobs, 2+m.random.Int64N(4), 2+m.random.Int64N(4))
	}
}

// relieve eases a job whose window overlaps that of the first changed job.
// The solver's witness would choose better, but then finds would change whenever the solver does.
func (m mover) relieve(jobs, before []sim.Job) []sim.Job {
	changed := 0
	for changed < min(len(jobs)-1, len(before)) && jobs[changed] == before[changed] {
		changed++
	}
	var rivals []int
	for row, job := range jobs {
		if job.Release < jobs[changed].Deadline && jobs[changed].Release < job.Deadline {
			rivals = append(rivals, row)
		}
	}
	row := rivals[m.random.IntN(len(rivals))]
	if m.oneIn(4) {
		return without(jobs, row)
	}
	return fromZero(m.replace(jobs, row, m.ease))
}

func (m mover) ease(job sim.Job, _ []sim.Job) sim.Job {
	switch amount := m.amount(job.Processing); {
	case !m.equalSizes() && m.oneIn(2):
		job.Processing -= amount
	case m.oneIn(2):
		job.Release -= amount
	default:
		job.Deadline += amount
	}
	return job
}
