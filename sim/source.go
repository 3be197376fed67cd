package sim

import (
	"cmp"
	"slices"
)

// A Source feeds jobs to one run. A fixed list is one; an adversary is another.
type Source interface {
	// Next says when the source wants to act. It is asked before the run, when
	// View.Now is −1, and after the decisions of every instant, or at the next
	// whole tick if Settings.Speed puts the instant within one. The time must be
	// after View.Now, and replaces the last answer. A source that says false is
	// still asked again while jobs are active. One that acts a million times in a
	// row with no job active ends the run with an error.
	Next(run View) (time int64, ok bool)
	// Release is called at that time, after its completions and expiries and
	// before the policy decides. It returns the jobs released now, if any, by
	// rising ID. IDs must be distinct, and should be dense.
	Release(run View) []Task
}

// A View is what a Source can see of a run. It counts ticks whatever the speed, and rounds work up.
type View interface {
	Now() int64
	// Remaining is the work that a job has left: 0 unless it is active.
	Remaining(id JobID) int64
	// Started reports whether a job is active and has been given a machine, now or earlier.
	Started(id JobID) bool
	// Opened counts the machines of all pools.
	Opened() int
	// Missed counts the jobs missed so far.
	Missed() int
}

// List is the Source of a fixed instance, in any order. A job's ID is its index.
// It serves one run and does not change jobs.
func List(jobs []Job) Source {
	l := &list{jobs: jobs}
	if !slices.IsSortedFunc(jobs, func(a, b Job) int { return cmp.Compare(a.Release, b.Release) }) {
		l.order = make([]JobID, len(jobs))
		for row := range jobs {
			l.order[row] = JobID(row)
		}
		slices.SortFunc(l.order, func(a, b JobID) int {
			return cmp.Or(cmp.Compare(jobs[a].Release, jobs[b].Release), cmp.Compare(a, b))
		})
	}
	return l
}

type list struct {
	jobs     []Job
	order    []JobID // nil when the jobs are in order of release
	released int
	batch    []Task
}

func (l *list) upcoming() Task {
	id := JobID(l.released)
	if l.order != nil {
		id = l.order[id]
	}
	return Task{ID: id, Job: l.jobs[id]}
}

func (l *list) Next(View) (int64, bool) {
	if l.released == len(l.jobs) {
		return 0, false
	}
	return l.upcoming().Release, true
}

func (l *list) Release(run View) []Task {
	l.batch = l.batch[:0]
	for now := run.Now(); l.released < len(l.jobs) && l.upcoming().Release == now; l.released++ {
		l.batch = append(l.batch, l.upcoming())
	}
	return l.batch
}

// view is the View of a run.
type view struct{ *engine }

func (v view) Now() int64  { return v.tick() }
func (v view) Opened() int { return v.counters.opened }
func (v view) Missed() int { return len(v.counters.misses) }

func (v view) Remaining(id JobID) int64 {
	s := v.jobs.find(id)
	if s <= unreleased {
		return 0
	}
	remaining, _ := v.jobs.slots[s].pool.state(s)
	perWork := v.options.Settings.partsPerWork()
	return (remaining-1)/perWork + 1
}

func (v view) Started(id JobID) bool {
	s := v.jobs.find(id)
	if s <= unreleased {
		return false
	}
	job := &v.jobs.slots[s]
	remaining, running := job.pool.state(s)
	return job.started || running || remaining < job.Processing
}
