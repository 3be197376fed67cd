package workloads

import (
	"fmt"
	"math"

	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

// A Warning says that the instances of a spec do not have what one of its parameters asks for.
type Warning struct {
	Key  string // of the parameter
	Text string
}

// Warnings follow from the spec alone, not from a seed. Finding them may take a sample of a thousand jobs or more.
func (c Choice) Warnings() []Warning {
	if c.entry.Warn == nil {
		return nil
	}
	return c.entry.Warn(c.values)
}

func warn(key, format string, args ...any) Warning { return Warning{key, fmt.Sprintf(format, args...)} }

// How far a mean may be from its parameter without a warning.
const (
	workTolerance   = 0.05
	laxityTolerance = 0.2
)

const sampleJobs = 1000

func isOff(got, asked, tolerance float64) bool { return math.Abs(got-asked) > tolerance*asked }

func isGiven(values spec.Values, key string) bool {
	_, given := values.Given().Lookup(key)
	return given
}

// sample gives the mean size, and the laxity for each tick of work, over instances that hold a thousand jobs or more.
func sample(draw func() []sim.Job) (size, laxity float64) {
	var jobs, work, slack float64
	for jobs < sampleJobs {
		for _, job := range draw() {
			jobs, work, slack = jobs+1, work+float64(job.Processing), slack+float64(job.Laxity())
		}
	}
	return work / jobs, slack / work
}

// warnRandom looks at what the generators of randomEntries share. more is for one of them.
func warnRandom(values spec.Values, more func(sampler) []Warning) (warnings []Warning) {
	s := newSampler(values, newRandom(0))
	for _, use := range [][2]string{{"sigma", lognormalSizes}, {"shape", paretoSizes}} {
		if isGiven(values, use[0]) && s.sizes != use[1] {
			warnings = append(warnings, warn(use[0], "%s shapes only sizes=%s", use[0], use[1]))
		}
	}
	if size := s.meanSize(); isOff(size, float64(s.mean), workTolerance) {
		warnings = append(warnings,
			warn("sizes", "sizes below a tick become 1, so the mean p is %.3g, not %d, and the load is as much higher", size, s.mean))
	}
	if load := float64(s.n*s.mean) / float64(s.horizon()); s.arrivals != poissonArrivals && isOff(load, s.load.Float(), workTolerance) {
		warnings = append(warnings, warn("load", "the releases spread over a whole number of ticks, %d, so the load is %.3g, not %s",
			s.horizon(), load, s.load))
	}
	s.n = min(s.n, max(sampleJobs, 50*min(s.load.Ceil(1), 4*sampleJobs)))
	if more != nil {
		warnings = append(warnings, more(s)...)
	}
	if isGiven(values, "laxity") {
		warnings = append(warnings, warnRoundedLaxity(s)...)
	}
	return warnings
}

func warnRoundedLaxity(s sampler) []Warning {
	_, most := sample(func() []sim.Job {
		p := s.processing()
		return []sim.Job{job(0, p, p+s.mostLaxity(p))}
	})
	if !isOff(most/2, s.laxity.Float(), laxityTolerance) {
		return nil
	}
	return []Warning{warn("laxity", "its range is rounded up to whole ticks, so the laxity drawn is about %.2g, not %s", most/2, s.laxity)}
}

func warnTight(s sampler) []Warning {
	most := (s.perAlpha.Float() - 1) / 2
	if s.laxity.Float() <= most*(1+1e-9) {
		return nil
	}
	return []Warning{warn("alpha", "tight jobs have no room for laxity=%s: every laxity from (1/α − 1)/2 = %.3g up gives the same jobs",
		s.laxity, most)}
}

func warnAgreeable(s sampler) []Warning {
	s.random = newRandom(0)
	whole, _ := sample(func() []sim.Job { return drawGeneral(s) })
	s.random = newRandom(0)
	cut, laxity := sample(func() []sim.Job { return drawAgreeable(s) })
	if !isOff(cut, whole, workTolerance) {
		return nil
	}
	return []Warning{warn("p", "jobs are cut to fit agreeable windows, so the mean p is about %.3g, "+
		"not %d, the load about %.2g, not %s, and the laxity about %.2g",
		cut/whole*s.meanSize(), s.mean, cut/whole*s.load.Float(), s.load, laxity)}
}

func warnPacked(values spec.Values) (warnings []Warning) {
	p := newPacker(values, newRandom(0))
	if isGiven(values, "alpha") && p.class != sim.Loose {
		warnings = append(warnings, warn("alpha", "alpha shapes only class=loose"))
	}
	size := float64(p.machines*p.length) / float64(p.n)
	if p.equalJobs() {
		size = float64(p.mean)
	}
	if isOff(size, float64(values.Int("p")), workTolerance) && (p.class != sim.Unit || isGiven(values, "p")) {
		warnings = append(warnings, warn("p", "%d jobs of this class fill %d machines with a mean p of %.3g, not %s",
			p.n, p.machines, size, values.Text("p")))
	}
	if !isGiven(values, "laxity") {
		return warnings
	}
	// Fewer jobs on fewer machines show as much, and long machines only add to the laxity of a common deadline.
	const mostEach, mostMachines = 1000, 8
	machines, each := min(p.machines, mostMachines), min((p.n+p.machines-1)/p.machines, mostEach)
	if p.n > sampleJobs {
		p.machines, p.n, p.length = machines, machines*each, each*p.mean
	}
	_, laxity := sample(func() []sim.Job {
		jobs, _ := p.plant()
		return jobs
	})
	if isOff(laxity, p.laxity.Float(), laxityTolerance) {
		warnings = append(warnings, warn("laxity", "windows follow the class, whole ticks and the machines' ends, "+
			"so on a sample of %d jobs the laxity is about %.3g, not %s", p.n, laxity, p.laxity))
	}
	return warnings
}
