package firstfit

import (
	"math"

	"github.com/machmin/machmin/internal/minheap"
	"github.com/machmin/machmin/internal/splitmix"
	"github.com/machmin/machmin/sim"
)

// A Job is ordered by its Key: the deadline, then the number of its arrival.
type Job struct {
	ID   sim.JobID
	Key  minheap.Key
	Work int64
}

// mostWork is past every deadline. Sums stop there, so that those of an overloaded machine cannot overflow.
const mostWork = 2 * sim.MaxTime

// A Queue is a treap of the jobs that wait for one machine. Nil is empty. Each method costs O(log n).
type Queue struct {
	job         Job
	left, right *Queue
	work        int64 // of the subtree
	latestStart int64 // from which EDF meets all its deadlines
}

// Work sums the jobs' work.
func (q *Queue) Work() int64 {
	if q == nil {
		return 0
	}
	return q.work
}

// LatestStart is the last time from which EDF meets every deadline.
func (q *Queue) LatestStart() int64 {
	if q == nil {
		return math.MaxInt64
	}
	return q.latestStart
}

// Admits reports whether EDF, from start on, would meet the deadlines of the job and of all that come after it.
func (q *Queue) Admits(start int64, job Job) bool {
	for end := start + job.Work; end <= job.Key.Major; {
		switch {
		case q == nil:
			return true
		case q.job.Key.Less(job.Key):
			end, q = end+q.workUpToRoot(), q.right
		case end > q.startForRoot():
			return false
		default:
			q = q.left
		}
	}
	return false
}

func (q *Queue) workUpToRoot() int64 { return q.left.Work() + q.job.Work }

// startForRoot is the latest start of the subtree that meets the deadlines of its root and of the jobs after it.
func (q *Queue) startForRoot() int64 {
	return min(q.job.Key.Major, q.right.LatestStart()) - q.workUpToRoot()
}

// First is the most urgent job of a queue that is not empty.
func (q *Queue) First() Job {
	for q.left != nil {
		q = q.left
	}
	return q.job
}

// Last is the least urgent one.
func (q *Queue) Last() Job {
	for q.right != nil {
		q = q.right
	}
	return q.job
}

// With returns the queue with one more job.
func (q *Queue) With(job Job) *Queue {
	before, after := q.split(job.Key)
	return join(join(before, (&Queue{job: job}).summed()), after)
}

// Without returns the queue without the job of that key, which it must hold.
func (q *Queue) Without(key minheap.Key) *Queue {
	switch {
	case key == q.job.Key:
		return join(q.left, q.right)
	case key.Less(q.job.Key):
		q.left = q.left.Without(key)
	default:
		q.right = q.right.Without(key)
	}
	return q.summed()
}

func (q *Queue) summed() *Queue {
	q.work = min(q.workUpToRoot()+q.right.Work(), mostWork)
	q.latestStart = max(min(q.left.LatestStart(), q.startForRoot()), -mostWork)
	return q
}

func (q *Queue) split(key minheap.Key) (before, after *Queue) {
	switch {
	case q == nil:
		return nil, nil
	case q.job.Key.Less(key):
		q.right, after = q.right.split(key)
		return q.summed(), after
	}
	before, q.left = q.left.split(key)
	return before, q.summed()
}

func join(before, after *Queue) *Queue {
	switch {
	case before == nil:
		return after
	case after == nil:
		return before
	case splitmix.Hash(int64(before.job.ID)) > splitmix.Hash(int64(after.job.ID)):
		before.right = join(before.right, after)
		return before.summed()
	}
	after.left = join(before, after.left)
	return after.summed()
}
