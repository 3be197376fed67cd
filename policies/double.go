package policies

import (
	"fmt"
	"math"
	"math/big"

	"github.com/machmin/machmin/optimum"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

// Double makes an online policy of one that is told the optimum (Theorem 1).
// A phase starts at the first release, and at each release time t with
// m(t) > factor·m(tᵢ). It takes that time's whole batch, on new machines, told
// ⌊factor·m(t)⌋. m(t) is the preemptive optimum of the jobs that reached Double.
func Double(factor spec.Ratio, told func(optimum int) sim.Plan) sim.Plan {
	return phases(preemptiveTracker, guessByFactor(factor), told)
}

// DoublingCost is β²/(β − 1), by which Double with factor β multiplies a bound. It is least, 4, at β = 2.
func DoublingCost(factor spec.Ratio) *big.Rat {
	beta := factor.Rat()
	return quotient(product(beta, beta), sum(beta, whole(-1)))
}

// A tracker follows m(t), the optimum of the jobs released so far.
type tracker interface {
	Add(job sim.Job)
	Exceeds(machines int) (bool, error)
	Optimum() (int, error)
}

func preemptiveTracker(pool *sim.Pool) tracker { return optimum.NewTrackerContext(pool.Context()) }

// failTracking ends the run for an error of a tracker.
func failTracking(pool *sim.Pool, err error) {
	pool.EndIfCancelled()
	pool.Fail(fmt.Errorf("the optimum of the released jobs: %w", err))
}

// A guesser gives, for one run, what a phase is told when it starts at some m(t). The phase ends when m(t) passes that.
type guesser func(pool *sim.Pool) func(optimum int) int

func guessByFactor(factor spec.Ratio) guesser {
	return func(pool *sim.Pool) func(int) int {
		if num, den := factor.Fraction(); num <= den {
			pool.Fail(fmt.Errorf("the factor of Double is %s; expected a number above 1", factor))
		}
		return func(m int) int { return int(factor.Floor(int64(m))) }
	}
}

// guessAtRandom draws u from [0, 1) once, and tells ⌊e^(u+i)⌋ for the least whole i at which that is at least m(t).
func guessAtRandom(pool *sim.Pool) func(int) int {
	guess := math.Exp(pool.Random().Float64())
	return func(m int) int {
		for guess < float64(m) {
			guess *= math.E
		}
		return int(guess)
	}
}

func phases(newTracker func(*sim.Pool) tracker, guesses guesser, told func(int) sim.Plan) sim.Plan {
	return sim.Plan{Name: "double", Sizing: sim.Online, Rule: func(pool *sim.Pool) sim.Policy {
		d := &double{pool: pool, released: newTracker(pool), guessFor: guesses(pool), told: told}
		return router(d.release)
	}}
}

type double struct {
	pool     *sim.Pool
	released tracker
	guessFor func(optimum int) int
	told     func(int) sim.Plan

	phases int
	phase  *sim.Pool
	guess  int // what the phase was told; 0 before the first
}

func (d *double) release(batch []sim.Task) {
	for _, task := range batch {
		d.released.Add(task.Job)
	}
	if err := d.renewPhase(); err != nil {
		failTracking(d.pool, err)
	}
	for _, task := range batch {
		d.pool.Hand(task.ID, d.phase)
	}
}

func (d *double) renewPhase() error {
	if d.phase != nil {
		if outgrown, err := d.released.Exceeds(d.guess); !outgrown || err != nil {
			return err
		}
	}
	m, err := d.released.Optimum()
	if err != nil {
		return err
	}
	d.phases++
	d.guess = d.guessFor(m)
	d.phase = d.pool.Spawn(named(fmt.Sprintf("phase %d", d.phases), d.told(d.guess)))
	return nil
}
