package main

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/workloads"
)

const shapeJobs = 50_000

// A shape keeps most of its n jobs active at once, which random workloads never do.
type shape struct {
	name string
	job  func(random *rand.Rand, i, n int64) sim.Job
}

// shapeRows hold every policy of the catalogue to each shape.
func shapeRows() (rows []row) {
	nested := shape{"nested", func(_ *rand.Rand, i, n int64) sim.Job {
		return sim.Job{Release: i, Processing: max(1, (n-i)/2), Deadline: 2*n - i}
	}}
	for _, s := range []shape{
		{"steps", func(_ *rand.Rand, i, n int64) sim.Job { return sim.Job{Release: i, Processing: n, Deadline: i + 3*n} }},
		{"identical", func(*rand.Rand, int64, int64) sim.Job { return sim.Job{Processing: 1000, Deadline: 3500} }},
		{"one-deadline", func(random *rand.Rand, i, n int64) sim.Job {
			return sim.Job{Release: 10 * i, Processing: 1 + random.Int64N(10*(n-i)), Deadline: 10*n + 100}
		}},
		{"lax", func(random *rand.Rand, _, n int64) sim.Job {
			release, size := random.Int64N(10*n), 1+random.Int64N(200)
			return sim.Job{Release: release, Processing: size, Deadline: release + size + random.Int64N(5*n)}
		}},
	} {
		rows = append(rows, s.row("5,000 jobs", 15, shapeJobs/10, slices.Clone))
	}
	return append(rows, nested.row("`opt`", 10, shapeJobs, func(command) command { return command{"opt"} }))
}

func (s shape) jobs(n int) []sim.Job {
	jobs, random := make([]sim.Job, n), rand.New(rand.NewPCG(1, 1))
	for i := range jobs {
		jobs[i] = s.job(random, int64(i), int64(n))
	}
	return jobs
}

func (s shape) file(l *lab, n int) (string, error) {
	jobs := s.jobs(n)
	return l.jobsFile(fmt.Sprintf("shape-%s-%d", s.name, n), n, func(i int64) (sim.Job, error) { return jobs[i], nil })
}

// row shows the policy that comes closest to the target without missing it, and names those that miss it.
// other gives the command beside a policy's, which runs on otherJobs.
func (s shape) row(beside string, most float64, otherJobs int, other func(run command) command) row {
	return row{"shape/" + s.name, beside, fmt.Sprintf("≤ %v×", most), func(ctx context.Context, l *lab) (finding, error) {
		ownFile, ownErr := s.file(l, shapeJobs)
		otherFile, otherErr := s.file(l, otherJobs)
		runs, runsErr := policyRuns(policies.Builtin(), s.jobs(shapeJobs))
		if err := cmp.Or(ownErr, otherErr, runsErr); err != nil {
			return finding{}, err
		}
		var closest finding
		var misses []string
		for _, run := range runs {
			policy := run[len(run)-1]
			found, err := l.briefPair(ctx, l.machmin(run.with(ownFile)...), l.machmin(other(run).with(otherFile)...), most)
			switch {
			case err != nil:
				return finding{}, err
			case !found.met:
				misses = append(misses, fmt.Sprintf("; `%s` %s", policy, found.result))
			case closest.result == "" || found.own.over(found.beside) > closest.own.over(closest.beside):
				closest, closest.result = found, fmt.Sprintf("up to %s (`%s`)", found.result, policy)
			}
		}
		closest.result = fmt.Sprintf("%d of %d policies %s%s", len(runs)-len(misses), len(runs), closest.result, strings.Join(misses, ""))
		closest.met = len(misses) == 0
		return closest, nil
	}}
}

// policyRuns has a command for each policy that needs no file and is defined on the jobs. It ends in the policy's name.
func policyRuns(catalog *policies.Catalog, jobs []sim.Job) (runs []command, err error) {
	for _, entry := range catalog.All() {
		if entry.Whole != nil {
			runs = append(runs, command{"run", "--machines", "100", "--policy", entry.Name})
		}
	}
	for _, entry := range catalog.Entries() {
		choice, err := catalog.Choose(entry.Name)
		if err != nil {
			return nil, err
		}
		if entry = choice.Entry(); !entry.OnlyInClass || len(workloads.Outside(entry.Class, choice.Alpha(), jobs)) == 0 {
			// The search for the non-preemptive optimum would take the same time on any jobs, and hide the policy's.
			runs = append(runs, command{"run", "--steps", "1", "--policy", entry.Name})
		}
	}
	return runs, nil
}

// briefPair runs two commands once, within the time limit. Only if the first takes too long beside the second are they repeated.
func (l *lab) briefPair(ctx context.Context, own, beside command, most float64) (finding, error) {
	limited, cancel := context.WithTimeout(ctx, l.limit)
	defer cancel()
	timings, err := l.once(limited, own, beside)
	switch {
	case limited.Err() != nil:
		return finding{result: "over " + formatTime(l.limit)}, ctx.Err()
	case err != nil:
		return finding{}, err
	}
	found := finding{own: timings[0], beside: timings[1]}
	if !found.slower(most).met {
		found, err = l.pair(ctx, own, beside)
	}
	return found.slower(most), err
}
