package workloads

import (
	"math"
	"slices"

	"github.com/machmin/machmin/spec"
)

// The values of the parameters arrivals and sizes.
const (
	uniform          = "uniform"
	poissonArrivals  = "poisson"
	exponentialSizes = "exponential"
	lognormalSizes   = "lognormal"
	paretoSizes      = "pareto"
)

func arrivalsParam() spec.Param {
	return spec.Choice("arrivals", "releases spread evenly at random over n·p/load ticks, or with exponential gaps",
		uniform, uniform, poissonArrivals)
}

func sizeParams() []spec.Param {
	return []spec.Param{
		spec.Choice("sizes", "distribution of the processing times, with mean p",
			uniform, uniform, exponentialSizes, lognormalSizes, paretoSizes),
		spec.Above("sigma", "for lognormal sizes, the standard deviation of their logarithm", "1", 0),
		spec.Above("shape", "for pareto sizes, the index of the tail; up to 2 the variance is infinite", "2.5", 1),
	}
}

// releases returns the times of the bursts, rising.
func (s sampler) releases() []int64 {
	releases := make([]int64, (s.n+s.burst-1)/s.burst)
	if s.arrivals == poissonArrivals {
		meanGap, time := float64(min(s.burst, s.n)*s.mean)/s.load.Float(), 0.0
		for i := range releases {
			time += float64(meanGap * s.gap())
			releases[i] = int64(min(time, float64(maxPart)))
		}
		return releases
	}
	last := s.horizon() - 1
	for i := range releases {
		releases[i] = s.upTo(last)
	}
	slices.Sort(releases)
	return releases
}

func (s sampler) processing() int64 {
	mean, size := float64(s.mean), 1.0
	switch s.sizes {
	case exponentialSizes: // in whole ticks that is the geometric distribution
		if s.mean > 1 {
			size += s.gap() / -logarithm(1-1/mean)
		}
	case lognormalSizes: // with unit() the size is rounded at random, which keeps the mean
		size = float64(mean*exponential(float64(s.sigma*s.normal())-float64(s.sigma*s.sigma/2))) + s.unit()
	case paretoSizes:
		size = float64(s.leastPareto()*exponential(s.gap()/s.shape)) + s.unit()
	default:
		return 1 + s.upTo(2*s.mean-2)
	}
	// The longest job leaves room for its window.
	longest := float64(maxPart) / max(2*s.laxity.Float(), s.perAlpha.Float())
	return int64(max(min(size, longest), 1))
}

func (s sampler) leastPareto() float64 { return float64(s.mean) * (s.shape - 1) / s.shape }

// meanSize is p, and what is added by raising the sizes below one tick to 1.
func (s sampler) meanSize() float64 {
	mean := float64(s.mean)
	switch {
	case s.sizes == lognormalSizes:
		below := func(x float64) float64 { return math.Erfc(-x/math.Sqrt2) / 2 }
		middle := math.Log(mean) / s.sigma
		return below(s.sigma/2-middle) + mean*below(s.sigma/2+middle)
	case s.sizes == paretoSizes && s.leastPareto() < 1:
		return 1 + math.Pow(s.leastPareto(), s.shape)/(s.shape-1)
	}
	return mean
}
