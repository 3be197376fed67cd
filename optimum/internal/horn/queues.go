package horn

import (
	"math"
	"math/bits"
)

const never = math.MaxInt64

// A timed is a value with the time that orders it.
type timed[T any] struct {
	time  int64
	value T
}

// A timeHeap has the item with the least time first.
type timeHeap[T any] []timed[T]

func (h *timeHeap[T]) push(item timed[T]) {
	*h = append(roomy(*h, 1), item)
	h.rise(len(*h)-1, item)
}

func (h timeHeap[T]) rise(hole int, item timed[T]) {
	for hole > 0 && h[(hole-1)/2].time > item.time {
		h[hole] = h[(hole-1)/2]
		hole = (hole - 1) / 2
	}
	h[hole] = item
}

// pop sinks the hole to a leaf and lets the last item rise from there, which
// leaves the processor few branches to guess.
func (h *timeHeap[T]) pop() {
	heap, last := *h, len(*h)-1
	hole := 0
	for child := 1; child < last; child = 2*hole + 1 {
		child += int(uint64(heap[child+1].time-heap[child].time) >> 63)
		heap[hole] = heap[child]
		hole = child
	}
	heap.rise(hole, heap[last])
	*h = heap[:last]
}

// A tournament holds a key for each of a fixed number of slots and knows the least.
type tournament []contender

type contender struct {
	key  int64
	slot int
}

// emptied returns a tournament in which every slot has the key never.
func (t tournament) emptied(slots int) tournament {
	t = zeroed(t, 2<<bits.Len(uint(max(slots, 1)-1)))
	for i := range t {
		t[i].key = never
	}
	return t
}

func (t tournament) least() contender { return t[1] }

func (t tournament) set(slot int, key int64) {
	node := len(t)/2 + slot
	for ; node > 1; node /= 2 {
		t[node] = contender{key, slot}
		rival := t[node^1]
		if rival.key < key {
			slot = rival.slot
		}
		key = min(key, rival.key)
	}
	t[node] = contender{key, slot}
}
