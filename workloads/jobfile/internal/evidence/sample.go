package evidence

import (
	"slices"
	"strings"
)

const (
	firstRows   = 200 // are always kept
	sampleRows  = 8000
	sampleBytes = 16 << 20
)

// A Sample keeps the first rows of a table, and an even share of the others. It chooses them by a hash
// of their times, so that a row and its duplicate are kept together however far apart they stand.
type Sample struct {
	units []string // a line of them below the header
	rows  [][]string
	keys  []uint64
	mask  uint64 // a row is kept if its key has none of these bits
	bytes int
}

// Add offers a row. The salt and the times make its key.
func (s *Sample) Add(cells []string, salt int, times ...string) {
	const multiplier = 0x9e3779b97f4a7c15
	key := uint64(salt) * multiplier
	for _, text := range times {
		for i := range len(text) {
			key = key*31 + uint64(text[i])
		}
	}
	if key = (key ^ key>>32) * multiplier; len(s.rows) < firstRows {
		key = 1
	}
	if key&s.mask != 0 || s.bytes > sampleBytes {
		return
	}
	kept := make([]string, len(cells))
	for at, cell := range cells {
		kept[at] = strings.Clone(cell[:min(len(cell), 100)])
	}
	if s.rows == nil && !strings.ContainsAny(strings.Join(kept, ""), "0123456789") {
		s.units = kept
		return
	}
	s.rows, s.keys, s.bytes = append(s.rows, kept), append(s.keys, key), s.bytes+sizeOf(kept)
	if len(s.rows) > sampleRows || s.bytes > sampleBytes {
		s.halve()
	}
}

func sizeOf(cells []string) (bytes int) {
	for _, cell := range cells {
		bytes += 16 + len(cell)
	}
	return bytes
}

func (s *Sample) halve() {
	s.mask = s.mask>>1 | 1<<63
	for i, key := range s.keys {
		if key&s.mask != 0 {
			s.bytes, s.rows[i] = s.bytes-sizeOf(s.rows[i]), nil
		}
	}
	s.rows = slices.DeleteFunc(s.rows, func(row []string) bool { return row == nil })
	s.keys = slices.DeleteFunc(s.keys, func(key uint64) bool { return key&s.mask != 0 })
}

// HasFirstRows tells whether there are enough rows to profile a table whose others are like them.
func (s *Sample) HasFirstRows() bool { return len(s.rows) >= firstRows }

// IsEmpty tells whether there is no row.
func (s *Sample) IsEmpty() bool { return len(s.rows) == 0 }
