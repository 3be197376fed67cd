package sim

import (
	"math"

	"github.com/machmin/machmin/internal/minheap"
)

// An eventKind's value is its place among the events of one instant.
type eventKind int64

const (
	completion eventKind = iota
	expiry
	llfChange // a pool under DelegateLLF must rearrange its jobs
	release
	wakeUp
	look // the source is asked, at the first whole tick after something happened
	tick
)

// An event's subject is the job's slot for a completion or an expiry, and the pool's index for an llfChange or a wake-up.
type event struct {
	time    int64
	kind    eventKind
	subject int32
}

func (e event) key() minheap.Key {
	return minheap.Key{Major: e.time, Minor: int64(e.kind)<<32 | int64(e.subject)}
}

// item numbers the event in the heap. A job's completion and expiry share an even number,
// so that one replaces the other. All other events have odd numbers.
func (e event) item() int {
	if e.kind <= expiry {
		return 2 * int(e.subject)
	}
	return 2*(int(e.subject)*int(tick-expiry)+int(e.kind-llfChange)) + 1
}

// never is the time of an event that does not come.
const never = math.MaxInt64

// An eventQueue orders events totally: by time, kind and subject. It holds at
// most one event a job, and one of each other kind a subject, so none is ever stale.
type eventQueue struct {
	heap minheap.Indexed[int]
	// The next release is kept outside the heap, since it would nearly always sift to the top and back.
	nextRelease int64
}

// set adds e, and replaces any event with the same item. e must not be a release.
func (q *eventQueue) set(e event) { q.heap.Set(e.item(), e.key()) }

func (q *eventQueue) cancel(kind eventKind, subject int32) {
	q.heap.Remove(event{kind: kind, subject: subject}.item())
}

// first is the next event. Its time is never if there is none.
func (q *eventQueue) first() event {
	next := event{time: q.nextRelease, kind: release}
	if q.heap.Len() > 0 {
		if _, key := q.heap.Min(); key.Less(next.key()) {
			return event{key.Major, eventKind(key.Minor >> 32), int32(key.Minor)}
		}
	}
	return next
}

func (q *eventQueue) remove(e event) {
	if e.kind == release {
		q.nextRelease = never
	} else {
		q.heap.Remove(e.item())
	}
}
