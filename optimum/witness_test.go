package optimum_test

import (
	"strings"
	"testing"

	"github.com/machmin/machmin/optimum"
	"github.com/machmin/machmin/sim"
)

func TestCheckWitnessAcceptsOnlyProofs(t *testing.T) {
	// No single interval proves that these jobs need 3 machines.
	jobs := []sim.Job{job(0, 1, 1), job(0, 1, 1), job(2, 1, 3), job(2, 1, 3), job(0, 2, 3)}
	first, last := sim.Interval{Start: 0, End: 1}, sim.Interval{Start: 2, End: 3}
	for _, c := range []struct {
		witness  []sim.Interval
		machines int
		fault    string
	}{
		{[]sim.Interval{first, last}, 3, ""},
		{nil, 0, ""},
		{[]sim.Interval{first, last}, 4, "forces 5 ticks of work into 2 ticks, which needs 3 machines, not 4"},
		{[]sim.Interval{{Start: 0, End: 3}}, 3, "needs 2 machines, not 3"},
		{[]sim.Interval{first, first}, 3, "starts before the previous one ends"},
		{[]sim.Interval{last, first}, 3, "starts before the previous one ends"},
		{[]sim.Interval{{Start: 1, End: 1}}, 1, "is empty"},
		{[]sim.Interval{{Start: -1, End: 1}}, 1, "not within"},
		{nil, 1, "no intervals"},
	} {
		err := optimum.CheckWitness(jobs, c.witness, c.machines)
		if (err == nil) != (c.fault == "") || err != nil && !strings.Contains(err.Error(), c.fault) {
			t.Errorf("%v for %d machines: got %v, want %q", c.witness, c.machines, err, c.fault)
		}
	}
}
