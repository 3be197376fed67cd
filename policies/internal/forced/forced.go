// Package forced finds the deadline T at which the work forced into [now, T), over T − now, is largest.
//
// That work is what lies before T when every job runs as late as it can: each job adds a slope of 1 from its latest
// start to its deadline. A treap holds the changes of slope, and a search skips each subtree whose steepest slope
// cannot lead to a higher load. Near a maximum the slope is close to the load, so few subtrees are opened.
package forced

import (
	"math"

	"github.com/machmin/machmin/internal/splitmix"
	"github.com/machmin/machmin/internal/wide"
)

// Unit is one machine in a bound on a load.
const Unit = 1 << 30

// A Load is Whole + Part/Length machines.
type Load struct{ Whole, Part, Length int64 }

// NewLoad is work over length.
func NewLoad(work wide.Uint, length int64) Load {
	whole, part := work.DivMod(length)
	return Load{whole, part, length}
}

func (a Load) less(b Load) bool {
	if a.Whole != b.Whole {
		return a.Whole < b.Whole
	}
	return wide.Mul(a.Part, b.Length).Cmp(wide.Mul(b.Part, a.Length)) < 0
}

// Units rounds the load up to Units. It stops at 2^31 machines, which is more than there are jobs.
func (a Load) Units() int64 {
	return min(a.Whole, 1<<31)*Unit + wide.Mul(a.Part, Unit).CeilDiv(a.Length)
}

// Jobs holds latest starts and deadlines. Its zero value has none.
type Jobs struct{ root *node }

// NewJobs takes the jobs' latest starts and their deadlines, each sorted.
func NewJobs(latestStarts, deadlines []int64) Jobs {
	nodes := make([]node, 0, 2*len(deadlines))
	at := func(time int64) *node {
		if len(nodes) == 0 || nodes[len(nodes)-1].time != time {
			nodes = append(nodes, node{time: time, priority: math.MaxUint64})
		}
		return &nodes[len(nodes)-1]
	}
	for _, deadline := range deadlines {
		for ; len(latestStarts) > 0 && latestStarts[0] <= deadline; latestStarts = latestStarts[1:] {
			at(latestStarts[0]).starts++
		}
		at(deadline).deadlines++
	}
	return Jobs{balance(nodes)}
}

func balance(nodes []node) *node {
	if len(nodes) == 0 {
		return nil
	}
	middle := len(nodes) / 2
	nodes[middle].left, nodes[middle].right = balance(nodes[:middle]), balance(nodes[middle+1:])
	return nodes[middle].refresh()
}

// Add adds copies of a job, or with a negative number takes them back.
func (j *Jobs) Add(latestStart, deadline int64, copies int32) {
	j.root = j.root.insert(latestStart, copies, 0).insert(deadline, 0, copies)
}

// A line is slope·T − offset. The offset may wrap around, but the value of a sum of whole jobs does not.
type line struct {
	slope  int64
	offset wide.Uint
}

func (l line) plus(other line) line { return line{l.slope + other.slope, l.offset.Add(other.offset)} }
func (l line) at(t int64) wide.Uint { return wide.Mul(l.slope, t).Sub(l.offset) }

type node struct {
	time              int64
	priority          uint64 // greatest for the nodes of NewJobs, which stay on top
	starts, deadlines int32
	left, right       *node

	// Of the subtree:
	first, last int64
	sum         line
	steepest    int64 // the most that its changes, in order of time, add to the slope
	hasDeadline bool
}

func (n *node) own() line {
	return line{int64(n.starts - n.deadlines), wide.Mul(int64(n.starts), n.time).Sub(wide.Mul(int64(n.deadlines), n.time))}
}

func (n *node) refresh() *node {
	n.first, n.last, n.sum, n.hasDeadline = n.time, n.time, n.own(), n.deadlines > 0
	n.steepest = n.sum.slope
	if l := n.left; l != nil {
		n.first, n.sum, n.hasDeadline = l.first, l.sum.plus(n.sum), n.hasDeadline || l.hasDeadline
		n.steepest = max(l.steepest, n.sum.slope)
	}
	if r := n.right; r != nil {
		n.steepest = max(n.steepest, n.sum.slope+r.steepest)
		n.last, n.sum, n.hasDeadline = r.last, n.sum.plus(r.sum), n.hasDeadline || r.hasDeadline
	}
	return n
}

func (n *node) insert(time int64, starts, deadlines int32) *node {
	switch {
	case n == nil:
		n = &node{time: time, priority: splitmix.Hash(time), starts: starts, deadlines: deadlines}
	case time == n.time:
		n.starts, n.deadlines = n.starts+starts, n.deadlines+deadlines
	case time < n.time:
		n.left = n.left.insert(time, starts, deadlines)
		if top := n.left; top.priority > n.priority {
			n.left = top.right
			top.right, n = n.refresh(), top
		}
	default:
		n.right = n.right.insert(time, starts, deadlines)
		if top := n.right; top.priority > n.priority {
			n.right = top.left
			top.left, n = n.refresh(), top
		}
	}
	return n.refresh()
}

// A Search brackets the largest load of jobs that may have run since they were added.
type Search struct {
	Now int64
	// Done is the work that they have done since. None of those that ran has a latest start after Reach.
	Done  wide.Uint
	Reach int64
	// Enough, in Units, is a load below which the bracket need not be tight.
	Enough int64

	// The largest load is at least Low, and at most the greater of Low and High Units. With no work Done it is Low, or below Enough.
	Low  Load
	High int64
	low  int64 // in Units
}

// Over searches the jobs.
func (s *Search) Over(jobs *Jobs) {
	s.Low = Load{Length: 1}
	s.visit(jobs.root, line{}, s.bound(jobs.root, line{}))
}

// visit searches a subtree, given the sum of all that lies before it, and its bound.
func (s *Search) visit(n *node, before line, bound int64) {
	switch {
	case bound < max(s.low, 1):
		return
	case bound < s.low/2+s.Enough/2: // halfway, so that High leaves room below Enough
		s.High = max(s.High, bound)
		return
	}
	after := before.plus(n.own())
	if n.left != nil {
		after = after.plus(n.left.sum)
	}
	if n.deadlines > 0 && n.time > s.Now {
		s.note(after.at(n.time), n.time)
	}
	if left, right := s.bound(n.left, before), s.bound(n.right, after); left > right {
		s.visit(n.left, before, left)
		s.visit(n.right, after, right)
	} else {
		s.visit(n.right, after, right)
		s.visit(n.left, before, left)
	}
}

// note takes the work that was forced before a deadline when the jobs were added. From Reach on all that is Done comes off it.
func (s *Search) note(work wide.Uint, deadline int64) {
	if deadline < s.Reach {
		s.High = max(s.High, NewLoad(work, deadline-s.Now).Units())
	}
	if work.Cmp(s.Done) > 0 {
		if load := NewLoad(work.Sub(s.Done), deadline-s.Now); s.Low.less(load) {
			s.Low, s.low = load, load.Units()
		}
	}
}

// bound is at least the load at each deadline of a subtree, in Units.
func (s *Search) bound(n *node, before line) int64 {
	if n == nil || !n.hasDeadline || n.last <= s.Now {
		return 0
	}
	work := before.at(n.first)
	if n.first >= s.Reach {
		work = work.Sub(s.Done)
	}
	upTo := func(t int64) int64 {
		return NewLoad(work.Add(wide.Mul(before.slope+n.steepest, t-n.first)), t-s.Now).Units()
	}
	return max(upTo(max(n.first, s.Now+1)), upTo(n.last))
}
