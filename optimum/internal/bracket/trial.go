package bracket

import (
	"github.com/machmin/machmin/optimum/internal/anneal"
	"github.com/machmin/machmin/optimum/internal/binpack"
	"github.com/machmin/machmin/optimum/internal/branch"
	"github.com/machmin/machmin/optimum/internal/dispatch"
	"github.com/machmin/machmin/optimum/internal/effort"
	"github.com/machmin/machmin/optimum/internal/toll"
	"github.com/machmin/machmin/sim"
)

const (
	// stepsAShare is what a share comes to in the first round, for each job. It doubles every round.
	stepsAShare = 64

	// Branch and bound pays for every job at every node, and its choices multiply with the machines.
	// It leads on a few jobs, keeps up on a few machines, and is of no use on many jobs.
	fewJobs, fewMachines, manyJobs = 20, 4, 400
)

// A search goes on for as long as its meter allows, and can be run again.
type search interface {
	Run() ([]int64, effort.Outcome)
}

// A method is a search that is set up at its first turn.
type method struct {
	shares int64
	setUp  func() search
	search search
}

// A trial asks whether some jobs fit on some machines. No method is best on all
// instances, so they take turns, each with its shares of the steps.
type trial struct {
	meter   *effort.Meter
	size    int
	methods []method

	outcome effort.Outcome
	starts  []int64
}

func newTrial(meter *effort.Meter, jobs []sim.Job, draft []int64, machines int) *trial {
	if len(jobs) <= machines {
		return &trial{outcome: effort.Feasible, starts: draft}
	}
	forwards := method{shares: 2, setUp: func() search { return branch.NewSearch(meter, jobs, machines) }}
	backwards := method{shares: 2, setUp: func() search {
		return mirrored{jobs, branch.NewSearch(meter, dispatch.Mirror(jobs), machines)}
	}}
	walk := method{shares: 2, setUp: func() search { return anneal.New(meter, jobs, draft, machines) }}
	tolls := method{shares: 16, setUp: func() search { return toll.NewSearch(meter, jobs, draft, machines) }}
	packing := method{shares: 64, setUp: func() search { return binpack.NewSearch(meter, jobs, machines) }}
	if binpack.Applies(jobs) {
		walk.shares = 16
	}
	if machines <= fewMachines {
		forwards.shares, backwards.shares = 8, 8
	}
	t := &trial{meter: meter, size: len(jobs)}
	switch {
	case len(jobs) <= fewJobs:
		t.methods = []method{forwards, backwards, tolls, walk}
	case binpack.Applies(jobs) && len(jobs) <= manyJobs:
		t.methods = []method{packing, walk, forwards}
	case binpack.Applies(jobs):
		t.methods = []method{packing, walk}
	case len(jobs) <= manyJobs:
		t.methods = []method{tolls, forwards, backwards, walk}
	default:
		t.methods = []method{tolls, walk}
	}
	return t
}

// advance gives each method a turn with the steps of a round, unless the question is decided.
func (t *trial) advance(round int) effort.Outcome {
	for i := 0; i < len(t.methods); i++ {
		m := &t.methods[i]
		t.meter.Within(m.shares*int64(t.size)*stepsAShare<<round, func() {
			if m.search == nil {
				m.search = m.setUp()
			}
			t.starts, t.outcome = m.search.Run()
		})
		if t.outcome != effort.Undecided {
			t.methods = nil
		}
	}
	return t.outcome
}

// mirrored is a search of the jobs with time running backwards. A search that builds
// schedules in order of time finds a conflict far sooner if it lies near the beginning.
type mirrored struct {
	jobs []sim.Job
	search
}

func (m mirrored) Run() ([]int64, effort.Outcome) {
	starts, outcome := m.search.Run()
	return dispatch.Unmirror(m.jobs, starts), outcome
}
