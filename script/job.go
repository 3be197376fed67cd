package script

import (
	"fmt"

	"go.starlark.net/starlark"

	"github.com/machmin/machmin/sim"
)

// A task is what never changes of a job.
type task struct{ sim.Task }

// String leaves out the fields that change with time: printing a job does not count as reading them, so they could be stale.
func (t *task) String() string {
	return fmt.Sprintf("job(row=%d, release=%d, processing=%d, deadline=%d)", t.ID, t.Release, t.Processing, t.Deadline)
}

func (*task) Freeze()                 {}
func (*task) Truth() starlark.Bool    { return true }
func (t *task) Hash() (uint32, error) { return uint32(t.ID), nil }

// field reads the task as part of a job, whose fields an error lists.
func (t *task) field(of starlark.HasAttrs, name string) (starlark.Value, error) {
	switch name {
	case "release":
		return starlark.MakeInt64(t.Release), nil
	case "processing":
		return starlark.MakeInt64(t.Processing), nil
	case "deadline":
		return starlark.MakeInt64(t.Deadline), nil
	case "row":
		return starlark.MakeInt(int(t.ID)), nil
	}
	return nil, noField(of, name)
}

// A job is what a policy sees of a task. It is one object for as long as the run lasts, so it can be a key.
type job struct {
	task
	pool     *sim.Pool
	hasLeft  bool
	chosenIn int // for a decider: the last call of pool.run that had it

	// For a ranker.
	rank  rank
	queue *queue
	place int
}

func (*job) Type() string { return "job" }

func (*job) AttrNames() []string {
	return []string{"deadline", "laxity", "now", "processing", "release", "remaining", "row", "running"}
}

func (j *job) Attr(name string) (starlark.Value, error) {
	switch name {
	case "now":
		return starlark.MakeInt64(j.pool.Now()), nil
	case "running":
		return starlark.Bool(j.isRunning()), nil
	case "remaining":
		return j.whileActive(j.pool.Remaining)
	case "laxity":
		return j.whileActive(j.pool.Laxity)
	}
	return j.field(j, name)
}

func (j *job) isRunning() bool { return !j.hasLeft && j.pool.Running(j.ID) }

func (j *job) whileActive(read func(sim.JobID) int64) (starlark.Value, error) {
	if j.hasLeft {
		return nil, j.errLeft()
	}
	return starlark.MakeInt64(read(j.ID)), nil
}

func (j *job) errLeft() error { return fmt.Errorf("%v has already completed or been dropped", j) }
