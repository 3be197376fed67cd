// Package overlap finds the most machines that spans of time hold at once.
package overlap

import (
	"cmp"
	"slices"

	"github.com/machmin/machmin/internal/minheap"
)

// Peak takes n spans, each from its start up to but without its end. It stops counting at limit.
// Spans that come in order of their starts cost O(log k) each, where k of them overlap.
func Peak(n, limit int, span func(i int) (start, end int64, machines int)) (peak int) {
	type place struct {
		start int64
		index int
	}
	byStart := make([]place, n)
	for i := range byStart {
		start, _, _ := span(i)
		byStart[i] = place{start, i}
	}
	slices.SortFunc(byStart, func(a, b place) int { return cmp.Compare(a.start, b.start) })
	var ends minheap.Heap[int]
	held := 0
	for _, next := range byStart {
		start, end, machines := span(next.index)
		for len(ends) > 0 && ends[0].Major <= start {
			held -= ends.Pop().Item
		}
		if start < end {
			ends.Push(minheap.At(end, machines))
			held += machines
		}
		if peak = max(peak, held); peak >= limit {
			return limit
		}
	}
	return peak
}
