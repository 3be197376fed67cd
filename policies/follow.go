package policies

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/machmin/machmin/internal/wide"
	"github.com/machmin/machmin/policies/internal/forced"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

// follow runs LLF, and at each release opens machines up to ⌈headroom·x⌉. x is
// the largest, over the active jobs' deadlines T, of the work forced into [t, T)
// divided by T − t. Without further releases LLF meets any load that can be met,
// so for headroom ≥ 1 it never misses.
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
	// ceiling, in forced.Unit, is at least x, which never rises under LLF, and rises by at
	// most p/(d − r) at a release. x is searched for only when that might call for a machine.
	ceiling int64
	known   *snapshot // nil if there is none, or it has grown too old

	// While all jobs share one deadline, x is the work left over the time left.
	deadline      int64 // of all jobs since the pool was last empty, or mixed
	work          wide.Uint
	busy, counted int64 // work was left at the time counted, and busy machines have run since
}

// mixed stands for more than one deadline.
const mixed = -1

// A snapshot holds the active jobs as they were at some time, or at their later release.
type snapshot struct {
	jobs         forced.Jobs
	taken        int64
	latestStarts []int64             // of the jobs active then, sorted
	remaining    map[sim.JobID]int64 // of those that had run by then
	lastDeadline int64
	came, left   int // jobs since
	work         wide.Uint
}

func (s *snapshot) add(deadline, remaining int64) {
	s.jobs.Add(deadline-remaining, deadline, 1)
	s.work, s.lastDeadline = s.work.Add(wide.From(remaining)), max(s.lastDeadline, deadline)
}

func (s *snapshot) remove(deadline, remaining int64) {
	s.jobs.Add(deadline-remaining, deadline, -1)
	s.work = s.work.Sub(wide.From(remaining))
}

// reach bounds the latest start of every job that has run. LLF runs the least ones, which rise by at most 1 a tick.
func (s *snapshot) reach(now int64, machines int) int64 {
	if rank := max(machines-1, 0) + s.left; rank < len(s.latestStarts) {
		return min(s.latestStarts[rank]+now-s.taken, s.lastDeadline)
	}
	return s.lastDeadline
}

func (f *follower) Release(batch []sim.Task) {
	f.Policy.Release(batch)
	if f.pool.Pending() == len(batch) {
		f.deadline, f.work, f.busy = batch[0].Deadline, wide.Uint{}, 0
	}
	f.deadline, f.work = f.backlog(batch)
	f.counted = f.pool.Now()
	if s := f.known; s != nil {
		for _, task := range batch {
			s.add(task.Deadline, task.Processing)
		}
		s.came += len(batch)
	}
	var wanted int
	wanted, f.ceiling = f.demand(batch, nil)
	f.pool.Open(wanted - f.pool.Machines())
}

func (f *follower) Remove(task sim.Task) {
	f.Policy.Remove(task)
	if s := f.known; s != nil && s.taken < f.pool.Now() { // else it left before the snapshot
		s.remove(task.Deadline, cmp.Or(s.remaining[task.ID], task.Processing))
		s.left++
	}
}

func (f *follower) Decide() {
	f.Policy.Decide()
	_, f.work = f.backlog(nil)
	f.busy, f.counted = int64(min(f.pool.Pending(), f.pool.Machines())), f.pool.Now()
	if s := f.known; s != nil && s.came+s.left > len(s.latestStarts)/2 { // to keep it up has cost as much as a new one
		f.known = nil
	}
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
	if !f.pool.Settings().OnlyScales() { // x may rise at any time, so nothing can be kept
		return f.search(f.takeSnapshot(), coming, wide.Uint{})
	}
	ceiling = f.ceiling
	for _, task := range batch {
		ceiling += wide.Mul(task.Processing, forced.Unit).CeilDiv(task.Window())
	}
	if ceiling = min(ceiling, int64(f.pool.Pending()+len(coming))*forced.Unit); f.covers(f.pool.Machines(), ceiling) {
		return f.pool.Machines(), ceiling
	}
	if deadline, work := f.backlog(coming); deadline != mixed {
		x := forced.NewLoad(work, deadline-f.pool.Now())
		return f.machinesFor(x), x.Units()
	}
	if _, left := f.backlog(nil); f.known != nil {
		if machines, ceiling = f.search(f.known, coming, f.known.work.Sub(left)); f.covers(machines, ceiling) {
			return machines, ceiling
		}
	}
	f.known = f.takeSnapshot()
	return f.search(f.known, coming, wide.Uint{})
}

// covers reports whether the machines leave the headroom above a load in forced.Unit.
func (f *follower) covers(machines int, load int64) bool {
	return load <= f.largestLoad(machines)
}

func (f *follower) largestLoad(machines int) int64 {
	num, den := f.headroom.Fraction()
	load, _ := wide.Mul(min(int64(machines), 1<<32)*forced.Unit, den).DivMod(num)
	return load
}

// search gives the fewest machines that x may call for, and a ceiling. On a fresh snapshot they are the machines that it does call for.
func (f *follower) search(s *snapshot, coming []sim.Task, done wide.Uint) (machines int, ceiling int64) {
	for _, task := range coming {
		s.add(task.Deadline, task.Processing)
	}
	now, machines := f.pool.Now(), f.pool.Machines()
	x := forced.Search{Now: now, Done: done, Enough: f.largestLoad(machines)}
	if x.Done != (wide.Uint{}) {
		x.Reach = s.reach(now, machines)
	}
	x.Over(&s.jobs)
	for _, task := range coming {
		s.remove(task.Deadline, task.Processing)
	}
	return f.machinesFor(x.Low), max(x.Low.Units(), x.High)
}

func (f *follower) machinesFor(x forced.Load) int {
	if f.covers(f.pool.Machines(), x.Units()) {
		return f.pool.Machines()
	}
	exact := sum(big.NewRat(x.Whole, 1), big.NewRat(x.Part, x.Length))
	return max(f.pool.Machines(), ceilTimes(product(f.headroom.Rat(), exact), 1))
}

func (f *follower) takeSnapshot() *snapshot {
	now := f.pool.Now()
	s := &snapshot{taken: now, remaining: map[sim.JobID]int64{}}
	active := f.pool.AppendActive(nil)
	starts, deadlines := make([]int64, len(active)), make([]int64, len(active))
	for i, task := range active {
		remaining := f.pool.Remaining(task.ID)
		if remaining != task.Processing {
			s.remaining[task.ID] = remaining
		}
		deadline := max(task.Deadline, now+remaining) // a late job holds a machine until it ends
		starts[i], deadlines[i] = deadline-remaining, deadline
		s.work, s.lastDeadline = s.work.Add(wide.From(remaining)), max(s.lastDeadline, deadline)
	}
	slices.Sort(starts)
	slices.Sort(deadlines)
	s.jobs, s.latestStarts = forced.NewJobs(starts, deadlines), starts
	return s
}
