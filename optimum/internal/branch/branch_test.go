package branch_test

import (
	"testing"

	"github.com/machmin/machmin/optimum/internal/branch"
	"github.com/machmin/machmin/optimum/internal/effort"
	"github.com/machmin/machmin/optimum/internal/oracle"
	"github.com/machmin/machmin/sim"
)

func TestSearchDecidesAsBruteForceDoes(t *testing.T) {
	counts := oracle.CheckMethod(t, oracle.Instances(5000, nil), 1e8,
		func(meter *effort.Meter, jobs []sim.Job, machines int) func() ([]int64, effort.Outcome) {
			return branch.NewSearch(meter, jobs, machines).Run
		})
	if counts[effort.Undecided] > 0 {
		t.Errorf("%d questions are undecided", counts[effort.Undecided])
	}
}
