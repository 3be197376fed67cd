package spec_test

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/machmin/machmin/spec"
)

func params() []spec.Param {
	return []spec.Param{
		spec.Int("n", "jobs", 100, 1, 1_000_000),
		spec.Fraction("alpha", "threshold", "1/2"),
		spec.Above("factor", "growth", "", 1),
		spec.Choice("shape", "form", "flat", "flat", "bursty"),
	}
}

func bind(text string) (spec.Values, error) {
	s, err := spec.Parse(text)
	if err != nil {
		return spec.Values{}, err
	}
	return s.Bind(params())
}

func Example() {
	s, _ := spec.Parse("mine:alpha=0.30")
	values, _ := s.Bind([]spec.Param{spec.Int("n", "jobs", 100, 1, 1000), spec.Fraction("alpha", "threshold", "1/2")})
	fmt.Println(values.Full(), values.Ratio("alpha").Floor(10))
	// Output: mine:n=100,alpha=0.3 3
}

func TestValuesHaveOneSpelling(t *testing.T) {
	for text, want := range map[string]string{
		"x":                            "x:n=100,alpha=0.5,shape=flat",
		" x : alpha = 2/6 , n = 1e3 ":  "x:n=1000,alpha=1/3,shape=flat",
		"x:alpha=010/100,factor=02.50": "x:n=100,alpha=0.1,factor=2.5,shape=flat",
		"x:alpha=.25,n=010":            "x:n=10,alpha=0.25,shape=flat",
	} {
		if values, err := bind(text); err != nil || values.Full().String() != want {
			t.Errorf("%q: got %v, %v; want %s", text, values.Full(), err, want)
		}
	}
}

func TestFaultsAreNamed(t *testing.T) {
	for text, want := range map[string]string{
		":n=1":                             "has no name",
		"x:n":                              `expected key=value, found "n"`,
		"x:n=1,n=2":                        "n is given twice",
		"x:n=0":                            "n is 0; expected a whole number from 1 to 1000000",
		"x:n=1.5":                          "n is 1.5; expected a whole number",
		"x:alpha=1":                        "alpha is 1; expected a number strictly between 0 and 1",
		"x:alpha=0":                        "alpha is 0; expected",
		"x:alpha=-0.5":                     "alpha is -0.5; expected",
		"x:alpha=1/0":                      "alpha is 1/0; expected",
		"x:alpha=1e-999999999":             "at most 18 digits",
		"x:alpha=0.1234567890123456789012": "at most 18 digits",
		"x:factor=1":                       "factor is 1; expected a number above 1",
		"x:shape=burst":                    `did you mean "bursty"?`,
		"x:n=0,aplha=1":                    "1000000\nx: unknown parameter \"aplha\"; did you mean \"alpha\"?",
	} {
		if _, err := bind(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v; want %s", text, err, want)
		}
	}
}

func TestRatiosNeverRound(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	draw := func() int64 { return 1 + random.Int64N(math.MaxInt64)>>random.IntN(63) }
	saturated := func(n *big.Int) int64 {
		if n.IsInt64() {
			return n.Int64()
		}
		return math.MaxInt64
	}
	for range 5000 {
		r, other, n := spec.NewRatio(draw(), draw()), spec.NewRatio(draw(), draw()), draw()
		exact := new(big.Rat).Mul(r.Rat(), big.NewRat(n, 1))
		floor := new(big.Int).Quo(exact.Num(), exact.Denom())
		ceil := new(big.Int).Neg(new(big.Int).Div(new(big.Int).Neg(exact.Num()), exact.Denom()))
		again, err := spec.ParseRatio(r.String())
		if r.Floor(n) != saturated(floor) || r.Ceil(n) != saturated(ceil) ||
			r.Cmp(other) != r.Rat().Cmp(other.Rat()) || err != nil || again != r {
			t.Fatalf("%v times %d gives %d to %d; beside %v, %d; read back as %v, %v",
				r, n, r.Floor(n), r.Ceil(n), other, r.Cmp(other), again, err)
		}
	}
}
