package policies

import (
	"math"
	"slices"

	"github.com/machmin/machmin/sim"
)

// A grant is a job's laxity, cut into one budget for each level.
type grant struct {
	each        int64
	firstLarger int64 // the level from which a budget has one tick more
}

func newGrant(laxity int64, machines int) grant {
	laxity = max(laxity, 0) // a late job has no budget
	levels := int64(machines) + 1
	return grant{laxity / levels, levels - laxity%levels}
}

func (g grant) at(level int32) int64 {
	if int64(level) >= g.firstLarger {
		return g.each + 1
	}
	return g.each
}

// An account holds the budgets of a job or a folded branch. Neighbouring levels mostly
// have the same balance, whole or spent, and then share one entry.
type account struct {
	balances []balance // by level, from level 0 on
	cursor   int       // at the balance last looked at
	folded   bool

	// Of a job:
	out   bool // it has left or is given up
	place int
	id    sim.JobID
}

// A balance is that of each level from its own up to the next balance's.
type balance struct {
	level      int32
	left, paid int64
}

// unknown is what a branch has left at the levels that have not been looked at.
const unknown = -1

// A levelRange is the levels from first up to, and without, end.
type levelRange struct{ first, end int32 }

// endOfLevels is above every level.
const endOfLevels = math.MaxInt32

func (r levelRange) within(other levelRange) levelRange {
	return levelRange{max(r.first, other.first), min(r.end, other.end)}
}

// balances appends the grant to an empty list.
func (g grant) balances(list []balance) []balance {
	if list = append(list, balance{left: g.each}); g.firstLarger < endOfLevels {
		list = append(list, balance{level: int32(g.firstLarger), left: g.each + 1})
	}
	return list
}

// seek returns what is left at a level. The search is linear, since the level seldom moves far.
func (a *account) seek(level int32) int64 {
	i := a.cursor
	for a.balances[i].level > level {
		i--
	}
	for i+1 < len(a.balances) && a.balances[i+1].level <= level {
		i++
	}
	a.cursor = i
	return a.balances[i].left
}

func (a *account) levels(i int) levelRange {
	if i+1 == len(a.balances) {
		return levelRange{a.balances[i].level, endOfLevels}
	}
	return levelRange{a.balances[i].level, a.balances[i+1].level}
}

// change adds to what is left and to what is paid, at each of some levels.
func (a *account) change(levels levelRange, left, paid int64) {
	first, end := a.split(levels.first), a.split(levels.end)
	for i := first; i < end; i++ {
		a.balances[i].left += left
		a.balances[i].paid += paid
	}
	a.join(end)
	a.join(first)
	a.cursor = min(first, len(a.balances)-1)
}

// split makes a balance begin at a level, and returns its index.
func (a *account) split(level int32) int {
	a.seek(level)
	if second := a.balances[a.cursor]; second.level != level {
		second.level, a.cursor = level, a.cursor+1
		a.balances = append(a.balances, second)
		copy(a.balances[a.cursor+1:], a.balances[a.cursor:])
		a.balances[a.cursor] = second
	}
	return a.cursor
}

// join drops a balance that equals the one before it.
func (a *account) join(i int) {
	if all := a.balances; i > 0 && all[i].left == all[i-1].left && all[i].paid == all[i-1].paid {
		a.balances = slices.Delete(all, i, i+1)
	}
}
