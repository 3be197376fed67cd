package script

import (
	"fmt"
	"math"

	"go.starlark.net/starlark"

	"github.com/machmin/machmin/sim"
)

// fixedSize reports whether reserve depends on pool.told alone. It calls reserve once, with no seed and a pool that has
// no other field. Any error means no; one that is a fault of the script comes again in the run.
func (p policy) fixedSize(told int) (machines int, isFixed bool) {
	trial := newTrial(p.program)
	if trial.start(p.given) != nil || trial.freeze(reserveName) {
		return 0, false
	}
	machines, err := trial.reserve(toldAlone{object("pool"), told}, stepsPerCall)
	return machines, err == nil
}

// toldAlone is a pool with the one field told.
type toldAlone struct {
	object
	told int
}

func (toldAlone) AttrNames() []string { return nil }

func (t toldAlone) Attr(name string) (starlark.Value, error) {
	if name != "told" {
		return nil, fmt.Errorf("%s changes during a run", name)
	}
	return starlark.MakeInt(t.told), nil
}

// reserve asks for the machines to have open.
func (r *run) reserve(pool starlark.Value, steps uint64) (int, error) {
	result, err := r.call(reserveName, pool, steps)
	if err != nil {
		return 0, err
	}
	machines, ok := starlark.AsFloat(result)
	if !ok || !(0 <= machines && machines <= sim.MaxMachines) {
		return 0, r.badResult(reserveName, result, "; expected a number of machines from 0 to 2^53")
	}
	// In floats 1.1 · 50 is just above 55. A few units in the last place must not cost a machine.
	const roundingError = 1e-15
	if whole := math.Floor(machines); machines-whole <= roundingError*whole {
		return int(whole), nil
	}
	return int(math.Ceil(machines)), nil
}
