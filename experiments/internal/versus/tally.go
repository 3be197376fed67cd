package versus

import (
	"github.com/machmin/machmin/experiments/internal/results"
)

// A Tally sums up pairs: instances on which both policies have the measure.
type Tally struct {
	Pairs  int `json:"pairs"`
	Wins   int `json:"wins"` // A is lower, even where higher is better
	Ties   int `json:"ties"`
	Losses int `json:"losses"`
	// Unpaired counts the instances that both met, and on which either lacks the measure.
	Unpaired int `json:"unpaired"`

	MeanA          *float64 `json:"mean_a"`
	MeanB          *float64 `json:"mean_b"`
	MeanDifference *float64 `json:"mean_difference"` // A − B
	Low            *float64 `json:"low"`             // of Student's paired 95% interval, which needs two unequal differences
	High           *float64 `json:"high"`
	SignTestP      float64  `json:"sign_test_p"`
	SignTestLog10P float64  `json:"sign_test_log10_p"` // for a p that is too small for a float64

	a, b, differences results.Sample
}

func (t *Tally) add(values [2]*float64) {
	a, b := values[0], values[1]
	if a == nil || b == nil {
		t.Unpaired++
		return
	}
	t.Pairs++
	difference := *a - *b
	switch results.Compare(*a, *b) {
	case -1:
		t.Wins++
	case 0:
		t.Ties++
		difference = 0
	case 1:
		t.Losses++
	}
	t.a.Add(a)
	t.b.Add(b)
	t.differences.Add(&difference)
}

func (t *Tally) finish() {
	difference := t.differences.Stat()
	t.MeanA, t.MeanB = t.a.Stat().Mean, t.b.Stat().Mean
	t.MeanDifference, t.Low, t.High = difference.Mean, difference.Low, difference.High
	t.SignTestP, t.SignTestLog10P = signTest(t.Wins, t.Losses)
}

// Difference is the mean of A − B with its interval.
func (t *Tally) Difference() results.Stat {
	return results.Stat{Mean: t.MeanDifference, Low: t.Low, High: t.High}
}
