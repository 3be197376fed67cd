package policies

import (
	"math"
	"math/big"
)

// Bounds and pool sizes are exact rationals. The two irrational constants have
// 80 places, far more than can change a ceiling within the limits on times and jobs.
const (
	eulerDigits = "2.71828182845904523536028747135266249775724709369995957496696762772407663035354759"
	piDigits    = "3.14159265358979323846264338327950288419716939937510582097494459230781640628620899"
)

func euler() *big.Rat { return decimal(eulerDigits) }

func decimal(digits string) *big.Rat {
	value, _ := new(big.Rat).SetString(digits)
	return value
}

func whole(n int) *big.Rat { return big.NewRat(int64(n), 1) }

func sum(terms ...*big.Rat) *big.Rat {
	total := new(big.Rat)
	for _, term := range terms {
		total.Add(total, term)
	}
	return total
}

func product(a, b *big.Rat) *big.Rat  { return new(big.Rat).Mul(a, b) }
func quotient(a, b *big.Rat) *big.Rat { return new(big.Rat).Quo(a, b) }
func inverse(a *big.Rat) *big.Rat     { return new(big.Rat).Inv(a) }
func oneMinus(a *big.Rat) *big.Rat    { return new(big.Rat).Sub(whole(1), a) }

// ceilTimes is ⌈c·m⌉, or math.MaxInt if that is less, which the engine refuses to open.
func ceilTimes(c *big.Rat, m int) int {
	n := big.NewInt(int64(m))
	n.Mul(n, c.Num()).Add(n, c.Denom()).Sub(n, big.NewInt(1)).Quo(n, c.Denom())
	if !n.IsInt64() {
		return math.MaxInt
	}
	return int(n.Int64())
}
