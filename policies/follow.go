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
	return sim.Plan{Name: "llf", Sizing: sim.Online, Rule: func(pool *sim.Pool) sim.Policy {
		return &follower{Policy: LLF(pool), pool: pool, headroom: headroom}
	}}
}

type follower struct {
	sim.Policy
	pool     *sim.Pool
	headroom spec.Ratio
	// ceiling is at least x, which never rises under LLF, and rises by at most
	// p/(d − r) at a release. x is computed only when that might call for a machine.
	ceiling int64

	active                  []sim.Task
	latestStarts, deadlines []int64
}

// loadUnit is one machine in follower.ceiling.
const loadUnit = 1 << 30

func (f *follower) Release(batch []sim.Task) {
	f.Policy.Release(batch)
	for _, task := range batch {
		f.ceiling += wide.Mul(task.Processing, loadUnit).CeilDiv(task.Window())
	}
	f.ceiling = min(f.ceiling, int64(f.pool.Pending())*loadUnit)
	if f.headroom.Ceil(f.ceiling) <= min(int64(f.pool.Machines()), 1<<32)*loadUnit {
		return
	}
	x := f.forcedLoad()
	f.ceiling = x.whole*loadUnit + wide.Mul(x.part, loadUnit).CeilDiv(x.length)
	exact := sum(big.NewRat(x.whole, 1), big.NewRat(x.part, x.length))
	f.pool.Open(max(0, ceilTimes(product(f.headroom.Rat(), exact), 1)-f.pool.Machines()))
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
func (f *follower) forcedLoad() load {
	f.active = f.pool.AppendActive(f.active[:0])
	f.latestStarts, f.deadlines = f.latestStarts[:0], f.deadlines[:0]
	for _, task := range f.active {
		f.latestStarts = append(f.latestStarts, task.Deadline-f.pool.Remaining(task.ID))
		f.deadlines = append(f.deadlines, task.Deadline)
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
