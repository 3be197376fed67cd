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

// measureFresh gives the find the mean ratio on fresh seeds, and the other figures of the first seed that fails, or else of seed 1.
// A failure that only the search saw keeps its figures. Once ctx has ended, a few seeds must do.
func (f *Find) measureFresh(ctx context.Context, e evaluator) error {
	instance := newInstance(f.Instance)
	var ratios results.Sample
	f.Fresh = &Fresh{}
	for seed := uint64(1); seed <= freshSeeds && (seed <= shrinkSeeds || ctx.Err() == nil); seed++ {
		m, err := experiments.Measure(context.WithoutCancel(ctx), instance, e.policy.WithSeed(seed),
			experiments.MeasureOptions{Settings: e.settings})
		if err != nil {
			return inInstance(f.Instance, err)
		}
		if m.Fails() && f.Fresh.Failed == 0 || seed == 1 && !f.Fails() {
			f.Figures, f.Seed = m.Figures, seed
		}
		if m.Fails() {
			f.Fresh.Failed++
		}
		f.Fresh.Seeds++
		ratios.Add(m.Ratio)
	}
	stat := ratios.Stat()
	f.Fresh.Mean, f.Fresh.Low, f.Fresh.High, f.Ratio = stat.Mean, stat.Low, stat.High, stat.Mean
	if f.Ratio == nil {
		f.RatioBasis = nil
	}
	return nil
}
