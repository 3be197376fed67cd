package horn

import (
	"cmp"
	"math/bits"
	"slices"
)

const (
	radixBits = 8
	// radixFrom is the length from which a radix sort beats comparisons.
	radixFrom = 96
)

// sortByTime sorts by times that are not negative. It returns the scratch list,
// which it replaces if that is too short.
func sortByTime[T any](items, scratch []T, time func(T) int64) []T {
	if len(items) < radixFrom {
		slices.SortFunc(items, func(a, b T) int { return cmp.Compare(time(a), time(b)) })
		return scratch
	}
	least, most := int64(never), int64(0)
	for _, item := range items {
		least, most = min(least, time(item)), max(most, time(item))
	}
	scratch = roomy(scratch[:0], len(items))[:len(items)]
	from, to := items, scratch
	for shift := 0; shift < bits.Len64(uint64(most-least)); shift += radixBits {
		var next [1 << radixBits]int32
		for _, item := range from {
			next[uint8((time(item)-least)>>shift)]++
		}
		var total int32
		for digit, count := range &next {
			next[digit], total = total, total+count
		}
		for _, item := range from {
			digit := uint8((time(item) - least) >> shift)
			to[next[digit]] = item
			next[digit]++
		}
		from, to = to, from
	}
	copy(items, from)
	return scratch
}
