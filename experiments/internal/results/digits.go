package results

import (
	"math"
	"strconv"
)

// Number writes a figure with three significant digits, or with all before the point. An absent one is a dash.
func Number(x *float64) string { return number(x, 0) }

// number is Number with at least this many decimals, unless the figure is whole.
func number(x *float64, decimals int) string {
	switch {
	case x == nil:
		return "–"
	case *x == math.Trunc(*x):
		return fixed(*x+0, 0) // adding 0 turns −0 into 0
	}
	return fixed(*x, max(decimalsFor(*x, 3), decimals))
}

func fixed(x float64, decimals int) string { return strconv.FormatFloat(x, 'f', decimals, 64) }

// decimalsFor is the number of decimals that show this many significant digits of x.
func decimalsFor(x float64, digits int) int {
	if x == 0 {
		return 0
	}
	return max(digits-1-int(math.Floor(math.Log10(math.Abs(x)))), 0)
}

// Apart writes two figures as Number does, with more digits if it takes them to show the difference.
func Apart(a, b *float64) (textA, textB string) {
	if a == nil || b == nil || Compare(*a, *b) == 0 {
		return Number(a), Number(b)
	}
	decimals := decimalsFor(*a-*b, 1)
	return number(a, decimals), number(b, decimals)
}

// decimals show two significant digits of half the interval, so that its ends never print alike.
func (s Stat) decimals() int {
	if s.Low == nil {
		return 0
	}
	return decimalsFor((*s.High-*s.Low)/2, 2)
}

// MeanText writes the mean with the digits that its interval needs.
func (s Stat) MeanText() string { return number(s.Mean, s.decimals()) }

// IntervalText is as in "135.37 to 135.98", or a dash if there is no interval.
func (s Stat) IntervalText() string {
	if s.Low == nil {
		return Number(nil)
	}
	return number(s.Low, s.decimals()) + " to " + number(s.High, s.decimals())
}

// String is as in "135.68 ± 0.30". Without an interval it is the mean alone,
// and with one that is not centred on the mean it is as in "1 (0.839 to 1)".
func (s Stat) String() string {
	if s.Low == nil {
		return Number(s.Mean)
	}
	half := (*s.High - *s.Low) / 2
	if math.Abs(*s.Low+half-*s.Mean) > half/100 {
		return s.MeanText() + " (" + s.IntervalText() + ")"
	}
	decimals := max(s.decimals(), decimalsFor(*s.Mean, 3))
	return fixed(*s.Mean, decimals) + " ± " + fixed(half, decimals)
}
