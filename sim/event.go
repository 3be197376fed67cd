package sim

import "github.com/machmin/machmin/internal/minheap"

// An eventKind's value is its place among the events of one instant.
type eventKind int64

const (
	completion eventKind = iota
	expiry
	stretchEnd // of a pool that the engine runs by least laxity
	release
	wakeUp
	tick
)

// An event's subject is a seat for a completion or an expiry, and a pool for a stretch's end or a wake-up.
type event struct {
	time    int64
	kind    eventKind
	subject int32
}

// An eventQueue orders events totally: by time, kind and subject. It holds at
// most one event a job, and one of each other kind a subject, so none is ever stale.
type eventQueue struct {
	heap minheap.Heap[int]
}

// item gives the jobs' events the even numbers and all others the odd ones.
func (e event) item() int {
	if e.kind <= expiry {
		return 2 * int(e.subject)
	}
	return 2*(int(e.subject)*int(tick-expiry)+int(e.kind-stretchEnd)) + 1
}

// set adds e in place of the event that it outdates.
func (q *eventQueue) set(e event) {
	q.heap.Set(e.item(), minheap.Key{Major: e.time, Minor: int64(e.kind)<<32 | int64(e.subject)})
}

func (q *eventQueue) cancel(kind eventKind, subject int32) {
	q.heap.Remove(event{kind: kind, subject: subject}.item())
}

func (q *eventQueue) peek() (event, bool) {
	if q.heap.Len() == 0 {
		return event{}, false
	}
	_, key := q.heap.Min()
	return event{key.Major, eventKind(key.Minor >> 32), int32(key.Minor)}, true
}

// popAt removes the next event if it is at time.
func (q *eventQueue) popAt(time int64) (event, bool) {
	e, ok := q.peek()
	if !ok || e.time != time {
		return event{}, false
	}
	q.heap.Pop()
	return e, true
}
