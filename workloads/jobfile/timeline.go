package jobfile

import (
	"cmp"
	"fmt"
	"slices"
	"time"
)

// A timeline links ticks to the times that a file holds.
type timeline struct {
	places  int  // a tick is 10^-places of the unit
	kind    kind // of the releases and deadlines
	unit    unit // 0 if the file's numbers have none
	zone    *time.Location
	offsets []offsetChange
	epoch   *time.Time // of an SWF log that says when it starts
}

// An offsetChange is the offset that timestamps have from a Unix time on.
type offsetChange struct {
	from   int64
	offset int32
}

// settleOffsets reduces the offsets of all timestamps to their changes, whatever the order of the rows.
func (t *timeline) settleOffsets() {
	same := func(a, b offsetChange) bool { return a.offset == b.offset }
	if slices.ContainsFunc(t.offsets, func(c offsetChange) bool { return !same(c, t.offsets[0]) }) {
		slices.SortFunc(t.offsets, func(a, b offsetChange) int {
			return cmp.Or(cmp.Compare(a.from, b.from), cmp.Compare(a.offset, b.offset))
		})
	}
	t.offsets = slices.Clone(slices.CompactFunc(t.offsets, same))
}

func (t *timeline) zoneAt(unix int64) *time.Location {
	if t.zone != nil || len(t.offsets) == 0 {
		return cmp.Or(t.zone, time.UTC)
	}
	later, _ := slices.BinarySearchFunc(t.offsets, unix+1, func(c offsetChange, at int64) int { return cmp.Compare(c.from, at) })
	return time.FixedZone("", int(t.offsets[max(later-1, 0)].offset))
}

func (t *timeline) appendTime(text []byte, tick int64) []byte {
	value := fromTicks(tick, t.places)
	switch {
	case t.kind == kindLocal:
		return time.Unix(value.whole, 1000*value.micro).UTC().AppendFormat(text, "2006-01-02T15:04:05.999999")
	case t.kind == kindZoned:
		return time.Unix(value.whole, 1000*value.micro).In(t.zoneAt(value.whole)).AppendFormat(text, time.RFC3339Nano)
	case t.kind == kindDuration && t.unit == second && !value.negative():
		text = fmt.Appendf(text, "%02d:%02d:%02d", value.whole/3600, value.whole/60%60, value.whole%60)
		return appendFraction(text, value.micro)
	}
	return value.appendTo(text)
}

func (t *timeline) formatDuration(ticks int64) string {
	value := fromTicks(ticks, t.places)
	if t.unit != second || !value.positive() {
		return string(value.appendTo(nil))
	}
	var text []byte
	if hours := value.whole / 3600; hours > 0 {
		text = fmt.Appendf(text, "%dh", hours)
	}
	if minutes := value.whole / 60 % 60; minutes > 0 {
		text = fmt.Appendf(text, "%dm", minutes)
	}
	if value.whole %= 60; value.positive() {
		text = append(value.appendTo(text), 's')
	}
	return string(text)
}
