// Package wide is unsigned 128-bit arithmetic, for sums and products of times.
package wide

import (
	"cmp"
	"math"
	"math/big"
	"math/bits"
)

// Uint is a 128-bit count. Its zero value is 0. Every int64 argument must be non-negative.
type Uint struct{ hi, lo uint64 }

// From widens n.
func From(n int64) Uint { return Uint{lo: uint64(n)} }

// Mul returns a·b.
func Mul(a, b int64) Uint {
	hi, lo := bits.Mul64(uint64(a), uint64(b))
	return Uint{hi, lo}
}

// Add returns u + v.
func (u Uint) Add(v Uint) Uint {
	lo, carry := bits.Add64(u.lo, v.lo, 0)
	return Uint{u.hi + v.hi + carry, lo}
}

// Sub returns u − v, for v ≤ u.
func (u Uint) Sub(v Uint) Uint {
	lo, borrow := bits.Sub64(u.lo, v.lo, 0)
	return Uint{u.hi - v.hi - borrow, lo}
}

// Cmp returns −1, 0 or +1 as u is below, at or above v.
func (u Uint) Cmp(v Uint) int {
	if u.hi != v.hi {
		return cmp.Compare(u.hi, v.hi)
	}
	return cmp.Compare(u.lo, v.lo)
}

// DivMod returns ⌊u/d⌋ and the remainder. A quotient past int64 comes back as math.MaxInt64, remainder 0.
func (u Uint) DivMod(d int64) (quotient, remainder int64) {
	if u.hi >= uint64(d) {
		return math.MaxInt64, 0
	}
	q, r := bits.Div64(u.hi, u.lo, uint64(d))
	if q >= math.MaxInt64 {
		return math.MaxInt64, 0
	}
	return int64(q), int64(r)
}

// CeilDiv returns ⌈u/d⌉, or math.MaxInt64 if that is less.
func (u Uint) CeilDiv(d int64) int64 {
	quotient, remainder := u.DivMod(d)
	if remainder > 0 {
		quotient++
	}
	return quotient
}

// Big returns u as a big.Int.
func (u Uint) Big() *big.Int {
	n := new(big.Int).SetUint64(u.hi)
	return n.Lsh(n, 64).Or(n, new(big.Int).SetUint64(u.lo))
}
