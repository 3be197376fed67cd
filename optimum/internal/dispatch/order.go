package dispatch

import (
	"slices"

	"github.com/machmin/machmin/sim"
)

// Order lists the indices below n by rising time, ties by index. No time may be negative.
func Order(n int, time func(index int) int64) []Entry {
	entries := make([]Entry, n)
	var usedBits int64
	sorted := true
	for i := range entries {
		entries[i] = Entry{time(i), i}
		usedBits |= entries[i].Time
		sorted = sorted && (i == 0 || entries[i-1].Time <= entries[i].Time)
	}
	switch {
	case sorted:
		return entries
	case n <= 64:
		insertionSort(entries)
		return entries
	}
	return radixSort(entries, usedBits)
}

func insertionSort(entries []Entry) {
	for i, entry := range entries {
		for ; i > 0 && entries[i-1].Time > entry.Time; i-- {
			entries[i] = entries[i-1]
		}
		entries[i] = entry
	}
}

// radixSort is stable, and takes linear time.
func radixSort(entries []Entry, usedBits int64) []Entry {
	spare := make([]Entry, len(entries))
	for shift := 0; usedBits>>shift != 0; shift += 8 {
		var next [257]int
		for _, entry := range entries {
			next[entry.Time>>shift&255+1]++
		}
		for digit := range 256 {
			next[digit+1] += next[digit]
		}
		for _, entry := range entries {
			digit := entry.Time >> shift & 255
			spare[next[digit]] = entry
			next[digit]++
		}
		entries, spare = spare, entries
	}
	return entries
}

// ByRelease orders the jobs by release.
func ByRelease(jobs []sim.Job) []Entry {
	return Order(len(jobs), func(j int) int64 { return jobs[j].Release })
}

// ByLatestStart orders the jobs by the last time at which they can start.
func ByLatestStart(jobs []sim.Job) []Entry {
	return Order(len(jobs), func(j int) int64 { return LatestStart(jobs[j]) })
}

// ByDeadline orders the jobs by deadline.
func ByDeadline(jobs []sim.Job) []Entry {
	return Order(len(jobs), func(j int) int64 { return jobs[j].Deadline })
}

// ByTime orders the indices of a list of times.
func ByTime(times []int64) []Entry {
	return Order(len(times), func(j int) int64 { return times[j] })
}

// LatestStart is the last time at which the job can start.
func LatestStart(job sim.Job) int64 { return job.Deadline - job.Processing }

// Span is the time from the first release to the last deadline.
func Span(jobs []sim.Job) sim.Interval {
	span := sim.Interval{Start: sim.MaxTime}
	for _, job := range jobs {
		span = sim.Interval{Start: min(span.Start, job.Release), End: max(span.End, job.Deadline)}
	}
	return span
}

// Mirror returns the jobs with time running backwards, which need as many machines.
func Mirror(jobs []sim.Job) []sim.Job {
	end, mirrored := Span(jobs).End, slices.Clone(jobs)
	for j, job := range jobs {
		mirrored[j].Release, mirrored[j].Deadline = end-job.Deadline, end-job.Release
	}
	return mirrored
}

// Unmirror turns start times of Mirror(jobs) into start times of the jobs, in place.
func Unmirror(jobs []sim.Job, starts []int64) []int64 {
	end := Span(jobs).End
	for j, start := range starts {
		starts[j] = end - start - jobs[j].Processing
	}
	return starts
}
