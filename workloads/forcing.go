package workloads

import (
	"maps"
	"slices"

	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

// forcingEntry has one family for each policy. Each fits m machines without preemption; docs/lower-bounds.md has what they force.
func forcingEntry() Entry {
	families := map[string]func(m int64) []sim.Job{
		"agreeable-core-online":           func(m int64) []sim.Job { return corePile(m, false) },
		"agreeable-np-core-online":        func(m int64) []sim.Job { return corePile(m, true) },
		"equal-p-np-paced-online":         pacedRush,
		"common-deadline-np-half":         halfRush,
		"common-deadline-np-lanes-online": lanePile,
	}
	return Entry{
		Name: "forcing", Class: sim.General, Hard: true,
		Summary: "jobs with optimum m that force a policy near its bound",
		Params: []spec.Param{
			spec.Choice("of", "the policy, whose class the jobs have", "agreeable-core-online", slices.Sorted(maps.Keys(families))...),
			spec.Int("m", "the optimum", 4, 1, maxForcedOptimum),
		},
		Generate: fixed(func(values spec.Values) []sim.Job { return families[values.Text("of")](values.Int("m")) }),
	}
}

// corePile keeps m machines busy from 0 to 6c, with jobs whose cores all hold the time 3c. They are unit jobs,
// unless wasteful: then those from 2c on take just over half of their cores while they can, and so a lane each.
func corePile(m int64, wasteful bool) []sim.Job {
	const c = 64
	var jobs []sim.Job
	for r := range int64(2 * c) {
		jobs = append(jobs, copies(m, job(r, 1, 4*c))...)
	}
	for end := int64(2 * c); end < 6*c; {
		p := max(c/2, (end-2*c)/3+1) + 1
		if !wasteful || end+p > 6*c {
			p = 1
		}
		end += p
		jobs = append(jobs, copies(m, job(2*c, p, max(4*c, end)))...)
	}
	return jobs
}

// pacedRush sets the pace with m jobs without laxity. Then enough wait to run at that pace, and m more must start.
func pacedRush(m int64) []sim.Job {
	p := 4 * m // above the pace, so that the last tick of a period starts no job
	return slices.Concat(copies(m, job(0, p, p)), copies(3*m, job(p, p, 6*p-1)), copies(m, job(2*p-1, p, 3*p-1)))
}

// halfRush fills the k = ⌈9m/5⌉ machines with short jobs. A tick later come 2m − 1 that need half of the time left.
func halfRush(m int64) []sim.Job {
	k := spec.NewRatio(9, 5).Ceil(m)
	return slices.Concat(copies(k, job(0, 2, 4*k-1)), copies(2*m-1, job(1, 2*k-1, 4*k-1)))
}

// lanePile closes lanes that run at the time 3u: with unit jobs, then with three jobs a machine of just over 3/8 of their windows.
func lanePile(m int64) []sim.Job {
	const u, deadline, last = 80, 320, 220
	var jobs []sim.Job
	for r := range int64(last) {
		jobs = append(jobs, copies(m, job(r, 1, deadline))...)
	}
	return slices.Concat(jobs, copies(m, job(last, 3*(deadline-last)/8+1, deadline)), copies(2*m, job(3*u, 3*u/8+1, deadline)))
}
