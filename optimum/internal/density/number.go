package density

import (
	"encoding/binary"
	"math/big"
	"math/bits"
)

// A number is an unsigned 192-bit integer. Work has up to 85 bits and a length
// up to 61, and densities are compared by their cross products.
type number struct{ lo, mid, hi uint64 }

func numberOf(n int64) number { return number{lo: uint64(n)} }

func (a number) add(b number) number {
	lo, carry := bits.Add64(a.lo, b.lo, 0)
	mid, carry := bits.Add64(a.mid, b.mid, carry)
	hi, _ := bits.Add64(a.hi, b.hi, carry)
	return number{lo, mid, hi}
}

// sub returns a − b, for b ≤ a.
func (a number) sub(b number) number {
	lo, borrow := bits.Sub64(a.lo, b.lo, 0)
	mid, borrow := bits.Sub64(a.mid, b.mid, borrow)
	hi, _ := bits.Sub64(a.hi, b.hi, borrow)
	return number{lo, mid, hi}
}

func (a number) less(b number) bool {
	_, borrow := bits.Sub64(a.lo, b.lo, 0)
	_, borrow = bits.Sub64(a.mid, b.mid, borrow)
	_, borrow = bits.Sub64(a.hi, b.hi, borrow)
	return borrow != 0
}

func (a number) max(b number) number {
	if a.less(b) {
		return b
	}
	return a
}

// times returns a·n, for a below 2^128 and n not negative.
func (a number) times(n int64) number {
	carried, lo := bits.Mul64(a.lo, uint64(n))
	hi, mid := bits.Mul64(a.mid, uint64(n))
	mid, carry := bits.Add64(mid, carried, 0)
	return number{lo, mid, hi + carry}
}

func (a number) big() *big.Int {
	var bytes [24]byte
	binary.BigEndian.PutUint64(bytes[0:], a.hi)
	binary.BigEndian.PutUint64(bytes[8:], a.mid)
	binary.BigEndian.PutUint64(bytes[16:], a.lo)
	return new(big.Int).SetBytes(bytes[:])
}

// fromBig converts an integer below 2^128.
func fromBig(n *big.Int) number {
	var bytes [16]byte
	n.FillBytes(bytes[:])
	return number{lo: binary.BigEndian.Uint64(bytes[8:]), mid: binary.BigEndian.Uint64(bytes[0:])}
}

// A speed is work over length.
type speed struct {
	work   number
	length int64
}

func (a speed) float() float64 {
	return (float64(a.work.hi)*0x1p128 + float64(a.work.mid)*0x1p64 + float64(a.work.lo)) / float64(a.length)
}

func (a speed) less(b speed) bool { return a.work.times(b.length).less(b.work.times(a.length)) }
