package minheap

import "iter"

// An Indexed is a Heap of distinct whole numbers, any of which can be removed or given a new key.
// Its zero value is empty. Its memory follows the distance from the least item held to the greatest.
type Indexed[Item integer] struct {
	entries Heap[Item]
	places  []int32 // by item − base: 1 + its index in entries, or 0
	base    Item
}

// Len counts the items.
func (h *Indexed[Item]) Len() int { return len(h.entries) }

// Has reports whether the heap holds item.
func (h *Indexed[Item]) Has(item Item) bool { return h.covers(item) && h.places[item-h.base] != 0 }

func (h *Indexed[Item]) covers(item Item) bool { return uint(item-h.base) < uint(len(h.places)) }

// Key returns the key of an item that the heap holds.
func (h *Indexed[Item]) Key(item Item) Key { return h.entries[h.places[item-h.base]-1].Key }

// All gives the items in no order.
func (h *Indexed[Item]) All() iter.Seq[Item] {
	return func(yield func(Item) bool) {
		for _, entry := range h.entries {
			if !yield(entry.Item) {
				return
			}
		}
	}
}

// Min returns the first item of a heap that is not empty.
func (h *Indexed[Item]) Min() (Item, Key) { return h.entries[0].Item, h.entries[0].Key }

// Pop removes and returns the first item of a heap that is not empty.
func (h *Indexed[Item]) Pop() (Item, Key) {
	item, key := h.Min()
	h.Remove(item)
	return item, key
}

// Set adds item, or changes its key.
func (h *Indexed[Item]) Set(item Item, key Key) {
	if !h.covers(item) {
		h.slideTo(item)
	}
	hole := int(h.places[item-h.base] - 1)
	if hole < 0 {
		hole, h.entries = len(h.entries), append(h.entries, Entry[Item]{})
	}
	h.entries.fill(hole, Entry[Item]{key, item}, h.places, h.base)
}

// Remove drops item if the heap holds it.
func (h *Indexed[Item]) Remove(item Item) {
	if !h.Has(item) {
		return
	}
	hole, last := int(h.places[item-h.base]-1), h.entries[len(h.entries)-1]
	h.places[item-h.base] = 0
	h.entries = h.entries[:len(h.entries)-1]
	if hole < len(h.entries) {
		h.entries.fill(hole, last, h.places, h.base)
	}
}

// Clear drops every item.
func (h *Indexed[Item]) Clear() {
	for _, e := range h.entries {
		h.places[e.Item-h.base] = 0
	}
	h.entries = h.entries[:0]
}

// slideTo moves places to cover item and all that is held, with as much room again on each side.
func (h *Indexed[Item]) slideTo(item Item) {
	least, greatest := item, item
	for _, e := range h.entries {
		least, greatest = min(least, e.Item), max(greatest, e.Item)
		h.places[e.Item-h.base] = 0
	}
	span := greatest - least + 1
	if size := 3*int(span) + 16; size > len(h.places) {
		h.places = make([]int32, max(size, 2*len(h.places)))
	}
	h.base = max(least-span, 0)
	for i, e := range h.entries {
		h.places[e.Item-h.base] = int32(i + 1)
	}
}
