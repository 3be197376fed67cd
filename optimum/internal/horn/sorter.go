package horn

import "math/bits"

const (
	radixBits = 8
	// radixFrom is the length from which a radix sort beats insertion.
	radixFrom = 96
)

// A sorter sorts by times that are not negative, with a buffer that it keeps.
type sorter[T any] struct{ scratch []timed[T] }

func (s *sorter[T]) sort(items []timed[T]) {
	if len(items) < radixFrom {
		for i, item := range items {
			for ; i > 0 && items[i-1].time > item.time; i-- {
				items[i] = items[i-1]
			}
			items[i] = item
		}
		return
	}
	least, most := int64(never), int64(0)
	for _, item := range items {
		least, most = min(least, item.time), max(most, item.time)
	}
	s.scratch = roomy(s.scratch[:0], len(items))
	from, to := items, s.scratch[:len(items)]
	for shift := 0; shift < bits.Len64(uint64(most-least)); shift += radixBits {
		var next [1 << radixBits]int32
		for _, item := range from {
			next[uint8((item.time-least)>>shift)]++
		}
		var total int32
		for digit, count := range &next {
			next[digit], total = total, total+count
		}
		for _, item := range from {
			digit := uint8((item.time - least) >> shift)
			to[next[digit]] = item
			next[digit]++
		}
		from, to = to, from
	}
	copy(items, from)
}
