package sweep

import (
	"slices"
	"sync"

	"github.com/machmin/machmin/experiments/sweep/internal/journal"
)

// A queue hands out the runs that are not done. Each worker keeps to an instance
// of its own, so that none waits for an optimum that another is computing. When
// no instance is left to start, the workers share those that are under way.
// So no more instances are in memory than there are workers.
type queue struct {
	experiment *Experiment
	done       *journal.Set

	mutex     sync.Mutex
	nextBatch func() (batch, bool)
	started   []*startedBatch // with runs not yet handed out
}

type startedBatch struct {
	batch
	instance func() (*instance, error) // made on first use
	next     int                       // policy cell
}

// take returns a batch and one of its policy cells, or nil when all are taken.
// Last is the batch that the worker had before.
func (q *queue) take(last *startedBatch) (b *startedBatch, policyCell int) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	if b = last; b == nil || b.isTaken() {
		b = q.start()
	}
	if b == nil && len(q.started) > 0 {
		b = q.started[0]
	}
	if b == nil {
		return nil, 0
	}
	policyCell = b.next
	b.next += b.stride
	if q.skipDone(b); b.isTaken() {
		q.started = slices.DeleteFunc(q.started, (*startedBatch).isTaken)
	}
	return b, policyCell
}

func (q *queue) start() *startedBatch {
	for next, ok := q.nextBatch(); ok; next, ok = q.nextBatch() {
		b := &startedBatch{batch: next, next: next.first}
		if q.skipDone(b); !b.isTaken() {
			b.instance = sync.OnceValues(func() (*instance, error) { return q.experiment.prepare(b.batch) })
			q.started = append(q.started, b)
			return b
		}
	}
	return nil
}

func (q *queue) skipDone(b *startedBatch) {
	for !b.isTaken() && q.done.Has(b.run(b.next)) {
		b.next += b.stride
	}
}

func (b *startedBatch) isTaken() bool { return b.next >= b.workload.runsEach }
