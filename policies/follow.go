package policies

import (
	"math/big"
	"slices"

	"github.com/machmin/machmin/internal/wide"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

// follow runs LLF, and at each release opens machines up to ⌈headroom·x⌉. x is
// the largest, over the active jobs' deadlines T, of the work forced into [t, T)
// divided by T − t. Without further releases LLF meets any load that can be met,
// so for headroom ≥ 1 it never misses. Computing x costs O(a log a) for a active jobs.
func follow(headroom spec.Ratio) sim.Plan {
	return sim.Plan{Name: "llf", Sizing: sim.Online, Rule: func(pool *sim.Pool) sim.Policy { return newFollower(pool, headroom) }}
}

func headroomParam() spec.Param {
	return spec.AtLeast("headroom", "machines opened for each that the active jobs force", "1.1", 1)
}

func newFollower(pool *sim.Pool, headroom spec.Ratio) *follower {
	return &follower{Policy: LLF(pool), pool: pool, headroom: headroom}
}

type follower struct {
	sim.Policy
	pool     *sim.Pool
	headroom spec.Ratio
	// ceiling is at least x, which never rises under LLF, and rises by at most
	// p/(d − r) at a release. x is computed only when that might call for a machine.
	ceiling int64

	// While all jobs share one deadline, x is the work left over the time left. That spares
	// the sweep just where it would cost most, since nearly all jobs are then active at once.
	deadline      int64 // of all jobs since the pool was last empty, or mixed
	work          wide.Uint
	busy, counted int64 // work was left at the time counted, and busy machines have run since

	active                  []sim.Task
	latestStarts, deadlines []int64
}

// loadUnit is one machine in follower.ceiling.
const loadUnit = 1 << 30

// mixed stands for more than one deadline.
const mixed = -1

func (f *follower) Release(batch []sim.Task) {
	f.Policy.Release(batch)
	if f.pool.Pending() == len(batch) {
		f.deadline, f.work, f.busy = batch[0].Deadline, wide.Uint{}, 0
	}
	f.deadline, f.work = f.backlog(batch)
	f.counted = f.pool.Now()
	var wanted int
	wanted, f.ceiling = f.demand(batch, nil)
	f.pool.Open(wanted - f.pool.Machines())
}

func (f *follower) Decide() {
	f.Policy.Decide()
	_, f.work = f.backlog(nil)
	f.busy, f.counted = int64(min(f.pool.Pending(), f.pool.Machines())), f.pool.Now()
}

// backlog gives the one deadline, or else mixed, and the work left now, both with the coming jobs.
func (f *follower) backlog(coming []sim.Task) (deadline int64, work wide.Uint) {
	deadline, work = f.deadline, f.work.Sub(wide.Mul(f.busy, f.pool.Now()-f.counted))
	for _, task := range coming {
		if work = work.Add(wide.From(task.Processing)); task.Deadline != deadline {
			deadline = mixed
		}
	}
	return deadline, work
}

// demand gives the machines and the ceiling with a new batch. coming is that batch if it has not reached the pool yet.
func (f *follower) demand(batch, coming []sim.Task) (machines int, ceiling int64) {
	ceiling = f.ceiling
	for _, task := range batch {
		ceiling += wide.Mul(task.Processing, loadUnit).CeilDiv(task.Window())
	}
	ceiling = min(ceiling, int64(f.pool.Pending()+len(coming))*loadUnit)
	if f.headroom.Ceil(ceiling) <= min(int64(f.pool.Machines()), 1<<32)*loadUnit {
		return f.pool.Machines(), ceiling
	}
	x := f.forcedLoad(coming)
	exact := sum(big.NewRat(x.whole, 1), big.NewRat(x.part, x.length))
	machines = max(f.pool.Machines(), ceilTimes(product(f.headroom.Rat(), exact), 1))
	return machines, x.whole*loadUnit + wide.Mul(x.part, loadUnit).CeilDiv(x.length)
}

// A load is whole + part/length machines.
type load struct{ whole, part, length int64 }

func (a load) less(b load) bool {
	if a.whole != b.whole {
		return a.whole < b.whole
	}
	return wide.Mul(a.part, b.length).Cmp(wide.Mul(b.part, a.length)) < 0
}

// forcedLoad sweeps the schedule that runs every job as late as it can: its work before T is what is forced there.
func (f *follower) forcedLoad(coming []sim.Task) load {
	if deadline, work := f.backlog(coming); deadline != mixed {
		whole, part := work.DivMod(deadline - f.pool.Now())
		return load{whole, part, deadline - f.pool.Now()}
	}
	f.active = f.pool.AppendActive(f.active[:0])
	f.latestStarts, f.deadlines = f.latestStarts[:0], f.deadlines[:0]
	for _, task := range f.active {
		f.latestStarts = append(f.latestStarts, task.Deadline-f.pool.Remaining(task.ID))
		f.deadlines = append(f.deadlines, task.Deadline)
	}
	for _, task := range coming {
		f.latestStarts, f.deadlines = append(f.latestStarts, task.Deadline-task.Processing), append(f.deadlines, task.Deadline)
	}
	slices.Sort(f.latestStarts)
	slices.Sort(f.deadlines)

	var work wide.Uint
	largest, now := load{length: 1}, f.pool.Now()
	started, swept := 0, now
	for ended, deadline := range f.deadlines {
		work = work.Add(wide.Mul(int64(started-ended), deadline-swept))
		for ; started < len(f.latestStarts) && f.latestStarts[started] < deadline; started++ {
			work = work.Add(wide.From(deadline - f.latestStarts[started]))
		}
		swept = deadline
		whole, part := work.DivMod(deadline - now)
		if x := (load{whole, part, deadline - now}); largest.less(x) {
			largest = x
		}
	}
	return largest
}
