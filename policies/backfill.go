package policies

import (
	"github.com/machmin/machmin/internal/minheap"
	"github.com/machmin/machmin/policies/internal/backlog"
	"github.com/machmin/machmin/sim"
)

func wholeEntries() []Entry {
	return []Entry{
		{Name: "fcfs", Summary: "first come, first served: no job passes another", Whole: plain(FCFS)},
		{
			Name: "easy", Theorem: "after Lifka's EASY scheduler",
			Summary: "first come, first served, but a job may pass if its estimate does not delay the first in the queue",
			Whole:   plain(EASY),
		},
		{Name: "edf-easy", Summary: "easy with the queue in order of deadline", Whole: plain(EDFEASY), ReadsDeadlines: true},
	}
}

// FCFS starts whole jobs in order of release, then of row, for as long as the first one fits.
func FCFS(pool *sim.Pool) sim.Policy { return &firstCome{pool: pool} }

type firstCome struct {
	pool  *sim.Pool
	queue []sim.JobID
}

func (f *firstCome) Release(batch []sim.Task) {
	for _, task := range batch {
		f.queue = append(f.queue, task.ID)
	}
}

func (f *firstCome) Remove(sim.Task) {}

func (f *firstCome) Decide() {
	for ; len(f.queue) > 0 && f.pool.Fits(f.queue[0]); f.queue = f.queue[1:] {
		f.pool.Start(f.queue[0])
	}
}

// EASY is Backfill with the queue in order of release.
func EASY(pool *sim.Pool) sim.Policy { return Backfill(func(sim.Job, int) int64 { return 0 })(pool) }

// EDFEASY is Backfill with the queue in order of deadline.
func EDFEASY(pool *sim.Pool) sim.Policy {
	return Backfill(func(job sim.Job, _ int) int64 { return job.Deadline })(pool)
}

// Backfill is EASY backfilling of whole jobs, with the queue in order of score, then release, then row. Each job is
// scored once, at its release, and its Processing is its estimate.
//
// The head of the queue starts for as long as it fits. Its shadow time is then the earliest estimated end by which it
// would fit, and the spare machines are those that it would leave idle then. Going down the queue, a job that fits
// starts if its estimate ends by the shadow time, or else if it is no wider than the spare machines, which it uses up.
//
// Neither the queue nor the running jobs are scanned: see package backlog for the cost.
func Backfill(score func(job sim.Job, width int) int64) sim.Rule {
	return func(pool *sim.Pool) sim.Policy { return &backfill{pool: pool, score: score} }
}

type backfill struct {
	pool    *sim.Pool
	score   func(sim.Job, int) int64
	waiting backlog.Queue
	running backlog.Running
	arrived int64

	// A pass over the queue can start a job only if the head is new, a job has ended, or one has come that fits.
	lastHead minheap.Key
	mayStart bool
}

// idBits hold a JobID, which is below sim.MaxJobs, under the number of its arrival.
const idBits = 32

func (b *backfill) Release(batch []sim.Task) {
	for _, task := range batch {
		width := b.pool.Width(task.ID)
		place := minheap.Key{Major: b.score(task.Job, width), Minor: b.arrived<<idBits | int64(task.ID)}
		b.waiting.Add(backlog.Job{Key: place, Estimate: task.Processing, Width: width})
		b.arrived, b.mayStart = b.arrived+1, b.mayStart || width <= b.pool.Idle()
	}
}

func (b *backfill) Remove(task sim.Task) {
	b.running.Remove(int(task.ID))
	b.mayStart = true
}

func (b *backfill) Decide() {
	head, waits := b.waiting.Head()
	for ; waits && head.Width <= b.pool.Idle(); head, waits = b.waiting.Head() {
		b.start(head)
	}
	if waits && b.pool.Idle() > 0 && (b.mayStart || head.Key != b.lastHead) {
		b.fillAround(head)
	}
	b.lastHead, b.mayStart = head.Key, false
}

func (b *backfill) fillAround(head backlog.Job) {
	shadow, spare := b.running.WhenFree(head.Width - b.pool.Idle())
	short := shadow - b.pool.Now()
	// Idle and spare machines only fall, so a job that was passed over stays so, and the first that may start is the next.
	for b.pool.Idle() > 0 {
		job, found := b.waiting.First(b.pool.Idle(), short, spare)
		if !found {
			return
		}
		if b.start(job); job.Estimate > short {
			spare -= job.Width
		}
	}
}

func (b *backfill) start(job backlog.Job) {
	id := sim.JobID(job.Minor & (1<<idBits - 1))
	b.pool.Start(id)
	b.waiting.Remove(job)
	b.running.Add(int(id), b.pool.Now()+job.Estimate, job.Width)
}
