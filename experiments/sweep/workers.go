package sweep

import (
	"runtime"

	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/internal/memory"
)

// checkRoom refuses a new sweep whose largest run does not fit in memory. In a folder
// that has results, that run may be done, so countWorkers decides once they are read.
func (e *Experiment) checkRoom(dir string, shard results.Shard, opts Options) error {
	if !e.grid.HasLargeInstances() || !opts.Fresh && !results.StartedAt(dir).IsZero() {
		return nil
	}
	return refusal(memory.Check(e.grid.Heaviest(shard, func(int) bool { return false })))
}

// countWorkers lowers the number of workers until each has the memory for the largest run that is left.
func (e *Experiment) countWorkers(f *folder) (int, error) {
	asked := f.opts.Workers
	if asked <= 0 {
		asked = runtime.GOMAXPROCS(0)
	}
	asked = min(asked, f.manifest.ShardRuns-f.resumed)
	if asked == 0 || !e.grid.HasLargeInstances() {
		return asked, nil
	}
	what, need := e.grid.Heaviest(f.manifest.Shard, f.state.Succeeded.Has)
	room := memory.FindRoom()
	if err := room.Check(what, need); err != nil {
		return 0, err
	}
	workers := room.AtOnce(need, asked)
	if workers < asked {
		f.opts.Log.Warn().Msgf("runs are made %d at a time, not %d: the largest may take %s, and %s leaves %s",
			workers, asked, memory.Format(need.Usual), room.Limit, memory.Format(room.Bytes))
	}
	return workers, nil
}
