package script

import (
	"errors"
	"fmt"
	"slices"

	"go.starlark.net/starlark"

	"github.com/machmin/machmin/optimum"
	"github.com/machmin/machmin/sim"
)

// A pool is what decide and reserve see. It is also the policy: it follows the jobs, opens
// the machines that reserve asks for, and leaves the moves to its rule.
type pool struct {
	object
	*run
	engine     *sim.Pool
	rule       sim.Policy
	moves      starlark.StringDict // while decide is being asked
	preemptive bool
	reserves   bool
	told       int

	jobs     map[sim.JobID]*job // the active ones
	byAge    []*job             // those, and some that have left, by release and then row
	released *optimum.Tracker
	density  *optimum.Density
}

func (p *pool) Release(batch []sim.Task) {
	followsOptimum, followsDensity := p.poolFields["optimum"], p.poolFields["density"]
	for _, next := range batch {
		j := &job{task: task{next}, pool: p.engine}
		p.jobs[j.ID], p.byAge = j, append(p.byAge, j)
		if followsOptimum {
			p.released.Add(j.Job)
		}
		if followsDensity {
			p.density.Add(j.Job)
		}
	}
	if p.reserves {
		machines, err := p.reserve(p, p.stepsAllowed())
		p.must(err)
		p.engine.Open(max(machines-p.engine.Machines(), 0))
	}
	p.rule.Release(batch)
}

func (p *pool) Remove(task sim.Task) {
	p.jobs[task.ID].hasLeft = true
	p.rule.Remove(task)
	if delete(p.jobs, task.ID); len(p.byAge) > 2*len(p.jobs) {
		p.active()
	}
}

func (p *pool) Decide() { p.rule.Decide() }

// active gives the unfinished jobs, by release and then row.
func (p *pool) active() []*job {
	if len(p.byAge) > len(p.jobs) {
		p.byAge = slices.DeleteFunc(p.byAge, func(j *job) bool { return j.hasLeft })
	}
	return p.byAge
}

func (p *pool) stepsAllowed() uint64 { return stepsPerCall + stepsPerJob*uint64(len(p.jobs)) }

// must ends the run for an error.
func (p *pool) must(err error) {
	if err != nil {
		p.engine.EndIfCancelled()
		p.engine.Fail(err)
	}
}

func (*pool) AttrNames() []string {
	return []string{"density", "idle", "jobs", "machines", "now", "open", "optimum", "run", "start", "stop", "told"}
}

func (p *pool) Attr(name string) (starlark.Value, error) {
	switch name {
	case "now":
		return starlark.MakeInt64(p.engine.Now()), nil
	case "machines":
		return starlark.MakeInt(p.engine.Machines()), nil
	case "idle":
		return starlark.MakeInt(p.engine.Idle()), nil
	case "jobs":
		jobs := make([]starlark.Value, len(p.jobs))
		for i, j := range p.active() {
			jobs[i] = j
		}
		p.spend(len(jobs))
		return starlark.NewList(jobs), nil
	case "optimum":
		m, err := p.released.Optimum()
		return starlark.MakeInt(m), err
	case "density":
		density, _ := p.density.Value().Float64()
		return starlark.Float(density), p.density.Err()
	case "told":
		if !p.isTold() {
			return nil, errors.New("the policy is not told the optimum unless a line says pool.told")
		}
		return starlark.MakeInt(p.told), nil
	case "open", "run", "start", "stop":
		if p.moves == nil {
			return nil, fmt.Errorf("pool.%s is for decide; reserve only returns a number", name)
		}
		return p.moves[name], nil
	}
	return nil, noField(p, name)
}
