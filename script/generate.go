package script

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"go.starlark.net/starlark"

	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
	"github.com/machmin/machmin/workloads"
)

// stepsToGenerate allow for a million jobs or so.
const stepsToGenerate = 100_000_000

// generatorEntry is the catalogue's entry for this script with the keys of a spec.
func (p *program) generatorEntry(s spec.Spec) (workloads.Entry, error) {
	declared := p.params.declared([]spec.Param{fileParam()})
	given, err := p.params.bind(s, declared)
	if err != nil {
		return workloads.Entry{}, err
	}
	return workloads.Entry{
		Name: Name, Summary: "the generator in " + p.code.Filename(), Class: sim.General, Params: declared, Hard: !p.draws(given),
		Generate: func(_ spec.Values, random *rand.Rand) (workloads.Instance, error) {
			jobs, err := (&run{program: p, random: func() *rand.Rand { return random }}).generate(given)
			return workloads.Instance{Jobs: jobs}, err
		},
	}, nil
}

// draws reports whether the generator calls random() with these keys. No seed matters before the first call, so one trial shows it.
func (p *program) draws(given starlark.StringDict) bool {
	if !p.randomized {
		return false
	}
	draws, known := p.drawsWith.Load(given.String())
	if !known {
		trial := newTrial(p)
		_, _ = trial.generate(given) // it fails at the first draw
		draws, _ = p.drawsWith.LoadOrStore(given.String(), trial.wantedRandom)
	}
	return draws.(bool)
}

func (r *run) generate(given starlark.StringDict) ([]sim.Job, error) {
	if err := r.start(given); err != nil {
		return nil, err
	}
	result, err := r.call(generateName, nil, stepsToGenerate)
	if err != nil {
		return nil, err
	}
	return r.appendJobs(nil, result, sim.Job.Validate)
}

// appendJobs reads the list of jobs that the script's function returned.
func (r *run) appendJobs(jobs []sim.Job, result starlark.Value, check func(sim.Job) error) ([]sim.Job, error) {
	const expected = "(release, processing, deadline)"
	name := r.main.Name.Name
	if !isList(result) {
		return nil, r.badResult(name, result, "; expected a list of %s", expected)
	}
	for _, value := range parts(result) {
		times := parts(value)
		if !isList(value) || len(times) != 3 {
			return nil, r.badResult(name, value, " as job %d; expected %s", len(jobs), expected)
		}
		var job sim.Job
		err := cmp.Or(readTime(times[0], &job.Release), readTime(times[1], &job.Processing), readTime(times[2], &job.Deadline))
		if err = cmp.Or(err, check(job)); err != nil {
			return nil, r.badResult(name, value, " as job %d: %v", len(jobs), err)
		}
		jobs = append(jobs, job)
	}
	return jobs, nil
}

func isList(value starlark.Value) bool { return value.Type() == "list" || value.Type() == "tuple" }

// readTime takes a float only if it is whole and exact, such as math.round and math.pow give.
func readTime(value starlark.Value, time *int64) error {
	switch v := value.(type) {
	case starlark.Int:
		if starlark.AsInt(v, time) != nil {
			return errors.New("a time is past the limit of 2^60")
		}
	case starlark.Float:
		if float64(v) != math.Trunc(float64(v)) || math.Abs(float64(v)) > 1<<53 {
			return fmt.Errorf("%v is no whole number of ticks, or too large for a float to hold exactly; use // or int()", v)
		}
		*time = int64(v)
	default:
		return fmt.Errorf("expected whole numbers, not the type %s", value.Type())
	}
	return nil
}
