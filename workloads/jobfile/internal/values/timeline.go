package values

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/machmin/machmin/internal/wide"
)

// A Timeline links ticks to the times that a file holds.
type Timeline struct {
	Places  int   // a tick is 10^-places of the unit
	Parts   int64 // unless 0, the times given count parts, of which a tick has so many
	Kind    Kind  // of the releases and deadlines
	Unit    Unit  // 0 if the file's numbers have none
	Zone    *time.Location
	offsets []offsetChange
	Epoch   *time.Time // of an SWF log that says when it starts
}

// An offsetChange is the offset that timestamps have from a Unix time on.
type offsetChange struct {
	from   int64
	Offset int32
}

// settleOffsets reduces the offsets of all timestamps to their changes, whatever the order of the rows.
func (t *Timeline) settleOffsets() {
	same := func(a, b offsetChange) bool { return a.Offset == b.Offset }
	if slices.ContainsFunc(t.offsets, func(c offsetChange) bool { return !same(c, t.offsets[0]) }) {
		slices.SortFunc(t.offsets, func(a, b offsetChange) int {
			return cmp.Or(cmp.Compare(a.from, b.from), cmp.Compare(a.Offset, b.Offset))
		})
	}
	t.offsets = slices.Clone(slices.CompactFunc(t.offsets, same))
}

func (t *Timeline) zoneAt(unix int64) *time.Location {
	if t.Zone != nil || len(t.offsets) == 0 {
		return cmp.Or(t.Zone, time.UTC)
	}
	later, _ := slices.BinarySearchFunc(t.offsets, unix+1, func(c offsetChange, at int64) int { return cmp.Compare(c.from, at) })
	return time.FixedZone("", int(t.offsets[max(later-1, 0)].Offset))
}

// Value is a time in the unit. A part of a tick is rounded to six decimals.
func (t *Timeline) Value(time int64) Fixed {
	if t.Parts <= 1 || time < 0 {
		return FromTicks(time/max(t.Parts, 1), t.Places)
	}
	value := FromTicks(time/t.Parts, t.Places)
	micro, _ := wide.Mul(time%t.Parts, powerOfTen(maxPlaces-t.Places)).Add(wide.From(t.Parts / 2)).DivMod(t.Parts)
	micro += value.Micro
	return Fixed{value.Whole + micro/powerOfTen(maxPlaces), micro % powerOfTen(maxPlaces)}
}

// AppendTime writes a tick as the file would.
func (t *Timeline) AppendTime(text []byte, tick int64) []byte {
	value := t.Value(tick)
	switch {
	case t.Kind == KindLocal:
		return time.Unix(value.Whole, 1000*value.Micro).UTC().AppendFormat(text, "2006-01-02T15:04:05.999999")
	case t.Kind == KindZoned:
		return time.Unix(value.Whole, 1000*value.Micro).In(t.zoneAt(value.Whole)).AppendFormat(text, time.RFC3339Nano)
	case t.Kind == KindDuration && t.Unit == Second && !value.Negative():
		text = fmt.Appendf(text, "%02d:%02d:%02d", value.Whole/3600, value.Whole/60%60, value.Whole%60)
		return appendFraction(text, value.Micro)
	}
	return value.Append(text)
}

// FormatDuration writes 1h30m if the unit is a second, else a number.
func (t *Timeline) FormatDuration(ticks int64) string {
	value := t.Value(ticks)
	if t.Unit != Second || !value.Positive() {
		return string(value.Append(nil))
	}
	var text []byte
	if hours := value.Whole / 3600; hours > 0 {
		text = fmt.Appendf(text, "%dh", hours)
	}
	if minutes := value.Whole / 60 % 60; minutes > 0 {
		text = fmt.Appendf(text, "%dm", minutes)
	}
	if value.Whole %= 60; value.Positive() {
		text = append(value.Append(text), 's')
	}
	return string(text)
}

// Time is the date of a tick, if the file has dates. Timestamps without a zone come in a nameless one at offset 0.
func (t *Timeline) Time(tick int64) (date time.Time, ok bool) {
	value := t.Value(tick)
	date = time.Unix(value.Whole, 1000*value.Micro)
	switch {
	case t.Epoch != nil && value.Whole <= 1<<33:
		date = time.Unix(t.Epoch.Unix()+value.Whole, 1000*value.Micro).In(t.Epoch.Location())
	case t.Kind == KindZoned:
		date = date.In(t.zoneAt(value.Whole))
	default:
		return date.In(time.FixedZone("", 0)), t.Kind == KindLocal
	}
	if _, offset := date.Zone(); offset == 0 {
		date = date.UTC()
	}
	return date, true
}

// Date writes a tick as the file would, but as a timestamp if there is an epoch.
func (t *Timeline) Date(tick int64) string {
	if date, ok := t.Time(tick); ok && t.Epoch != nil {
		return date.Format(time.RFC3339Nano)
	}
	return string(t.AppendTime(nil, tick))
}
