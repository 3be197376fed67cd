package script

import (
	"errors"
	"fmt"

	"go.starlark.net/starlark"

	"github.com/machmin/machmin/sim"
)

// A decider lets decide(pool) make the moves.
type decider struct {
	*pool
	methods starlark.StringDict
	changed bool // a job came or left since the script was asked

	chosen  []sim.Task // by the last call of pool.run
	choices int        // calls of pool.run
}

func newDecider(p *pool) *decider {
	d := &decider{pool: p}
	d.methods = starlark.StringDict{
		"open": method("pool.open", d.open), "run": method("pool.run", d.runOnly),
		"start": method("pool.start", d.startJob), "stop": method("pool.stop", d.stopJob),
	}
	return d
}

func (d *decider) Release([]sim.Task) { d.changed = true }
func (d *decider) Remove(sim.Task)    { d.changed = true }

// Decide calls the script only if a job came or left, or if it reads values that change with time. So a script that keeps state
// decides the same under --every-tick.
func (d *decider) Decide() {
	if len(d.jobs) == 0 || !d.changed && !d.readsChanging {
		return
	}
	d.changed, d.moves = false, d.methods
	result, err := d.call(decideName, d.pool, d.stepsAllowed())
	if d.moves = nil; err == nil && result != starlark.None {
		err = d.badResult(decideName, result, "; it must return nothing, and call pool.run(jobs)")
	}
	if d.must(err); d.readsChanging {
		d.engine.WakeNextTick()
	}
}

// The moves are checked here, since the engine's refusal would have no line.

func (d *decider) open(machines int) error {
	switch {
	case !d.opens():
		return errors.New("the pool is of fixed size unless a line says pool.open")
	case machines < 0 || machines > sim.MaxMachines-d.engine.Machines():
		return fmt.Errorf("cannot open %d machines; expected 0 or more, and at most 2^53 in all", machines)
	}
	d.engine.Open(machines)
	return nil
}

func (d *decider) startJob(j *job) error {
	switch {
	case j.hasLeft:
		return j.errLeft()
	case j.isRunning():
		return fmt.Errorf("%v is already running", j)
	case d.engine.Idle() == 0:
		return fmt.Errorf("no machine is idle for %v", j)
	}
	d.engine.Start(j.ID)
	return nil
}

func (d *decider) stopJob(j *job) error {
	switch {
	case !j.isRunning():
		return fmt.Errorf("%v is not running", j)
	case !d.preemptive:
		return fmt.Errorf("%v is stopped, though preemptive is false", j)
	}
	d.engine.Stop(j.ID)
	return nil
}

func (d *decider) runOnly(jobs starlark.Iterable) error {
	d.chosen = d.chosen[:0]
	d.choices++
	for value := range starlark.Elements(jobs) {
		j, ok := value.(*job)
		switch {
		case !ok:
			return fmt.Errorf("expected jobs, not the type %s", value.Type())
		case j.hasLeft:
			return j.errLeft()
		case j.chosenIn == d.choices:
			return fmt.Errorf("%v is given twice", j)
		case len(d.chosen) == d.engine.Machines():
			return errors.New("there are more jobs than machines; pass jobs[:pool.machines]")
		}
		j.chosenIn, d.chosen = d.choices, append(d.chosen, j.Task)
	}
	d.spend(len(d.jobs))
	for _, j := range d.active() {
		if !d.preemptive && j.chosenIn != d.choices && j.isRunning() {
			return d.stopJob(j)
		}
	}
	d.engine.RunOnly(d.chosen)
	return nil
}
