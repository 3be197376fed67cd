package results

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/machmin/machmin/experiments"
)

// A Sample keeps a running mean and variance, by Welford's method. The zero value is empty.
type Sample struct {
	size, absent      int
	average, squares  float64
	smallest, largest float64
}

// A Stat describes a sample. All of it is nil if the sample is empty or any value
// was absent, so that no figure rests on only the runs that did well.
type Stat struct {
	Mean, Max *float64
	// Low and High are the 95% interval of the mean. Student's needs two values that differ:
	// equal ones say nothing of how far the next may lie.
	Low, High *float64
}

// Add takes nil for a value that is absent.
func (s *Sample) Add(value *float64) {
	if value == nil {
		s.absent++
		return
	}
	if s.size++; s.size == 1 {
		s.smallest, s.largest = *value, *value
	}
	step := *value - s.average
	s.average += step / float64(s.size)
	s.squares += float64(step * (*value - s.average)) // the conversion forbids a fused multiply-add, which rounds differently
	s.smallest, s.largest = min(s.smallest, *value), max(s.largest, *value)
}

// Stat describes the values so far, with Student's interval.
func (s *Sample) Stat() Stat {
	if s.size == 0 || s.absent > 0 {
		return Stat{}
	}
	// Rounding must not lift the mean above the maximum, which keeps all its digits.
	stat := Stat{Mean: new(min(rounded(s.average), s.largest)), Max: new(s.largest)}
	if Compare(s.smallest, s.largest) != 0 {
		n := float64(s.size)
		t := distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(0.975)
		stat.setInterval(s.average, float64(t*math.Sqrt(s.squares/(n-1)/n)))
	}
	return stat
}

// StatOf is Stat for the values of this measure. One that is 0 or 1 gets Wilson's interval, which equal values have too.
func (s *Sample) StatOf(metric experiments.Metric) Stat {
	stat := s.Stat()
	if metric.ZeroOrOne && stat.Mean != nil && s.size > 1 {
		z, n, p := distuv.UnitNormal.Quantile(0.975), float64(s.size), s.average
		weight := z * z / n
		stat.setInterval((p+weight/2)/(1+weight), z*math.Sqrt(p*(1-p)/n+weight/n/4)/(1+weight))
	}
	return stat
}

func (s *Stat) setInterval(centre, half float64) {
	if low, high := rounded(centre-half), rounded(centre+half); low < high {
		s.Low, s.High = &low, &high
	}
}

// rounded keeps ten places, so that platforms that differ in the last bit agree. Adding 0 turns −0 into 0.
func rounded(x float64) float64 { return math.Round(x*1e10)/1e10 + 0 }

// Compare orders two figures as cmp.Compare does, but figures that differ only by rounding are equal.
// It allows for a mean's ten places, and for the order of a sum of millions of terms. Whole numbers are exact.
func Compare(a, b float64) int {
	areWhole := a == math.Trunc(a) && b == math.Trunc(b)
	if !areWhole && math.Abs(a-b) <= 1e-10+1e-11*min(math.Abs(a), math.Abs(b)) {
		return 0
	}
	return cmp.Compare(a, b)
}

func larger(a, b *float64) *float64 {
	if a == nil || b != nil && *b > *a {
		return b
	}
	return a
}
