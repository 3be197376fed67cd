package sweep

import (
	"maps"
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/machmin/machmin/experiments"
)

// A summariser folds runs, which must come in grid order, into cells. It holds one cell at a time.
type summariser struct {
	formulas map[string]string
	put      func(*SummaryRow) error

	cell       *SummaryRow
	lastRepeat int
	ratios     sample
	unbounded  bool
}

func (s *summariser) add(run *runRow) error {
	if s.cell != nil && (run.repeat <= s.lastRepeat || !run.equal(s.cell.Cell)) {
		if err := s.flush(); err != nil {
			return err
		}
	}
	if s.cell == nil {
		s.cell = &SummaryRow{Cell: run.Cell, Hard: run.source == fromConstruction || run.source == fromAdversary, Verdict: experiments.Holds}
	}
	s.lastRepeat = run.repeat
	cell, figures := s.cell, run.figures
	if run.err != "" {
		cell.Failed++
		return nil
	}
	cell.Runs++
	s.ratios.add(figures.Ratio)
	cell.Bound, s.unbounded = larger(cell.Bound, figures.Bound), s.unbounded || figures.Bound == nil
	cell.Verdict = jointVerdict(cell.Verdict, figures.Verdict)
	cell.Inexact += countIf(run.inexact())
	cell.Outside += countIf(run.outside > 0)
	cell.Missed += countIf(figures.Missed > 0)
	return nil
}

func (s *summariser) flush() error {
	cell := s.cell
	if cell == nil {
		return nil
	}
	cell.RatioMean, cell.RatioMax = s.ratios.mean(), s.ratios.largest
	cell.RatioLow, cell.RatioHigh = s.ratios.interval()
	if cell.Runs == 0 {
		cell.Verdict = experiments.NoBound
	}
	if s.unbounded {
		cell.Bound = nil
	} else if cell.Bound != nil {
		cell.BoundFormula = s.formulas[formulaKey(cell.Policy)]
	}
	*s = summariser{formulas: s.formulas, put: s.put}
	return s.put(cell)
}

func (c Cell) equal(other Cell) bool {
	return c.WorkloadName == other.WorkloadName && c.Workload == other.Workload && c.ReaderFlags == other.ReaderFlags &&
		c.Policy == other.Policy && maps.Equal(c.Axes, other.Axes)
}

// jointVerdict holds only if both do, and is violated if either is.
func jointVerdict(a, b experiments.Verdict) experiments.Verdict {
	if a == experiments.Holds || b == experiments.Violated {
		return b
	}
	return a
}

func countIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

func larger(a, b *float64) *float64 {
	if a == nil || b != nil && *b > *a {
		return b
	}
	return a
}

// A sample keeps a running mean and variance, by Welford's method.
type sample struct {
	size, average, squares float64
	largest                *float64
}

// add passes over an absent value.
func (s *sample) add(value *float64) {
	if value == nil {
		return
	}
	s.size++
	step := *value - s.average
	s.average += step / s.size
	s.squares += float64(step * (*value - s.average)) // the conversion forbids a fused multiply-add, which rounds differently
	s.largest = larger(s.largest, value)
}

func (s *sample) mean() *float64 {
	if s.size == 0 {
		return nil
	}
	// Rounding must not lift the mean above the maximum, which keeps all its digits.
	return new(min(rounded(s.average), *s.largest))
}

// interval is the 95% interval of the mean.
func (s *sample) interval() (low, high *float64) {
	if s.size < 2 {
		return nil, nil
	}
	t := distuv.StudentsT{Sigma: 1, Nu: s.size - 1}.Quantile(0.975)
	half, mean := float64(t*math.Sqrt(s.squares/(s.size-1)/s.size)), *s.mean()
	if half == 0 {
		return &mean, &mean
	}
	return new(rounded(s.average - half)), new(rounded(s.average + half))
}

// rounded keeps ten places, which no platform's last bit reaches.
func rounded(x float64) float64 { return math.Round(x*1e10) / 1e10 }
