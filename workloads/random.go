package workloads

import (
	"math/rand/v2"
	"slices"

	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

const (
	// maxMeanProcessing keeps the work of sim.MaxJobs jobs within sim.MaxTime.
	maxMeanProcessing = 10_000_000_000
	// maxPart limits each of the three parts of a deadline: release, least window and laxity.
	maxPart = sim.MaxTime / 4
)

func randomEntries() []Entry {
	size, alpha := meanProcessingParam(""), alphaParam("")
	return []Entry{
		randomKind{
			name: "general", class: sim.General, summary: "jobs of any size and laxity", draw: drawGeneral,
			laxity: laxityParam("1", ""), more: slices.Concat([]spec.Param{size}, sizeParams()),
		}.entry(),
		randomKind{
			name: "loose", class: sim.Loose, summary: "every job α-loose; the laxity comes on top of what α asks", draw: drawLoose,
			laxity: laxityParam("0.25", "; 1/α − 1 is added to it"), more: slices.Concat([]spec.Param{size, alpha}, sizeParams()),
		}.entry(),
		randomKind{
			name: "tight", class: sim.General, summary: "every job α-tight; the laxity is cut to what α allows",
			draw: drawTight, warn: warnTight,
			laxity: laxityParam("0.5", "; from (1/α − 1)/2 up, every value gives the same jobs"),
			more:   slices.Concat([]spec.Param{size, alpha}, sizeParams()),
		}.entry(),
		randomKind{
			name: "agreeable", class: sim.Agreeable, summary: "deadlines in the order of the releases",
			draw: drawAgreeable, warn: warnAgreeable,
			laxity: laxityParam("1", "; what is cut from a job adds to it"),
			more: slices.Concat([]spec.Param{meanProcessingParam(
				", before jobs are cut to fit: at laxity=0, p and load fall by about a fifth")}, sizeParams()),
		}.entry(),
		randomKind{
			name: "common-deadline", class: sim.CommonDeadline,
			summary: "one deadline for all; the laxity drawn is the least that a job gets", draw: drawCommonDeadline,
			laxity: laxityParam("0.25", "; it binds only the last jobs, and the others have far more"),
			more:   slices.Concat([]spec.Param{size}, sizeParams()),
		}.entry(),
		randomKind{
			name: "equal-p", class: sim.EqualP, summary: "every job takes p ticks", draw: drawEqualP,
			laxity: laxityParam("1", ""), more: []spec.Param{size},
		}.entry(),
		randomKind{
			name: "unit", class: sim.Unit, summary: "every job takes one tick", draw: drawEqualP,
			laxity: laxityParam("2", "; so it counts as the next multiple of 0.5"),
		}.entry(),
	}
}

func jobCountParam(byDefault int64) spec.Param {
	return spec.Int("n", "number of jobs", byDefault, 1, sim.MaxJobs)
}

// In these three, caveat says where one generator departs from the usual meaning.

func meanProcessingParam(caveat string) spec.Param {
	return spec.Int("p", "mean processing time, in ticks"+caveat, 20, 1, maxMeanProcessing)
}

func laxityParam(byDefault, caveat string) spec.Param {
	return spec.AtLeast("laxity", "mean laxity of a job, as a multiple of its processing time, rounded up to half ticks"+caveat,
		byDefault, 0)
}

func alphaParam(caveat string) spec.Param {
	return spec.Fraction("alpha", "a job is loose when p ≤ α(d − r)"+caveat, "0.5")
}

// A randomKind is what sets one random generator apart.
type randomKind struct {
	name, summary string
	class         sim.Class
	laxity        spec.Param
	more          []spec.Param
	draw          func(sampler) []sim.Job
	warn          func(sampler) []Warning
}

func (k randomKind) entry() Entry {
	return Entry{
		Name: k.name, Class: k.class, Summary: "random: " + k.summary,
		Params: slices.Concat([]spec.Param{
			jobCountParam(100),
			spec.Above("load", "work released a tick, over ⌈n·p/load⌉ ticks: the optimum is near it once n is far larger", "8", 0),
			k.laxity,
			spec.Int("burst", "jobs released together", 1, 1, sim.MaxJobs),
		}, k.more, []spec.Param{arrivalsParam()}),
		Check: checkRandom,
		Warn:  func(values spec.Values) []Warning { return warnRandom(values, k.warn) },
		Generate: func(values spec.Values, random *rand.Rand) (Instance, error) {
			return Instance{Jobs: k.draw(newSampler(values, random))}, nil
		},
	}
}

func checkRandom(values spec.Values) error {
	s := newSampler(values, nil)
	const within = " value, so that times stay within 2^60"
	switch {
	case s.horizon() > maxPart:
		return badKey(values, "load", "a larger"+within)
	case s.laxity.Ceil(4*s.mean) > maxPart:
		return badKey(values, "laxity", "a smaller"+within)
	case s.perAlpha.Ceil(2*s.mean) > maxPart:
		return badKey(values, "alpha", "a larger"+within)
	case s.sigma > 10:
		return badKey(values, "sigma", "at most 10; it is that of the logarithm, where 1 or 2 is usual")
	case values.Has("shape") && s.shape == 1: // as a float
		return badKey(values, "shape", "a number further above 1")
	}
	return nil
}

// sampler draws the parts of a job. A parameter that the entry lacks is 1.
type sampler struct {
	random                 *rand.Rand
	n, mean, burst         int64
	load, laxity, perAlpha spec.Ratio // perAlpha is 1/α
	arrivals, sizes        string
	sigma, shape           float64
}

func newSampler(values spec.Values, random *rand.Rand) sampler {
	one := spec.NewRatio(1, 1)
	s := sampler{random: random, n: values.Int("n"), laxity: values.Ratio("laxity"), mean: 1, burst: 1, load: one, perAlpha: one}
	if values.Has("load") {
		s.load, s.burst = values.Ratio("load"), values.Int("burst")
		s.arrivals = values.Text("arrivals")
	}
	if values.Has("sizes") {
		s.sizes, s.sigma, s.shape = values.Text("sizes"), values.Ratio("sigma").Float(), values.Ratio("shape").Float()
	}
	if values.Has("p") {
		s.mean = values.Int("p")
	}
	if values.Has("alpha") {
		s.perAlpha = inverse(values.Ratio("alpha"))
	}
	return s
}

// upTo is uniform from 0 to most, both included.
func (s sampler) upTo(most int64) int64 { return s.random.Int64N(most + 1) }

func (s sampler) mostLaxity(processing int64) int64 { return s.laxity.Ceil(2 * processing) }

// horizon is the time over which the releases must spread to give the load.
func (s sampler) horizon() int64 { return inverse(s.load).Ceil(s.n * s.mean) }

// jobs returns n jobs by rising release. Size gives the processing time and the window of each.
func (s sampler) jobs(size func() (processing, window int64)) []sim.Job {
	releases := s.releases()
	jobs := make([]sim.Job, s.n)
	for row := range s.n {
		release := releases[row/s.burst]
		processing, window := size()
		jobs[row] = sim.Job{Release: release, Processing: processing, Deadline: release + window}
	}
	return jobs
}

func drawGeneral(s sampler) []sim.Job {
	return s.jobs(func() (int64, int64) {
		p := s.processing()
		return p, p + s.upTo(s.mostLaxity(p))
	})
}

func drawLoose(s sampler) []sim.Job {
	return s.jobs(func() (int64, int64) {
		p := s.processing()
		return p, s.perAlpha.Ceil(p) + s.upTo(s.mostLaxity(p))
	})
}

func drawTight(s sampler) []sim.Job {
	return s.jobs(func() (int64, int64) {
		p := s.processing()
		return p, p + s.upTo(min(s.mostLaxity(p), s.perAlpha.Ceil(p)-1-p))
	})
}

func drawEqualP(s sampler) []sim.Job {
	return s.jobs(func() (int64, int64) { return s.mean, s.mean + s.upTo(s.mostLaxity(s.mean)) })
}

// drawAgreeable deals the deadlines of a general instance out again in order,
// and cuts each job to fit. Raising them instead would leave hardly a tight job.
func drawAgreeable(s sampler) []sim.Job {
	jobs := drawGeneral(s)
	deadlines := make([]int64, len(jobs))
	for row, job := range jobs {
		deadlines[row] = job.Deadline
	}
	slices.Sort(deadlines)
	for row, job := range jobs {
		jobs[row].Deadline = deadlines[row]
		jobs[row].Processing = min(job.Processing, deadlines[row]-job.Release)
	}
	return jobs
}

// drawCommonDeadline makes a general instance due when its releases end, and moves a
// release back where the job's window would otherwise shrink.
func drawCommonDeadline(s sampler) []sim.Job {
	jobs := drawGeneral(s)
	deadline := s.horizon()
	if s.arrivals == poissonArrivals {
		deadline = jobs[len(jobs)-1].Release + 1
	}
	for _, job := range jobs {
		deadline = max(deadline, job.Window())
	}
	for row, job := range jobs {
		jobs[row].Release, jobs[row].Deadline = min(job.Release, deadline-job.Window()), deadline
	}
	slices.SortStableFunc(jobs, byWindow)
	return jobs
}
