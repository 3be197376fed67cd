package plots

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/experiments/internal/view"
)

// A point is the instances at one x in one group.
type point struct {
	x, group  int
	cells     []placed
	runs      int
	instances []results.InstanceKey
	values    []float64    // one for each instance that has the measure, rising
	mean      results.Stat // of the values
	highest   float64      // of any one policy on any instance

	caveats []results.Caveat // that set it apart from other points
	marks   string           // that point to those
}

// fold reduces the runs of a policy on an instance to their mean. If the point pools policies, the instance gets the mean of theirs.
func (p *point) fold(m measure) {
	byPolicy := map[results.InstanceKey][]float64{}
	for _, cells := range groupBy(p.cells, placed.PolicyText) {
		var runs results.ByInstance
		for _, c := range cells {
			for _, r := range c.runs {
				runs.Add(r.key, r.value(m))
			}
		}
		for instance, mean := range runs.Means() {
			if byPolicy[instance] == nil {
				p.instances = append(p.instances, instance)
			}
			value := *cmp.Or(mean, new(math.NaN()))
			byPolicy[instance] = append(byPolicy[instance], value)
			p.runs, p.highest = p.runs+runs.Runs(instance), max(p.highest, value)
		}
	}
	var sample results.Sample
	for _, instance := range p.instances {
		if value := stat.Mean(byPolicy[instance], nil); !math.IsNaN(value) {
			p.values = append(p.values, value)
			sample.Add(&value)
		}
	}
	slices.Sort(p.values)
	if p.mean = sample.StatOf(m.Metric); p.has(func(c placed) bool { return c.source != results.Random }) {
		p.mean.Low, p.mean.High = nil, nil // only random instances are a sample
	}
}

func (p *point) has(test func(c placed) bool) bool { return slices.ContainsFunc(p.cells, test) }

// lacking counts the instances on which a run lacks the measure.
func (p *point) lacking() int { return len(p.instances) - len(p.values) }

// isWhole says that the point has runs, and that all have the measure.
func (p *point) isWhole() bool { return p.values != nil && p.lacking() == 0 }

// stat gives any statistic as the Mean of a Stat. It is empty unless the point is whole, so that none rests on the runs that did well.
func (p *point) stat(which view.Stat) results.Stat {
	switch {
	case !p.isWhole():
		return results.Stat{}
	case which == view.Median:
		return results.Stat{Mean: new(p.quantile(0.5))}
	case which == view.Max:
		return results.Stat{Mean: &p.highest}
	}
	return p.mean
}

// quantile interpolates between the two nearest values, as R and NumPy do by default.
func (p *point) quantile(share float64) float64 {
	at := share * float64(len(p.values)-1)
	below, above := p.values[int(at)], p.values[int(math.Ceil(at))]
	return below + float64((at-math.Floor(at))*(above-below))
}

// lacksByFault says that a run lacks the measure because it failed or missed a deadline. A run on given machines never has a ratio.
func (p *point) lacksByFault(m measure) bool {
	return !p.isWhole() && p.has(func(c placed) bool { return c.Failed > 0 || m.PerOptimum && c.Machines == nil && c.Missed > 0 })
}
