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
// O(log n), and memory follows the distance from the least item held to the greatest.
type Heap[Item ~int | ~int32] struct {
	entries []entry[Item]
	places  []int32 // by item − base: 1 + its index in entries, or 0
	base    Item
}

type entry[Item ~int | ~int32] struct {
	key  Key
	item Item
}

// Len counts the items.
func (h *Heap[Item]) Len() int { return len(h.entries) }

// Has reports whether the heap holds item.
func (h *Heap[Item]) Has(item Item) bool { return h.covers(item) && h.places[item-h.base] != 0 }

func (h *Heap[Item]) covers(item Item) bool { return uint(item-h.base) < uint(len(h.places)) }

// Key returns the key of an item that the heap holds.
func (h *Heap[Item]) Key(item Item) Key { return h.entries[h.places[item-h.base]-1].key }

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
	if !h.covers(item) {
		h.slideTo(item)
	}
	if place := h.places[item-h.base]; place != 0 {
		h.siftUp(h.sinkHole(int(place-1)), entry[Item]{key, item})
		return
	}
	h.entries = append(h.entries, entry[Item]{})
	h.siftUp(len(h.entries)-1, entry[Item]{key, item})
}

// Remove drops item if the heap holds it.
func (h *Heap[Item]) Remove(item Item) {
	if !h.Has(item) {
		return
	}
	hole, last := int(h.places[item-h.base]-1), h.entries[len(h.entries)-1]
	h.places[item-h.base] = 0
	h.entries = h.entries[:len(h.entries)-1]
	if hole < len(h.entries) {
		h.siftUp(h.sinkHole(hole), last)
	}
}

// Clear drops every item.
func (h *Heap[Item]) Clear() {
	for _, e := range h.entries {
		h.places[e.item-h.base] = 0
	}
	h.entries = h.entries[:0]
}

// slideTo moves places to cover item and all that is held, with as much room again on each side.
func (h *Heap[Item]) slideTo(item Item) {
	least, greatest := item, item
	for _, e := range h.entries {
		least, greatest = min(least, e.item), max(greatest, e.item)
		h.places[e.item-h.base] = 0
	}
	span := greatest - least + 1
	if size := 3*int(span) + 16; size > len(h.places) {
		h.places = make([]int32, max(size, 2*len(h.places)))
	}
	h.base = max(least-span, 0)
	for i, e := range h.entries {
		h.places[e.item-h.base] = int32(i + 1)
	}
}

// sinkHole moves a hole down to a leaf. Most entries belong near one, so this and siftUp mispredict less than sifting down.
func (h *Heap[Item]) sinkHole(hole int) int {
	entries, places, base := h.entries, h.places, h.base
	for child := 2*hole + 1; child < len(entries); child = 2*hole + 1 {
		if child+1 < len(entries) {
			child += entries[child+1].key.oneIfLess(entries[child].key)
		}
		entries[hole] = entries[child]
		places[entries[child].item-base] = int32(hole + 1)
		hole = child
	}
	return hole
}

// siftUp moves the hole up to where e belongs, and puts e there.
func (h *Heap[Item]) siftUp(hole int, e entry[Item]) {
	entries, places, base := h.entries, h.places, h.base
	for parent := (hole - 1) / 2; hole > 0 && e.key.Less(entries[parent].key); parent = (hole - 1) / 2 {
		entries[hole] = entries[parent]
		places[entries[parent].item-base] = int32(hole + 1)
		hole = parent
	}
	entries[hole] = e
	places[e.item-base] = int32(hole + 1)
}
