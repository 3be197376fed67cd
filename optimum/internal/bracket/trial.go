package bracket

import (
	"github.com/machmin/machmin/optimum/internal/anneal"
	"github.com/machmin/machmin/optimum/internal/binpack"
	"github.com/machmin/machmin/optimum/internal/branch"
	"github.com/machmin/machmin/optimum/internal/effort"
	"github.com/machmin/machmin/optimum/internal/toll"
	"github.com/machmin/machmin/sim"
)

var WBranch, WAnneal, WToll, First, Wide, Tiny = int64(2), int64(4), int64(16), int64(512), 2, int64(4)

// maxBranchJobs is where branch and bound, which pays for every job at every node, stops being of use.
const maxBranchJobs = 2000

// A method goes on with its search for as long as the meter allows.
type method func() ([]int64, effort.Outcome)

// A trial asks whether some jobs fit on some machines. No method is best on all
// instances, so they take turns, each with its share of the steps.
type trial struct {
	meter    *effort.Meter
	jobs     []sim.Job
	draft    []int64
	machines int

	origin int64
	rows []int
	outcome effort.Outcome

	tolls   *toll.Search
	packing *binpack.Search
	walk    *anneal.Walk
}

// advance gives each method a turn. The steps are about so many for each job.
func (t *trial) advance(stepsAJob int64) (starts []int64, outcome effort.Outcome) {
	turn := func(sixteenths int64, search method) {
		if outcome == effort.Undecided {
			t.meter.Within(stepsAJob*int64(len(t.jobs))/16*sixteenths, func() { starts, outcome = search() })
		}
	}
	if binpack.Applies(t.jobs) {
		turn(64, t.pack)
	} else {
		if len(t.jobs) <= 20 {
			turn(Tiny, t.branch)
		}
		turn(WToll, t.payTolls)
	}
	turn(WAnneal, t.anneal)
	turn(WBranch, t.branch)
	return starts, outcome
}

func (t *trial) branch() ([]int64, effort.Outcome) {
	if len(t.jobs) > maxBranchJobs {
		return nil, effort.Undecided
	}
	return branch.Fit(t.meter, t.jobs, t.machines)
}

func (t *trial) pack() ([]int64, effort.Outcome) {
	if t.packing == nil {
		if t.packing = binpack.NewSearch(t.meter, t.jobs, t.machines); t.packing == nil {
			return nil, effort.Undecided
		}
	}
	return t.packing.Run()
}

func (t *trial) payTolls() ([]int64, effort.Outcome) {
	if t.tolls == nil {
		t.tolls = toll.NewSearch(t.meter, t.jobs, t.draft, t.machines)
	}
	return t.tolls.Run()
}

func (t *trial) anneal() ([]int64, effort.Outcome) {
	if t.walk == nil {
		t.walk = anneal.New(t.jobs, t.draft, t.machines, 1)
		t.meter.Spend(16 * len(t.jobs))
	}
	if starts := t.walk.Run(t.meter); starts != nil {
		return starts, effort.Feasible
	}
	return nil, effort.Undecided
}
