package policies

import "github.com/machmin/machmin/sim"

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

// An account holds those budgets of a job or a folded branch that have been looked at, by level.
type account struct {
	balances []balance
	cursor   int // at the budget in use
	folded   bool

	// Of a job:
	out   bool // it has left or is given up
	grant grant
	place int
	id    sim.JobID
}

type balance struct {
	level       int32
	first, left int64
}

// seek moves the cursor to a level's balance and reports true, or else to where that belongs.
// The search is linear, since the level seldom moves far.
func (a *account) seek(level int32) bool {
	i := a.cursor
	for i > 0 && a.balances[i-1].level >= level {
		i--
	}
	for i < len(a.balances) && a.balances[i].level < level {
		i++
	}
	a.cursor = i
	return i < len(a.balances) && a.balances[i].level == level
}
