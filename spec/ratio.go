package spec

import (
	"fmt"
	"math/big"
	"regexp"
	"strings"

	"github.com/machmin/machmin/internal/wide"
)

// A Ratio is an exact non-negative rational. Its comparisons never round.
type Ratio struct{ num, den int64 }

// NewRatio returns num/den. It panics unless num ≥ 0 and den > 0.
func NewRatio(num, den int64) Ratio {
	if num < 0 || den <= 0 {
		panic(fmt.Sprintf("spec: %d/%d is not a non-negative ratio", num, den))
	}
	lowest := big.NewRat(num, den)
	return Ratio{lowest.Num().Int64(), lowest.Denom().Int64()}
}

// ratioSyntax keeps out what big.Rat would also take: signs, other bases and vast exponents.
var ratioSyntax = regexp.MustCompile(`^(\d+/\d+|(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,2})?)$`)

// ParseRatio reads a decimal such as 0.3, or a fraction such as 1/3.
func ParseRatio(text string) (Ratio, error) {
	value, ok := new(big.Rat), ratioSyntax.MatchString(text)
	if top, bottom, isFraction := strings.Cut(text, "/"); ok && isFraction {
		// big.Rat would read a leading zero as octal.
		num, _ := new(big.Int).SetString(top, 10)
		den, _ := new(big.Int).SetString(bottom, 10)
		if ok = den.Sign() > 0; ok {
			value.SetFrac(num, den)
		}
	} else if ok {
		_, ok = value.SetString(text)
	}
	if !ok {
		return Ratio{}, fmt.Errorf("%q is not a number such as 0.3 or 1/3", text)
	}
	if !value.Num().IsInt64() || !value.Denom().IsInt64() {
		return Ratio{}, fmt.Errorf("%q has more than 18 digits", text)
	}
	return Ratio{value.Num().Int64(), value.Denom().Int64()}, nil
}

// Fraction returns the numerator and the denominator, in lowest terms.
func (r Ratio) Fraction() (num, den int64) { return r.num, max(r.den, 1) }

// Rat returns r as a new big.Rat.
func (r Ratio) Rat() *big.Rat { return big.NewRat(r.Fraction()) }

// Float returns r rounded to a float64.
func (r Ratio) Float() float64 {
	num, den := r.Fraction()
	return float64(num) / float64(den)
}

// Cmp returns −1, 0 or +1 as r is below, at or above other.
func (r Ratio) Cmp(other Ratio) int {
	return wide.Mul(r.num, max(other.den, 1)).Cmp(wide.Mul(other.num, max(r.den, 1)))
}

// Floor returns ⌊r·n⌋ for n ≥ 0, or math.MaxInt64 if that is less.
// For a whole number x, x ≤ r·n exactly when x ≤ r.Floor(n).
func (r Ratio) Floor(n int64) int64 {
	floor, _ := wide.Mul(r.num, n).DivMod(max(r.den, 1))
	return floor
}

// Ceil returns ⌈r·n⌉ for n ≥ 0, or math.MaxInt64 if that is less.
func (r Ratio) Ceil(n int64) int64 { return wide.Mul(r.num, n).CeilDiv(max(r.den, 1)) }

// String gives a decimal where one is exact, else a fraction. ParseRatio reads it back.
func (r Ratio) String() string {
	value := r.Rat()
	if places, exact := value.FloatPrec(); exact {
		return value.FloatString(places)
	}
	return value.RatString()
}
