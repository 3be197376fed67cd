// Package minheap is a priority queue of small whole numbers whose keys can
// change. Unlike container/heap it boxes nothing and calls through no
// interface, so a run in its steady state allocates nothing.
package minheap

import "math/bits"

// A Key orders by Major, then by Minor.
type Key struct{ Major, Minor int64 }

// Less reports whether k comes before other.
func (k Key) Less(other Key) bool { return k.oneIfLess(other) == 1 }

// oneIfLess compares without a branch, which the processor would mispredict half of the time.
func (k Key) oneIfLess(other Key) int {
	const sign = 1 << 63
	_, borrow := bits.Sub64(uint64(k.Minor)^sign, uint64(other.Minor)^sign, 0)
	_, borrow = bits.Sub64(uint64(k.Major)^sign, uint64(other.Major)^sign, borrow)
	return int(borrow)
}

// Reversed turns the order around, which makes a Heap give its greatest key first.
func (k Key) Reversed() Key { return Key{-k.Major, -k.Minor} }

// A Heap holds each item at most once. Its zero value is empty. Changes cost
// O(log n), and memory follows the greatest item ever held.
type Heap[Item ~int | ~int32] struct {
	entries []entry[Item]
	places  []int32 // by item: 1 + its index in entries, or 0
}

type entry[Item ~int | ~int32] struct {
	key  Key
	item Item
}

// Len counts the items.
func (h *Heap[Item]) Len() int { return len(h.entries) }

// Has reports whether the heap holds item.
func (h *Heap[Item]) Has(item Item) bool { return int(item) < len(h.places) && h.places[item] != 0 }

// Key returns the key of an item that the heap holds.
func (h *Heap[Item]) Key(item Item) Key { return h.entries[h.places[item]-1].key }

// Min returns the first item of a heap that is not empty.
func (h *Heap[Item]) Min() (Item, Key) { return h.entries[0].item, h.entries[0].key }

// Pop removes and returns the first item of a heap that is not empty.
func (h *Heap[Item]) Pop() (Item, Key) {
	item, key := h.Min()
	h.Remove(item)
	return item, key
}

// Set adds item, or changes its key.
func (h *Heap[Item]) Set(item Item, key Key) {
	if missing := int(item) + 1 - len(h.places); missing > 0 {
		h.places = append(h.places, make([]int32, max(missing, len(h.places)))...)
	}
	if h.places[item] == 0 {
		h.entries = append(h.entries, entry[Item]{})
		h.places[item] = int32(len(h.entries))
	}
	h.sift(int(h.places[item]-1), entry[Item]{key, item})
}

// Remove drops item if the heap holds it.
func (h *Heap[Item]) Remove(item Item) {
	if !h.Has(item) {
		return
	}
	hole, last := int(h.places[item]-1), h.entries[len(h.entries)-1]
	h.places[item] = 0
	h.entries = h.entries[:len(h.entries)-1]
	if hole < len(h.entries) {
		h.sift(hole, last)
	}
}

// Clear drops every item.
func (h *Heap[Item]) Clear() {
	for _, e := range h.entries {
		h.places[e.item] = 0
	}
	h.entries = h.entries[:0]
}

// sift moves the hole up or down to where e belongs, and puts e there.
func (h *Heap[Item]) sift(hole int, e entry[Item]) {
	entries, places := h.entries, h.places
	for hole > 0 && e.key.Less(entries[(hole-1)/2].key) {
		parent := (hole - 1) / 2
		entries[hole] = entries[parent]
		places[entries[hole].item] = int32(hole + 1)
		hole = parent
	}
	for child := 2*hole + 1; child < len(entries); child = 2*hole + 1 {
		if child+1 < len(entries) {
			child += entries[child+1].key.oneIfLess(entries[child].key)
		}
		if !entries[child].key.Less(e.key) {
			break
		}
		entries[hole] = entries[child]
		places[entries[hole].item] = int32(hole + 1)
		hole = child
	}
	entries[hole] = e
	places[e.item] = int32(hole + 1)
}
