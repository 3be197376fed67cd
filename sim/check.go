package sim

import (
	"cmp"
	"fmt"
	"slices"
)

// Check verifies that the schedule gives every job exactly its processing time
// inside its window, with no job on two machines and no two jobs on one. Unless
// preemptive, each job must also run in one piece on one machine. It returns the
// first *Fault that it finds. It costs O(s log s) for s slices, and shares no
// logic with the engine, so that each can catch a mistake in the other.
func (s Schedule) Check(jobs []Job, preemptive bool) error {
	for _, slice := range s {
		if err := checkPlacement(slice, jobs); err != nil {
			return err
		}
	}
	sorted := slices.Clone(s)
	if err := checkMachines(sorted); err != nil {
		return err
	}
	return checkJobs(sorted, jobs, preemptive)
}

func checkPlacement(slice Slice, jobs []Job) error {
	switch {
	case slice.Job < 0 || int(slice.Job) >= len(jobs):
		return faultAt(slice, "is not in the instance")
	case slice.Machine < 0:
		return faultAt(slice, fmt.Sprintf("runs on machine %d; machines count from 0", slice.Machine))
	case slice.End <= slice.Start:
		return faultAt(slice, "has a slice that does not end after it starts")
	case slice.Start < jobs[slice.Job].Release:
		return faultAt(slice, "runs before its release")
	case slice.End > jobs[slice.Job].Deadline:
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

func checkJobs(s Schedule, jobs []Job, preemptive bool) error {
	slices.SortFunc(s, func(a, b Slice) int {
		return cmp.Or(cmp.Compare(a.Job, b.Job), cmp.Compare(a.Start, b.Start), cmp.Compare(a.Machine, b.Machine))
	})
	done := make([]int64, len(jobs))
	for i, slice := range s {
		if i > 0 && s[i-1].Job == slice.Job {
			last := s[i-1]
			if slice.Start < last.End {
				return faultAt(slice, fmt.Sprintf("runs on machines %d and %d at once", last.Machine, slice.Machine))
			}
			if !preemptive && (slice.Start != last.End || slice.Machine != last.Machine) {
				return &Fault{Job: slice.Job, Time: last.End, Problem: "is preempted"}
			}
		}
		done[slice.Job] += slice.End - slice.Start
	}
	for row, job := range jobs {
		if done[row] < job.Processing {
			return &Fault{Job: JobID(row), Time: job.Deadline, Problem: "has not had all of its processing time"}
		}
		if done[row] > job.Processing {
			return &Fault{Job: JobID(row), Time: job.Deadline, Problem: "has had more than its processing time"}
		}
	}
	return nil
}

func faultAt(slice Slice, problem string) error {
	return &Fault{Job: slice.Job, Time: slice.Start, Problem: problem}
}
