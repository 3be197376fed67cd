package values

import (
	"cmp"
	"errors"
	"regexp"
	"time"
)

// A Bound is a point in time that the user gave, to hold a file's releases against.
type Bound struct {
	at     Fixed
	onWall bool // it has no offset, so each release counts as its own clock shows it
}

// IsAfter reports whether the bound is later than a release that the same clock has read.
func (b Bound) IsAfter(release *Reading) bool {
	if b.onWall {
		return b.at.After(release.Plus(Fixed{Whole: int64(release.Offset)}))
	}
	return b.at.After(release.Fixed)
}

var yearAndMonth = regexp.MustCompile(`^\d{4}-\d\d$`)

// ReadBound reads the value of --from or --until: a time, or a month such as 2024-03 for its start. It does not change the
// notation.
func (n Notation) ReadBound(text string) (Reading, error) {
	if yearAndMonth.MatchString(text) {
		text += "-01"
	}
	n.Mark = '.'
	return n.Read(text, Hour)
}

// Bound reads a point in time on this clock, once the first release has shown what kind they are.
func (c *Clock) Bound(text string, first Fixed) (Bound, error) {
	r, err := c.Notation.ReadBound(text)
	switch {
	case err != nil:
		return Bound{}, err
	case c.kind >= KindLocal && !r.IsDate():
		return Bound{}, errors.New("is no date, but the releases are; write it as 2024-02-01 or 2024-02-01T08:30")
	case c.kind == KindLocal && r.Kind == KindZoned:
		return Bound{}, errors.New("has an offset, but the releases have none; drop it, or give --timezone")
	case c.kind >= KindLocal, r.Kind == KindNumber:
		return Bound{at: r.Fixed, onWall: r.Kind == KindLocal}, nil
	case r.Kind == KindDuration:
		r, err = r.Convert(Second, c.RealUnit())
	case c.Epoch != nil:
		if r.Kind == KindLocal {
			r.Whole = onWall(time.Unix(r.Whole, 0).UTC(), c.Epoch.Location()).Unix()
		}
		r.Whole -= c.Epoch.Unix()
	case c.kind == KindNumber && UnixUnit(first.Whole) != 0:
		r, err = r.Convert(Second, cmp.Or(c.unix, UnixUnit(first.Whole)))
	default:
		return Bound{}, errors.New("is a date, but the releases have none; write it as they are written")
	}
	return Bound{at: r.Fixed}, err
}
