package sim

import "github.com/machmin/machmin/internal/grow"

// A slot indexes the state of an active job. Slots are reused, so the engine's
// working memory follows the active jobs, not all jobs.
type slot = int32

const (
	noMachine = -1

	// What jobTable.slotOf holds for a job that has no slot.
	unreleased slot = 0
	gone       slot = -1
)

type jobState struct {
	Task
	pool     *Pool
	place    int32 // in pool.active
	lastPool int32 // the index of the pool in which it last ran
	machine  int   // as decided so far in this instant
	moved    bool
	started  bool
	keep     bool // scratch for Pool.RunOnly
	standing standing

	due     int64 // its own deadline, whatever the pool was shown
	ownWork int64 // left when it was last preempted, without overhead, which is paid first

	// The slice that was under way when this instant began. ranIn is nil for a job that waited.
	ranIn     *Pool
	ranOn     int
	since     int64
	remaining int64 // at since, while the job runs
}

func (j *jobState) remainingAt(now int64) int64 {
	if j.ranIn == nil {
		return j.remaining
	}
	return j.remaining - (now - j.since)
}

// hasLostMachine reports whether the moves of this instant so far amount to a preemption.
func (j *jobState) hasLostMachine() bool {
	return j.ranIn != nil && (j.ranIn != j.pool || j.ranOn != j.machine)
}

// A jobTable holds the state of each active job in a slot.
type jobTable struct {
	slots  []jobState // slots[unreleased] is unused
	spare  []slot
	slotOf []slot // by JobID
}

func (t *jobTable) active() int { return max(len(t.slots)-1, 0) - len(t.spare) }

func (t *jobTable) find(id JobID) slot {
	if id < 0 || int(id) >= len(t.slotOf) {
		return unreleased
	}
	return t.slotOf[id]
}

// makeRoom grows the table once for a whole batch. Growing it job by job would leave much garbage.
func (t *jobTable) makeRoom(jobs int) { t.slots = grow.Room(t.slots, jobs+1-len(t.spare)) }

func (t *jobTable) add(task Task) slot {
	for len(t.spare) == 0 {
		if len(t.slots) > 0 {
			t.spare = append(t.spare, slot(len(t.slots)))
		}
		t.slots = append(t.slots, jobState{})
	}
	s := t.spare[len(t.spare)-1]
	t.spare = t.spare[:len(t.spare)-1]
	t.slots[s] = jobState{Task: task, machine: noMachine, remaining: task.Processing, ownWork: task.Processing, due: task.Deadline}
	t.slotOf = extendTo(t.slotOf, int(task.ID))
	t.slotOf[task.ID] = s
	return s
}

func (t *jobTable) remove(s slot) {
	t.slotOf[t.slots[s].ID] = gone
	t.spare = append(t.spare, s)
}

// extendTo lengthens a slice with zeros until it has the index.
func extendTo[T any](s []T, index int) []T {
	if index < len(s) {
		return s
	}
	return grow.Room(s, index+1-len(s))[:index+1]
}
