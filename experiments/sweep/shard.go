package sweep

import (
	"fmt"
	"strconv"
	"strings"
)

const (
	maxRuns   = 10_000_000
	maxShards = 1_000_000
)

// ParseShard reads "I/N".
func ParseShard(text string) (Shard, error) {
	first, second, _ := strings.Cut(text, "/")
	index, badIndex := strconv.Atoi(first)
	count, badCount := strconv.Atoi(second)
	if badIndex != nil || badCount != nil {
		return Shard{}, fmt.Errorf("shard %q: expected I/N, such as 1/4", text)
	}
	shard := Shard{index, count}
	return shard, shard.check()
}

// String writes the shard as ParseShard reads it.
func (s Shard) String() string { return fmt.Sprintf("%d/%d", s.Index, s.Count) }

func (s Shard) check() error {
	if s.Index < 1 || s.Index > s.Count || s.Count > maxShards {
		return fmt.Errorf("shard %v: expected I/N with I from 1 to N, and N at most %d", s, maxShards)
	}
	return nil
}

func whole() Shard { return Shard{1, 1} }

func (s Shard) describe() string {
	if s == whole() {
		return "the whole experiment"
	}
	return "shard " + s.String()
}
