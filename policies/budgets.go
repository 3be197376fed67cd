package policies

import (
	"cmp"
	"math"
	"slices"

	"github.com/machmin/machmin/sim"
)

// Budgets is a reconstruction of Chen, Megow and Schewior's O(log m) algorithm,
// with no constant claimed. On μ machines each job's laxity is cut into μ + 1
// budgets, as equal as whole ticks allow, the larger ones last. Jobs are scanned
// from the latest release back. With i jobs already chosen to run, a job waits
// and pays from budget i + 1 if that has any left; otherwise it runs.
//
// The algorithm fails when a job must run and all μ machines are taken. That job
// is given up, so that the failure shows as a miss.
func Budgets(pool *sim.Pool) sim.Policy { return &budgets{pool: pool} }

type budgets struct {
	pool     *sim.Pool
	accounts []account // the scan goes from the last to the first
	left     map[sim.JobID]bool
	starting []sim.JobID
}

type account struct {
	id     sim.JobID
	laxity int64
	// level is the budget in use, counted from 0; −1 before the first scan.
	level int
	// emptyAt is when that budget runs out. It is in the past for a job that runs.
	emptyAt  int64
	running  bool
	balances []balance // of the other budgets that were drawn on, by level
}

type balance struct {
	level int
	ticks int64
}

func (b *budgets) Release(batch []sim.Task) {
	for _, task := range slices.Backward(batch) {
		b.accounts = append(b.accounts, account{id: task.ID, laxity: task.Laxity(), level: -1})
	}
}

func (b *budgets) Remove(task sim.Task) {
	if b.left == nil {
		b.left = map[sim.JobID]bool{}
	}
	b.left[task.ID] = true
}

func (b *budgets) Decide() {
	if len(b.left) > 0 {
		b.accounts = slices.DeleteFunc(b.accounts, func(a account) bool { return b.left[a.id] })
		clear(b.left)
	}
	now, machines := b.pool.Now(), b.pool.Machines()
	chosen, next := 0, int64(math.MaxInt64)
	for i := len(b.accounts) - 1; i >= 0; i-- {
		a := &b.accounts[i]
		if a.level != chosen {
			a.moveTo(chosen, machines, now)
		}
		runs := a.emptyAt <= now
		switch {
		case !runs:
			next = min(next, a.emptyAt)
		case chosen < machines:
			chosen++
		default:
			runs, a.laxity, a.balances, a.emptyAt = false, math.MaxInt64, nil, math.MaxInt64
		}
		if runs && !a.running {
			b.starting = append(b.starting, a.id)
		} else if a.running && !runs {
			b.pool.Stop(a.id)
		}
		a.running = runs
	}
	for _, id := range b.starting {
		b.pool.Start(id)
	}
	b.starting = b.starting[:0]
	if next != math.MaxInt64 {
		b.pool.WakeAt(next)
	}
}

func (a *account) moveTo(level, machines int, now int64) {
	if a.emptyAt == math.MaxInt64 {
		return
	}
	find := func(level int) (int, bool) {
		return slices.BinarySearchFunc(a.balances, level, func(b balance, level int) int { return cmp.Compare(b.level, level) })
	}
	if a.level >= 0 {
		i, _ := find(a.level)
		a.balances[i].ticks = max(0, a.emptyAt-now)
	}
	i, found := find(level)
	if !found {
		parts := int64(machines) + 1
		ticks := a.laxity / parts
		if parts-int64(level) <= a.laxity%parts {
			ticks++
		}
		a.balances = slices.Insert(a.balances, i, balance{level, ticks})
	}
	a.level, a.emptyAt = level, now+a.balances[i].ticks
}
