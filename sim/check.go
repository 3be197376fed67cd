package sim

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/machmin/machmin/internal/prose"
)

// Check verifies that the schedule gives every job exactly its processing time
// inside its window, with no job on two machines and no two jobs on one. Unless
// preemptive, each job must also run in one piece on one machine. It returns the
// first *Fault that it finds. It costs O(s log s) for s slices, and shares no
// logic with the engine, so that each can catch a mistake in the other.
func (s Schedule) Check(jobs []Job, preemptive bool) error {
	_, err := s.CheckUnder(jobs, preemptive, Settings{})
	return err
}

// CheckUnder is Check for settings that are valid for the jobs. The schedule's times count parts, and so does that of the *Fault.
// It counts as missed the jobs that LateDeadline lets stay unfinished, or that LateFinish lets end late.
func (s Schedule) CheckUnder(jobs []Job, preemptive bool, settings Settings) (missed int, err error) {
	jobs = prose.Map(jobs, settings.InParts)
	for _, slice := range s {
		if err := checkPlacement(slice, jobs, settings.Late); err != nil {
			return 0, err
		}
	}
	sorted := slices.Clone(s)
	if err := checkMachines(sorted); err != nil {
		return 0, err
	}
	left, ends, err := checkJobs(sorted, jobs, preemptive, settings.Overhead*settings.Parts())
	if err != nil {
		return 0, err
	}
	for row, job := range jobs {
		switch {
		case left[row] > 0 && settings.Late != LateDeadline:
			return 0, &Fault{Job: JobID(row), Time: job.Deadline, Problem: "has not had all of its processing time"}
		case left[row] < 0:
			return 0, &Fault{Job: JobID(row), Time: job.Deadline, Problem: "has had more than its processing time"}
		case left[row] > 0 || ends[row] > job.Deadline:
			missed++
		}
	}
	return missed, nil
}

func checkPlacement(slice Slice, jobs []Job, rule Late) error {
	switch {
	case slice.Job < 0 || int(slice.Job) >= len(jobs):
		return faultAt(slice, "is not in the instance")
	case slice.Machine < 0:
		return faultAt(slice, fmt.Sprintf("runs on machine %d; machines count from 0", slice.Machine))
	case slice.End <= slice.Start:
		return faultAt(slice, "has a slice that does not end after it starts")
	case slice.Start < jobs[slice.Job].Release:
		return faultAt(slice, "runs before its release")
	case slice.End > jobs[slice.Job].Deadline && rule != LateFinish:
		return faultAt(slice, "runs past its deadline")
	}
	return nil
}

func checkMachines(s Schedule) error {
	slices.SortFunc(s, func(a, b Slice) int {
		return cmp.Or(cmp.Compare(a.Machine, b.Machine), cmp.Compare(a.Start, b.Start), cmp.Compare(a.Job, b.Job))
	})
	for i := 1; i < len(s); i++ {
		if s[i].Machine == s[i-1].Machine && s[i].Start < s[i-1].End {
			return faultAt(s[i], fmt.Sprintf("starts on machine %d, which is still busy", s[i].Machine))
		}
	}
	return nil
}

// checkJobs returns the time that each job still lacks, and the end of its last slice.
func checkJobs(s Schedule, jobs []Job, preemptive bool, overhead int64) (left, ends []int64, err error) {
	slices.SortFunc(s, func(a, b Slice) int {
		return cmp.Or(cmp.Compare(a.Job, b.Job), cmp.Compare(a.Start, b.Start), cmp.Compare(a.Machine, b.Machine))
	})
	left, ends = prose.Map(jobs, func(job Job) int64 { return job.Processing }), make([]int64, len(jobs))
	for i, slice := range s {
		if i > 0 && s[i-1].Job == slice.Job {
			switch last := s[i-1]; {
			case slice.Start < last.End:
				return nil, nil, faultAt(slice, fmt.Sprintf("runs on machines %d and %d at once", last.Machine, slice.Machine))
			case slice.Start == last.End && slice.Machine == last.Machine:
			case !preemptive:
				return nil, nil, &Fault{Job: slice.Job, Time: last.End, Problem: "is preempted"}
			case left[slice.Job] > 0:
				left[slice.Job] = min(left[slice.Job]+overhead, 4*MaxTime)
			}
		}
		left[slice.Job], ends[slice.Job] = left[slice.Job]-(slice.End-slice.Start), slice.End
	}
	return left, ends, nil
}

func faultAt(slice Slice, problem string) error {
	return &Fault{Job: slice.Job, Time: slice.Start, Problem: problem}
}
