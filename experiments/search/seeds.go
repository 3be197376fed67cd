package search

import (
	"cmp"
	"context"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/internal/results"
)

// The seeds on which a randomized policy is scored: for a step of a chain, in the shrinking, and for the answer.
const stepSeeds, shrinkSeeds, freshSeeds = 4, 32, 1000

// Fresh describes the runs of a randomized policy on a find with the seeds from 1 to Seeds, which the search never uses.
type Fresh struct {
	Seeds int `json:"seeds"`
	// Failed counts the runs that missed a deadline or passed the bound.
	Failed int `json:"failed"`
	// Mean is that of the ratio, and nil if some run has none. Low and High are its 95% interval, and nil if all runs agree.
	Mean *float64 `json:"mean"`
	Low  *float64 `json:"low"`
	High *float64 `json:"high"`
}

// String is the mean with its interval, as in "1.62 ± 0.03".
func (f Fresh) String() string { return results.Stat{Mean: f.Mean, Low: f.Low, High: f.High}.String() }

// reseeded gives a randomized policy that many new seeds.
func (s *search) reseeded(e evaluator, count int) evaluator {
	if !s.Policy.Entry().Randomized {
		e.seeds = []uint64{1}
		return e
	}
	e.seeds = make([]uint64, count)
	for i := range e.seeds {
		e.seeds[i] = freshSeeds + 1 + uint64(s.random.Uint32())
	}
	return e
}

// judge scores each chain's best, and the best so far, on new seeds, since a chain
// favours the instances that are lucky on its own. It gives the chains new seeds too.
func (s *search) judge(ctx context.Context, e evaluator, chains []*chain, best *candidate) (*candidate, error) {
	e = s.reseeded(e, int(min(max(s.Budget/200, 2*stepSeeds), 256)))
	for _, c := range chains {
		judged, err := e.evaluate(ctx, c.best.jobs)
		if judged == nil {
			return best, err
		}
		c.evaluator, c.best = s.reseeded(c.evaluator, stepSeeds), judged
	}
	judged, err := e.evaluate(ctx, best.jobs)
	return cmp.Or(judged, best), err
}

// measureFresh replaces the figures, which come from the worst seed of the search. It keeps those of a failure that no fresh seed shows.
func (f *Find) measureFresh(ctx context.Context, e evaluator) error {
	instance := newInstance(f.Instance)
	var ratios results.Sample
	f.Fresh = &Fresh{Seeds: freshSeeds}
	for seed := uint64(freshSeeds); seed >= 1; seed-- {
		m, err := experiments.Measure(ctx, instance, e.policy.WithSeed(seed), experiments.MeasureOptions{Settings: e.settings})
		if err != nil {
			return inInstance(f.Instance, err)
		}
		if ratios.Add(m.Ratio); m.Fails() {
			f.Fresh.Failed++
		}
		if m.Fails() || !f.Fails() {
			f.Figures, f.Seed = m.Figures, seed
		}
	}
	stat := ratios.Stat()
	f.Fresh.Mean, f.Fresh.Low, f.Fresh.High, f.Ratio = stat.Mean, stat.Low, stat.High, stat.Mean
	if f.Ratio == nil {
		f.RatioBasis = nil
	}
	return nil
}
