package jobfile

import (
	"errors"
	"math/big"
	"strconv"
	"strings"

	"github.com/machmin/machmin/sim"
)

const (
	maxPlaces = 6
	million   = 1_000_000
)

var errPastLimit = errors.New("is past the limit of 2^60 for a time")

// A fixed is the number whole + micro/10^6, with 0 ≤ micro < 10^6 and |whole| about 2^60 at most.
type fixed struct{ whole, micro int64 }

func (f fixed) negative() bool { return f.whole < 0 }
func (f fixed) positive() bool { return f.whole > 0 || f.whole == 0 && f.micro > 0 }

func (f fixed) after(g fixed) bool {
	return f.whole > g.whole || f.whole == g.whole && f.micro > g.micro
}

func (f fixed) plus(g fixed) fixed {
	if micro := f.micro + g.micro; micro < million {
		return fixed{f.whole + g.whole, micro}
	}
	return fixed{f.whole + g.whole + 1, f.micro + g.micro - million}
}

func (f fixed) minus(g fixed) fixed {
	if f.micro >= g.micro {
		return fixed{f.whole - g.whole, f.micro - g.micro}
	}
	return fixed{f.whole - g.whole - 1, f.micro - g.micro + million}
}

// places is how many decimals it takes to write f.
func (f fixed) places() int {
	if f.micro == 0 {
		return 0
	}
	places := maxPlaces
	for micro := f.micro; micro%10 == 0; micro /= 10 {
		places--
	}
	return places
}

// ticks returns ⌈f·10^places⌉, held as by magnify.
func (f fixed) ticks(places int) int64 {
	if places == 0 && f.micro == 0 {
		return f.whole
	}
	tick := powerOfTen(maxPlaces - places)
	return min(magnify(f.whole, places)+(f.micro+tick-1)/tick, sim.MaxTime+1)
}

func (f fixed) rat() *big.Rat {
	value := big.NewRat(f.micro, million)
	return value.Add(value, new(big.Rat).SetInt64(f.whole))
}

func (f fixed) appendTo(text []byte) []byte {
	if f.negative() {
		return fixed{}.minus(f).appendTo(append(text, '-'))
	}
	return appendFraction(strconv.AppendInt(text, f.whole, 10), f.micro)
}

func appendFraction(text []byte, micro int64) []byte {
	if micro == 0 {
		return text
	}
	return append(append(text, '.'), strings.TrimRight(strconv.FormatInt(million+micro, 10)[1:], "0")...)
}

func fromTicks(ticks int64, places int) fixed {
	if places == 0 {
		return fixed{whole: ticks}
	}
	perUnit := powerOfTen(places)
	whole, rest := ticks/perUnit, ticks%perUnit
	if rest < 0 {
		whole, rest = whole-1, rest+perUnit
	}
	return fixed{whole, rest * powerOfTen(maxPlaces-places)}
}

// roundUp returns the least fixed at or above value, and whether the two are equal.
func roundUp(value *big.Rat) (f fixed, exact bool, err error) {
	micros, rest := new(big.Int).Mul(value.Num(), big.NewInt(million)), new(big.Int)
	micros.DivMod(micros, value.Denom(), rest)
	if exact = rest.Sign() == 0; !exact {
		micros.Add(micros, big.NewInt(1))
	}
	whole, micro := micros.DivMod(micros, big.NewInt(million), rest)
	if whole.CmpAbs(big.NewInt(sim.MaxTime)) > 0 {
		return fixed{}, false, errPastLimit
	}
	return fixed{whole.Int64(), micro.Int64()}, exact, nil
}

// magnify returns n·10^places. What would pass ±2^60 stops just past it, where a later check finds it.
func magnify(n int64, places int) int64 {
	for range places {
		if n > sim.MaxTime/10 {
			return sim.MaxTime + 1
		}
		if n < -sim.MaxTime/10 {
			return -sim.MaxTime - 1
		}
		n *= 10
	}
	return n
}

func powerOfTen(exponent int) int64 {
	return [...]int64{1, 10, 100, 1000, 10_000, 100_000, million}[exponent]
}
