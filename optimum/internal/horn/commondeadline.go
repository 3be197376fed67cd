package horn

import (
	"github.com/machmin/machmin/internal/minheap"
	"github.com/machmin/machmin/internal/wide"
	"github.com/machmin/machmin/sim"
)

// A commonDeadline follows the optimum in O(log n) a job, for as long as all jobs have one deadline D.
//
// Moving a witness to the right only adds to its forced work, so some [s, D) is one, with s a release. The work
// forced into it is all the work, less what is done before s when every job starts at its release.
type commonDeadline struct {
	mixed    bool // whether the deadlines differ, which ends it
	deadline int64
	machines int64
	witness  int64 // the s that proves them

	work, done wide.Uint // in all, and before now
	now        int64
	ends       minheap.Heap[int64] // of the groups that would still run, with their copies
	running    int64
	hull       []witnessStart // those that can yet be the best, in order of time
}

type witnessStart struct {
	time int64
	done wide.Uint
	from int64 // on this many machines or more, it is no worse than the one before it
}

func (c *commonDeadline) add(job group) {
	if c.mixed || len(c.hull) > 0 && job.Deadline != c.deadline {
		*c = commonDeadline{mixed: true}
		return
	}
	if len(c.hull) == 0 || job.Release > c.now {
		c.advance(job.Release)
	}
	c.deadline, c.work = job.Deadline, c.work.Add(wide.Mul(job.copies, job.Processing))
	c.ends.Push(minheap.At(job.Release+job.Processing, job.copies))
	c.running += job.copies
}

func (c *commonDeadline) advance(to int64) {
	for len(c.ends) > 0 && c.ends[0].Major <= to {
		end := c.ends.Pop()
		c.done, c.running = c.done.Add(wide.Mul(end.Item, end.Major-c.now)), c.running-end.Item
	}
	c.done, c.now = c.done.Add(wide.Mul(c.running, to-c.now)), to
	next := witnessStart{time: to, done: c.done}
	for ; len(c.hull) > 0; c.hull = c.hull[:len(c.hull)-1] {
		last := c.hull[len(c.hull)-1]
		if next.from = c.done.Sub(last.done).CeilDiv(to - last.time); next.from > last.from {
			break
		}
	}
	c.hull = append(c.hull, next)
}

func (c *commonDeadline) optimum() int {
	for len(c.hull) > 0 {
		for len(c.hull) > 1 && c.hull[1].from <= c.machines {
			c.hull = c.hull[1:]
		}
		needed := c.work.Sub(c.hull[0].done).CeilDiv(c.deadline - c.hull[0].time)
		if needed <= c.machines {
			break
		}
		c.machines, c.witness = needed, c.hull[0].time
	}
	return int(c.machines)
}

// solveCommonDeadline returns the optimum and its witness, or 0 if the deadlines differ.
func solveCommonDeadline(groups []group) (machines int, witness []sim.Interval) {
	var c commonDeadline
	for i := 0; i < len(groups) && !c.mixed; i++ {
		c.add(groups[i])
	}
	if c.mixed {
		return 0, nil
	}
	machines = c.optimum()
	return machines, []sim.Interval{{Start: c.witness, End: c.deadline}}
}
