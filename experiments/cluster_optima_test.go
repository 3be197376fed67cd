package experiments_test

import (
	"errors"
	"path/filepath"
	"testing"

	"github.com/machmin/machmin/internal/publicdata"
	"github.com/machmin/machmin/optimum"
	"github.com/machmin/machmin/workloads/jobfile"
)

func TestProvedOptimaOfRealClusterLogs(t *testing.T) {
	folder := publicdata.Path(t, "swf")
	const nasa, kth = "NASA-iPSC-1993-3.1-cln.swf.gz", "KTH-SP2-1996-2.1-cln.swf.gz"
	for _, c := range []struct {
		log, deadline  string
		jobs, machines int
	}{
		{nasa, "stretch=2", 303_638, 124},
		{nasa, "slack=1h", 303_638, 116},
		{kth, "observed", 218_025, 99},
		{kth, "stretch=2", 218_025, 319},
	} {
		t.Run(c.log+" "+c.deadline, func(t *testing.T) {
			var options jobfile.Options
			if err := options.Set("deadline", c.deadline); err != nil {
				t.Fatal(err)
			}
			log, err := jobfile.Open(filepath.Join(folder, c.log), options)
			if err != nil {
				t.Fatal(err)
			}
			best, err := optimum.Preemptive(t.Context(), log.Jobs)
			if err != nil || len(log.Jobs) != c.jobs || best.Machines != c.machines {
				t.Fatalf("want %d machines for %d jobs; got %d jobs, error %v", c.machines, c.jobs, len(log.Jobs), err)
			}
			schedule, err := best.Schedule()
			err = errors.Join(err, schedule.Check(log.Jobs, true), optimum.CheckWitness(log.Jobs, best.Witness, c.machines))
			if used := schedule.Machines(); err != nil || used != c.machines {
				t.Errorf("the schedule uses %d machines; error %v", used, err)
			}
		})
	}
}
