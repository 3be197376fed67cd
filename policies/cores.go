package policies

import (
	"cmp"
	"slices"

	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

func coreEntries() []Entry {
	return []Entry{{
		Name: "agreeable-core-online", Class: sim.Agreeable, Theorem: proofOf("cores"),
		Summary: "fill lanes with the middle halves of the windows",
		Online:  func(spec.Values) sim.Plan { return coreLanes(true) },
		Formula: "4.78", Bound: fixedBound("4.78"), BoundConstant: 2, // above 2 + 4·ln 2
	}, {
		Name: "agreeable-np-core-online", Class: sim.Agreeable, NonPreemptive: true, AgainstPreemptive: true, Theorem: proofOf("cores"),
		Summary: "agreeable-core-online, but no job is cut in two",
		Online:  func(spec.Values) sim.Plan { return coreLanes(false) },
		Formula: "9.55", Bound: fixedBound("9.55"), BoundConstant: 2, // above 4 + 8·ln 2
	}}
}

// coreLanes runs each job within its core, one after the other. A job that does not fit begins
// a new lane at the start of its core. If jobs may be cut, it also fills the end of the old lane.
func coreLanes(mayCut bool) sim.Plan {
	return sim.Plan{Name: "cores", Sizing: sim.OnDemand, NonPreemptive: !mayCut, Rule: func(pool *sim.Pool) sim.Policy {
		none := timers{pool: pool}
		return &cores{pool: pool, mayCut: mayCut, starts: none, pauses: none, resumes: none}
	}}
}

type cores struct {
	pool                    *sim.Pool
	mayCut                  bool
	free                    int64 // where the open lane ends
	starts, pauses, resumes timers
}

// coreOf is the middle half of the window, or the middle p ticks if that is more.
func coreOf(job sim.Job) (start, end int64) {
	length := max(job.Processing, (job.Window()+1)/2)
	start = job.Release + (job.Window()-length)/2
	return start, start + length
}

func (c *cores) Release(batch []sim.Task) {
	batch = slices.Clone(batch)
	slices.SortStableFunc(batch, func(a, b sim.Task) int { return cmp.Compare(a.Deadline, b.Deadline) })
	for _, task := range batch {
		start, end := coreOf(task.Job)
		next := max(start, c.free)
		switch room := end - next; {
		case task.Processing == end-start: // it needs no lane
			c.starts.add(task.ID, start)
		case task.Processing <= room:
			c.starts.add(task.ID, next)
			c.free = next + task.Processing
		case c.mayCut && room > 0:
			c.free = start + task.Processing - room
			c.starts.add(task.ID, start)
			c.pauses.add(task.ID, c.free)
			c.resumes.add(task.ID, next)
		default:
			c.starts.add(task.ID, start)
			c.free = start + task.Processing
		}
	}
}

func (c *cores) Remove(task sim.Task) {
	c.starts.Remove(task)
	c.pauses.Remove(task)
	c.resumes.Remove(task)
}

func (c *cores) Decide() {
	for id, ok := c.pauses.nextDue(); ok; id, ok = c.pauses.nextDue() {
		c.pool.Stop(id)
	}
	c.pauses.wakeForNext()
	c.starts.startDue()
	c.resumes.startDue()
}
