package script

import (
	"errors"
	"fmt"
	"slices"

	"go.starlark.net/starlark"

	"github.com/machmin/machmin/sim"
)

// A decider lets decide(pool) make the moves. It is also the pool that the script sees.
type decider struct {
	*run
	active []*job // by release, then row
	isNews bool   // a job came or left since the script was asked
}

func (d *decider) Release(batch []sim.Task) {
	for _, task := range batch {
		d.active = append(d.active, d.admit(task))
	}
	d.isNews = true
}

func (d *decider) Remove(task sim.Task) {
	d.dismiss(task)
	d.isNews = true
}

// Decide calls the script only if a job came or left, or if it reads values that change with time. So a script that keeps state
// decides the same under --every-tick.
func (d *decider) Decide() {
	if d.isNews {
		d.active = slices.DeleteFunc(d.active, func(j *job) bool { return j.hasLeft })
	}
	if len(d.active) == 0 || !d.isNews && !d.readsChanging {
		return
	}
	d.isNews = false
	if result := d.call(d, stepsPerCall+stepsPerJob*uint64(len(d.active))); result != starlark.None {
		d.pool.Fail(fmt.Errorf("%s: decide returned the type %s; it must return nothing, and call pool.run(jobs)",
			d.def.Def, result.Type()))
	}
	if d.readsChanging {
		d.pool.WakeNextTick()
	}
}

func (*decider) String() string        { return "pool" }
func (*decider) Type() string          { return "pool" }
func (*decider) Freeze()               {}
func (*decider) Truth() starlark.Bool  { return true }
func (*decider) Hash() (uint32, error) { return 0, nil }

func (*decider) AttrNames() []string {
	return []string{"idle", "jobs", "machines", "now", "run", "start", "stop"}
}

func (d *decider) Attr(name string) (starlark.Value, error) {
	switch name {
	case "now":
		return starlark.MakeInt64(d.pool.Now()), nil
	case "machines":
		return starlark.MakeInt(d.pool.Machines()), nil
	case "idle":
		return starlark.MakeInt(d.pool.Idle()), nil
	case "jobs":
		jobs := make([]starlark.Value, len(d.active))
		for i, j := range d.active {
			jobs[i] = j
		}
		d.thread.Steps += uint64(len(jobs))
		return starlark.NewList(jobs), nil
	case "run":
		return move(name, d.runOnly), nil
	case "start":
		return move(name, d.start), nil
	case "stop":
		return move(name, d.stop), nil
	}
	return nil, noField(d, name)
}

// move makes a method of one argument. The moves are checked here, since the engine's refusal would have no line.
func move[Arg starlark.Value](name string, act func(Arg) error) *starlark.Builtin {
	return starlark.NewBuiltin(name, func(
		_ *starlark.Thread, _ *starlark.Builtin, args starlark.Tuple, named []starlark.Tuple,
	) (starlark.Value, error) {
		var arg Arg
		if err := starlark.UnpackPositionalArgs(name, args, named, 1, &arg); err != nil {
			return nil, err
		}
		if err := act(arg); err != nil {
			return nil, fmt.Errorf("pool.%s: %w", name, err)
		}
		return starlark.None, nil
	})
}

func (d *decider) start(j *job) error {
	switch {
	case j.hasLeft:
		return j.errLeft()
	case j.isRunning():
		return fmt.Errorf("%v is already running", j)
	case d.pool.Idle() == 0:
		return fmt.Errorf("no machine is idle for %v", j)
	}
	d.pool.Start(j.ID)
	return nil
}

func (d *decider) stop(j *job) error {
	switch {
	case !j.isRunning():
		return fmt.Errorf("%v is not running", j)
	case !d.preemptive:
		return fmt.Errorf("%v is stopped, though preemptive is false", j)
	}
	d.pool.Stop(j.ID)
	return nil
}

func (d *decider) runOnly(jobs starlark.Iterable) error {
	var tasks []sim.Task
	chosen := map[*job]bool{}
	for value := range starlark.Elements(jobs) {
		j, ok := value.(*job)
		switch {
		case !ok:
			return fmt.Errorf("expected jobs, not the type %s", value.Type())
		case j.hasLeft:
			return j.errLeft()
		case chosen[j]:
			return fmt.Errorf("%v is given twice", j)
		case len(tasks) == d.pool.Machines():
			return errors.New("there are more jobs than machines; pass jobs[:pool.machines]")
		}
		chosen[j], tasks = true, append(tasks, j.Task)
	}
	d.thread.Steps += uint64(len(d.active))
	for _, j := range d.active {
		if !d.preemptive && !chosen[j] && j.isRunning() {
			return d.stop(j)
		}
	}
	d.pool.RunOnly(tasks)
	return nil
}
