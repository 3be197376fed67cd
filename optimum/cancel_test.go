package optimum_test

import (
	"context"
	"errors"
	"math/big"
	"testing"

	"github.com/machmin/machmin/optimum"
)

func TestTrackersAndSchedulesStopWithTheirContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	jobs := fullJobs(1, 4, 200)
	solution, err := optimum.Preemptive(ctx, jobs)
	if err != nil {
		t.Fatal(err)
	}
	tracker, density := optimum.NewTrackerContext(ctx), optimum.NewDensityContext(ctx, big.NewRat(1, 1))
	for _, next := range jobs {
		tracker.Add(next)
		density.Add(next)
	}
	cancel()
	if machines := density.Machines(); machines != 0 {
		t.Errorf("the density went on to %d machines", machines)
	}
	_, exceedsErr := tracker.Exceeds(solution.Machines)
	_, optimumErr := tracker.Optimum()
	_, scheduleErr := solution.ScheduleContext(ctx)
	for name, err := range map[string]error{"Exceeds": exceedsErr, "Optimum": optimumErr, "Schedule": scheduleErr, "Err": density.Err()} {
		if !errors.Is(err, context.Canceled) {
			t.Errorf("%s gives %v", name, err)
		}
	}
}
