package density

import (
	"math"

	"github.com/machmin/machmin/internal/splitmix"
	"github.com/machmin/machmin/sim"
)

// A node belongs to a treap that holds the unfinished work by deadline. Amounts
// are multiplied by the length of the machine's speed, which makes them whole.
type node struct {
	deadline    int64
	priority    uint64
	left, right *node

	work  number // that is due at this deadline
	after number // what the machine can do from the deadline to the end of time
	total number // the work in the subtree
	// peak is the most, over the subtree's deadlines, of the work due by then plus after.
	// A deadline is missed if that exceeds all that the machine can still do from now.
	peak     number
	tightest int64 // the deadline of the peak
}

func (d *node) refresh() *node {
	d.total = d.work
	if d.left != nil {
		d.total = d.total.add(d.left.total)
	}
	d.peak, d.tightest = d.total.add(d.after), d.deadline
	if d.left != nil && d.peak.less(d.left.peak) {
		d.peak, d.tightest = d.left.peak, d.left.tightest
	}
	if d.right != nil {
		if peak := d.total.add(d.right.peak); d.peak.less(peak) {
			d.peak, d.tightest = peak, d.right.tightest
		}
		d.total = d.total.add(d.right.total)
	}
	return d
}

// insert adds work and returns the new root.
func (d *node) insert(deadline int64, work, after number) *node {
	switch {
	case d == nil:
		return (&node{deadline: deadline, priority: splitmix.Hash(deadline), work: work, after: after}).refresh()
	case deadline == d.deadline:
		d.work = d.work.add(work)
	case deadline < d.deadline:
		d.left = d.left.insert(deadline, work, after)
		if top := d.left; top.priority > d.priority {
			d.left = top.right
			top.right = d.refresh()
			return top.refresh()
		}
	default:
		d.right = d.right.insert(deadline, work, after)
		if top := d.right; top.priority > d.priority {
			d.right = top.left
			top.left = d.refresh()
			return top.refresh()
		}
	}
	return d.refresh()
}

// serve does work, earliest deadline first, and returns the new root.
func (d *node) serve(work number) *node {
	if d == nil || !work.less(d.total) {
		return nil
	}
	if d.left != nil {
		if work.less(d.left.total) {
			d.left = d.left.serve(work)
			return d.refresh()
		}
		work, d.left = work.sub(d.left.total), nil
	}
	if !work.less(d.work) {
		return d.right.serve(work.sub(d.work))
	}
	d.work = d.work.sub(work)
	return d.refresh()
}

// firstDeadline is math.MaxInt64 for no work.
func (d *node) firstDeadline() int64 {
	first := int64(math.MaxInt64)
	for ; d != nil; d = d.left {
		first = d.deadline
	}
	return first
}

// through is the work due at the node's deadline or before it, in its subtree.
func (d *node) through() number {
	if d.left == nil {
		return d.work
	}
	return d.work.add(d.left.total)
}

// loadsFrom returns the work due by a time plus what the machine can do after it, and the peak of that over all times from then on.
func (m *machine) loadsFrom(time int64) (load, peak number) {
	var before number
	for d := m.queue; d != nil; {
		through := before.add(d.through())
		if d.deadline <= time {
			before, d = through, d.right
			continue
		}
		if peak = peak.max(through.add(d.after)); d.right != nil {
			peak = peak.max(through.add(d.right.peak))
		}
		d = d.left
	}
	load = before.add(m.speed.work.times(sim.MaxTime - time))
	return load, peak.max(load)
}
