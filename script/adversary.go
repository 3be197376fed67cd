package script

import (
	"errors"
	"fmt"

	"go.starlark.net/starlark"

	"github.com/machmin/machmin/internal/panics"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
	"github.com/machmin/machmin/workloads"
)

// maxGameJobs ends an adversary that never stops.
const maxGameJobs = 1_000_000

// adversaryEntry is the catalogue's entry for this script with the keys of a spec. It runs the top of the script, for its optimum.
func (p *program) adversaryEntry(s spec.Spec) (workloads.Entry, error) {
	declared := p.params.declared([]spec.Param{
		fileParam(), spec.Choice(preemptiveKey, "false: it plays only non-preemptive policies", "", "true", "false"),
	}, classParam("the class of its jobs, for a policy that is defined on no other"))
	given, err := p.params.bind(s, declared)
	if err != nil {
		return workloads.Entry{}, err
	}
	adversary := workloads.Adversary{NonPreemptiveOnly: !p.params.isPreemptive(s), Source: func() sim.Source {
		g := &game{object: "game", run: &run{program: p}}
		panics.Raise(g.start(given))
		return g
	}}
	trial := newTrial(p)
	if err := trial.start(given); err != nil {
		return workloads.Entry{}, fileFault(err)
	}
	if promised, ok := trial.globals["optimum"]; !ok || starlark.AsInt(promised, &adversary.Optimum) != nil || adversary.Optimum < 1 {
		return workloads.Entry{}, fileFault(fmt.Errorf(
			"%s: an adversary must promise how many machines its jobs fit on; write a line such as optimum = 1 at the top", p.main.Def))
	}
	return workloads.Entry{
		Name: Name, Summary: "the adversary in " + p.code.Filename(), Class: sim.General, Params: declared, Hard: true,
		Adversary: func(spec.Values) workloads.Adversary { return adversary },
	}, nil
}

// A game is what adversary(game) sees, and the source of the jobs that it returns.
type game struct {
	object
	*run
	view     sim.View
	jobs     []sim.Job
	shown    starlark.Tuple // the jobs, for the script
	released int
	wakeTime int64
}

func (g *game) Next(view sim.View) (time int64, ok bool) {
	g.view = view
	panics.Raise(g.ask())
	wakes := g.wakeTime > max(view.Now(), 0)
	if g.released < len(g.jobs) && (!wakes || g.jobs[g.released].Release < g.wakeTime) {
		return g.jobs[g.released].Release, true
	}
	return g.wakeTime, wakes
}

func (g *game) ask() error {
	result, err := g.call(adversaryName, g, stepsPerCall)
	if err != nil || result == starlark.None {
		return err
	}
	earliest := g.view.Now() + 1
	if len(g.jobs) > 0 {
		earliest = max(earliest, g.jobs[len(g.jobs)-1].Release)
	}
	g.jobs, err = g.appendJobs(g.jobs, result, func(job sim.Job) error {
		switch {
		case job.Release < earliest:
			return fmt.Errorf("expected a release from %d on: after game.now, and in order", earliest)
		case len(g.shown) == maxGameJobs:
			return errors.New("it is past the limit of a million jobs in a game")
		}
		earliest, g.shown = job.Release, append(g.shown, &gameJob{task{sim.Task{ID: sim.JobID(len(g.shown)), Job: job}}, g})
		return job.Validate()
	})
	return err
}

func (g *game) Release(view sim.View) (batch []sim.Task) {
	for ; g.released < len(g.jobs) && g.jobs[g.released].Release == view.Now(); g.released++ {
		batch = append(batch, sim.Task{ID: sim.JobID(g.released), Job: g.jobs[g.released]})
	}
	return batch
}

func (g *game) wake(time int64) error {
	if earliest := max(g.view.Now(), 0) + 1; time < earliest || time > sim.MaxTime {
		return fmt.Errorf("the time is %d; expected one from %d to 2^60", time, earliest)
	}
	g.wakeTime = time
	return nil
}

func (*game) AttrNames() []string { return []string{"jobs", "missed", "now", "opened", "wake"} }

func (g *game) Attr(name string) (starlark.Value, error) {
	switch name {
	case "now":
		return starlark.MakeInt64(g.view.Now()), nil
	case "jobs":
		return g.shown, nil
	case "opened":
		return starlark.MakeInt(g.view.Opened()), nil
	case "missed":
		return starlark.MakeInt(g.view.Missed()), nil
	case "wake":
		return method("game.wake", g.wake), nil
	}
	return nil, noField(g, name)
}

// A gameJob is a job that an adversary has returned, whether or not it is released yet.
type gameJob struct {
	task
	game *game
}

func (*gameJob) Type() string { return "job" }

func (*gameJob) AttrNames() []string {
	return []string{"deadline", "processing", "release", "remaining", "row", "started"}
}

func (j *gameJob) Attr(name string) (starlark.Value, error) {
	switch name {
	case "started":
		return starlark.Bool(j.game.view.Started(j.ID)), nil
	case "remaining":
		if int(j.ID) >= j.game.released {
			return starlark.MakeInt64(j.Processing), nil
		}
		return starlark.MakeInt64(j.game.view.Remaining(j.ID)), nil
	}
	return j.field(j, name)
}
