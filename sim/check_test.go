package sim_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/machmin/machmin/sim"
)

func TestCheckFindsEachKindOfFault(t *testing.T) {
	jobs := []sim.Job{job(1, 4, 8), job(0, 2, 8)}
	slice := func(id sim.JobID, machine int, start, end int64) sim.Slice {
		return sim.Slice{Job: id, Machine: machine, Start: start, End: end}
	}
	other := sim.Schedule{slice(1, 0, 0, 2)}
	for _, c := range []struct {
		first      sim.Schedule
		preemptive bool
		want       string
	}{
		{sim.Schedule{slice(0, 0, 2, 6)}, false, "<nil>"},
		{sim.Schedule{slice(0, 0, 4, 6), slice(0, 0, 2, 4)}, false, "<nil>"},
		{sim.Schedule{slice(0, 7, 1, 3), slice(0, 0, 6, 8)}, true, "<nil>"},
		{sim.Schedule{slice(0, 0, 2, 4), slice(0, 0, 5, 7)}, false, "at time 4, job 0 is preempted"},
		{sim.Schedule{slice(0, 0, 2, 4), slice(0, 1, 4, 6)}, false, "at time 4, job 0 is preempted"},
		{sim.Schedule{slice(0, 1, 0, 4)}, true, "at time 0, job 0 runs before its release"},
		{sim.Schedule{slice(0, 1, 5, 9)}, true, "at time 5, job 0 runs past its deadline"},
		{sim.Schedule{slice(0, 0, 1, 5)}, true, "at time 1, job 0 starts on machine 0, which is still busy"},
		{sim.Schedule{slice(0, 1, 2, 4), slice(0, 2, 3, 5)}, true, "at time 3, job 0 runs on machines 1 and 2 at once"},
		{sim.Schedule{slice(0, 1, 2, 5)}, true, "at time 8, job 0 has not had all of its processing time"},
		{nil, true, "at time 8, job 0 has not had all of its processing time"},
		{sim.Schedule{slice(0, 1, 2, 7)}, true, "at time 8, job 0 has had more than its processing time"},
		{sim.Schedule{slice(0, 1, 2, 7), slice(0, 2, 8, 7)}, true, "at time 8, job 0 has a slice that does not end after it starts"},
		{sim.Schedule{slice(0, -1, 2, 6)}, true, "at time 2, job 0 runs on machine -1; machines count from 0"},
		{sim.Schedule{slice(2, 1, 2, 6)}, true, "at time 2, job 2 is not in the instance"},
	} {
		if got := fmt.Sprint(slices.Concat(c.first, other).Check(jobs, c.preemptive)); got != c.want {
			t.Errorf("%v: got %s; want %s", c.first, got, c.want)
		}
	}
}
