package dispatch

// An Entry is a job or a machine with the time by which it is ordered.
type Entry struct {
	Time  int64
	Index int
}

func (e Entry) before(other Entry) bool {
	return e.Time < other.Time || e.Time == other.Time && e.Index < other.Index
}

// A Heap holds its earliest entry at index 0. Unlike container/heap it allocates
// nothing for an entry.
type Heap []Entry

// Push adds an entry.
func (h *Heap) Push(entry Entry) {
	heap := append(*h, entry)
	at := len(heap) - 1
	for ; at > 0 && entry.before(heap[(at-1)/2]); at = (at - 1) / 2 {
		heap[at] = heap[(at-1)/2]
	}
	heap[at] = entry
	*h = heap
}

// Pop removes the earliest entry.
func (h *Heap) Pop() Entry {
	top, last := (*h)[0], (*h)[len(*h)-1]
	if *h = (*h)[:len(*h)-1]; len(*h) > 0 {
		h.ReplaceTop(last)
	}
	return top
}

// ReplaceTop puts an entry in the place of the earliest.
func (h Heap) ReplaceTop(entry Entry) {
	at := 0
	for child := 1; child < len(h); child = 2*at + 1 {
		if child+1 < len(h) && h[child+1].before(h[child]) {
			child++
		}
		if !h[child].before(entry) {
			break
		}
		h[at], at = h[child], child
	}
	h[at] = entry
}
