package policies

import (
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
func Budgets(pool *sim.Pool) sim.Policy {
	b := &budgets{pool: pool, accounts: map[sim.JobID]*account{}, tiers: [][]branch{nil}}
	b.rebuild(0)
	return b
}

// budgets keeps the jobs as the leaves of a tree, so that a scan skips each branch in which
// nothing changes. A job's level is the number of jobs chosen before it. A branch in which all
// jobs wait has one level, and can be folded: it then acts as one job, whose budget at each
// level is the least of theirs, and they pay their part when it is unfolded.
type budgets struct {
	pool     *sim.Pool
	now      int64
	accounts map[sim.JobID]*account
	tiers    [][]branch // the jobs, of which the scan takes the last first; then their parents, up to the root
	starting []sim.JobID
	spare    [][]balance // emptied lists of jobs that have left, for reuse
}

// A branch is a job, or up to fanOut branches of the tier below.
type branch struct {
	level   int32      // of its first job, at the last scan; noLevel while it pays nothing
	running int32      // how many of its jobs
	steady  levelRange // from any of these levels a scan would change nothing, until emptyAt
	emptyAt int64      // when the first budget in use runs out; changed if the next scan must look at it
	*account
}

const (
	fanBits = 3
	fanOut  = 1 << fanBits
	// foldTier is the lowest at which folding pays. The branches below fold only with their parent.
	foldTier = 2

	noLevel = -1
	changed = -1
	endless = 4 * sim.MaxTime // the budget of an empty branch, which never runs out
)

func (b *budgets) Release(batch []sim.Task) {
	b.now = b.pool.Now()
	if jobs := len(b.tiers[0]); jobs+len(batch) > cap(b.tiers[0]) {
		b.rebuild(len(batch))
	}
	for _, task := range slices.Backward(batch) {
		a := &account{id: task.ID, place: len(b.tiers[0])}
		if last := len(b.spare) - 1; last >= 0 {
			a.balances, b.spare = b.spare[last], b.spare[:last]
		}
		a.balances = newGrant(task.Laxity(), b.pool.Machines()).balances(a.balances)
		b.touch(a.place)
		b.accounts[task.ID] = a
		b.tiers[0] = append(b.tiers[0], branch{level: noLevel, emptyAt: changed, account: a})
	}
}

func (b *budgets) Remove(task sim.Task) {
	b.now = b.pool.Now()
	a := b.accounts[task.ID]
	delete(b.accounts, task.ID)
	if !a.out {
		b.touch(a.place)
		b.spare = append(b.spare, a.balances[:0])
		*a = account{place: a.place, out: true}
		b.tiers[0][a.place] = branch{emptyAt: endless, account: a}
	}
}

func (b *budgets) Decide() {
	b.now = b.pool.Now()
	if len(b.tiers[0]) > 4*(len(b.accounts)+fanOut) {
		b.rebuild(0)
	}
	top := len(b.tiers) - 1
	_, _, next := b.scan(top, 0, 0)
	for _, id := range b.starting {
		b.pool.Start(id)
	}
	if b.starting = b.starting[:0]; next < endless {
		b.pool.WakeAt(next)
	}
}

// family returns the branches of a tier that have one parent.
func (b *budgets) family(tier, parent int) []branch {
	all := b.tiers[tier]
	return all[min(parent*fanOut, len(all)):min((parent+1)*fanOut, len(all))]
}

// scan goes through a family from a level. It stops the jobs that now wait, and lists those
// to start. It returns the running, steady and emptyAt of their parent.
func (b *budgets) scan(tier, parent int, level int32) (running int32, steady levelRange, emptyAt int64) {
	family, now := b.family(tier, parent), b.now
	steady, emptyAt = levelRange{0, endOfLevels}, math.MaxInt64
	for i := len(family) - 1; i >= 0; i-- {
		br := &family[i]
		switch {
		case br.emptyAt > now && br.steady.first <= level+running && level+running < br.steady.end:
		case tier == 0:
			b.scanJob(br, level+running)
		default:
			b.scanBranch(tier, parent*fanOut+i, level+running)
		}
		steady = steady.within(levelRange{br.steady.first - running, br.steady.end - running})
		running, emptyAt = running+br.running, min(emptyAt, br.emptyAt)
	}
	return running, steady, emptyAt
}

func (b *budgets) scanJob(job *branch, level int32) {
	if job.out {
		job.steady, job.emptyAt = levelRange{0, endOfLevels}, endless
		return
	}
	job.stopPaying(b.now)
	left := job.seek(level)
	runs := left == 0
	if runs && int(level) == b.pool.Machines() {
		job.out, runs, left = true, false, endless
	}
	job.level, job.steady, job.emptyAt = level, levelRange{level, level + 1}, b.now+left
	if runs { // as it would at every level whose budget is spent
		job.steady, job.emptyAt = job.levels(job.cursor), endless
		job.steady.end = int32(min(int(job.steady.end), b.pool.Machines()))
	}
	switch {
	case runs && job.running == 0:
		job.running, b.starting = 1, append(b.starting, job.id)
	case !runs && job.running == 1:
		job.running = 0
		b.pool.Stop(job.id)
	}
}

func (b *budgets) scanBranch(tier, place int, level int32) {
	br := &b.tiers[tier][place]
	if br.folded || br.running == 0 && br.emptyAt != changed && br.level != level && tier >= foldTier {
		b.fold(tier, place)
		if left, _ := b.left(tier, place, level); left > 0 {
			br.level, br.steady, br.emptyAt = level, levelRange{level, level + 1}, b.now+left
			return
		}
		b.unfold(tier, place)
	}
	br.level = level
	br.running, br.steady, br.emptyAt = b.scan(tier-1, place, level)
}

// left returns what is left of the budget at a level, for a branch that is folded or a job, and some levels around with the same.
func (b *budgets) left(tier, place int, level int32) (least int64, same levelRange) {
	a, least := b.tiers[tier][place].account, endless+sim.MaxTime
	if a.out {
		return least, levelRange{0, endOfLevels}
	}
	left := a.seek(level)
	if same = a.levels(a.cursor); left != unknown {
		return left, same
	}
	for i := range b.family(tier-1, place) {
		left, levels := b.left(tier-1, place*fanOut+i, level)
		least, same = min(least, left), same.within(levels)
	}
	a.change(same, least-unknown, 0)
	return least, same
}

// fold makes a branch, all of whose jobs wait, pay as one job. Its children stop paying.
func (b *budgets) fold(tier, place int) {
	br := &b.tiers[tier][place]
	if tier == 0 || br.folded {
		br.stopPaying(b.now)
		return
	}
	for i := range b.family(tier-1, place) {
		b.fold(tier-1, place*fanOut+i)
	}
	br.folded, br.level, br.emptyAt = true, noLevel, changed
	br.balances, br.cursor = append(br.balances[:0], balance{left: unknown}), 0
}

// unfold charges a branch's children with all that it paid while folded.
func (b *budgets) unfold(tier, place int) {
	br := &b.tiers[tier][place]
	if !br.folded {
		return
	}
	br.stopPaying(b.now)
	for _, child := range b.family(tier-1, place) {
		for i, own := range br.balances {
			if own.paid > 0 && !child.out {
				child.change(br.levels(i), -own.paid, own.paid)
			}
		}
	}
	br.folded = false
}

// touch unfolds the branches above a job, and marks them so that the next scan visits the job.
func (b *budgets) touch(place int) {
	for tier := len(b.tiers) - 1; tier > 0; tier-- {
		b.unfold(tier, place>>(fanBits*tier))
		b.tiers[tier][place>>(fanBits*tier)].emptyAt = changed
	}
}

// rebuild drops the jobs that are out, and makes a tree with room for twice the others and the new ones.
func (b *budgets) rebuild(arriving int) {
	for tier := len(b.tiers) - 1; tier > 0; tier-- {
		for place := range b.tiers[tier] {
			b.unfold(tier, place)
		}
	}
	kept := slices.DeleteFunc(b.tiers[0], func(job branch) bool { return job.out })
	for place, job := range kept {
		job.place = place
	}
	room := 2*len(kept) + arriving + 2*fanOut
	b.tiers = append(b.tiers[:0], append(make([]branch, 0, room), kept...))
	for room > fanOut {
		room = (room + fanOut - 1) / fanOut
		tier, accounts := make([]branch, room), make([]account, room)
		for place := range tier {
			tier[place] = branch{level: noLevel, emptyAt: changed, account: &accounts[place]}
		}
		b.tiers = append(b.tiers, tier)
	}
}

// stopPaying stores what is left of the budget in use, for a branch that is folded or a job.
func (br *branch) stopPaying(now int64) {
	if br.level != noLevel && br.running == 0 {
		if !br.out {
			if paid := br.seek(br.level) - (br.emptyAt - now); paid > 0 {
				br.change(levelRange{br.level, br.level + 1}, -paid, paid)
			}
		}
		br.level, br.emptyAt = noLevel, changed
	}
}
