package script

import (
	"fmt"
	"strings"

	"go.starlark.net/starlark"

	"github.com/machmin/machmin/sim"
)

// A job is what a script sees of a task. It is one object for as long as the run lasts, so it can be a key.
type job struct {
	sim.Task
	pool    *sim.Pool
	hasLeft bool

	// For a ranker.
	rank  rank
	queue *queue
	place int
}

// String leaves out the fields that change with time: printing a job does not count as reading them, so they could be stale.
func (j *job) String() string {
	return fmt.Sprintf("job(row=%d, release=%d, processing=%d, deadline=%d)", j.ID, j.Release, j.Processing, j.Deadline)
}

func (*job) Type() string            { return "job" }
func (*job) Freeze()                 {}
func (*job) Truth() starlark.Bool    { return true }
func (j *job) Hash() (uint32, error) { return uint32(j.ID), nil }

func (*job) AttrNames() []string {
	return []string{"deadline", "laxity", "now", "processing", "release", "remaining", "row", "running"}
}

func (j *job) Attr(name string) (starlark.Value, error) {
	switch name {
	case "release":
		return starlark.MakeInt64(j.Release), nil
	case "processing":
		return starlark.MakeInt64(j.Processing), nil
	case "deadline":
		return starlark.MakeInt64(j.Deadline), nil
	case "row":
		return starlark.MakeInt(int(j.ID)), nil
	case "now":
		return starlark.MakeInt64(j.pool.Now()), nil
	case "running":
		return starlark.Bool(j.isRunning()), nil
	case "remaining":
		return j.whileActive(j.pool.Remaining)
	case "laxity":
		return j.whileActive(j.pool.Laxity)
	}
	return nil, noField(j, name)
}

func (j *job) isRunning() bool { return !j.hasLeft && j.pool.Running(j.ID) }

func (j *job) whileActive(read func(sim.JobID) int64) (starlark.Value, error) {
	if j.hasLeft {
		return nil, j.errLeft()
	}
	return starlark.MakeInt64(read(j.ID)), nil
}

func (j *job) errLeft() error { return fmt.Errorf("%v has already completed or been dropped", j) }

func noField(value starlark.HasAttrs, name string) error {
	return starlark.NoSuchAttrError(fmt.Sprintf("a %s has no .%s, only %s", value.Type(), name, strings.Join(value.AttrNames(), ", ")))
}
