package sim

import (
	"errors"
	"math/big"
)

// Options choose how a run proceeds and what it records beyond its counts.
type Options struct {
	// EveryTick lets every pool decide at every tick, instead of skipping the times at which nothing changes.
	EveryTick bool
	// StopAtMiss ends the run at the first instant at which a job is missed.
	StopAtMiss bool
	Settings   Settings
	// Observer, unless nil, is told every event, in order of time. LLF then runs tick by tick.
	Observer Observer

	RecordCompletions bool // Result.Completions
	RecordUsage       bool // Result.Usage
	RecordPoolJobs    bool // PoolResult.Jobs
	RecordSchedule    bool // Result.Schedule
	// MaxSlices ends a run with ErrScheduleTooLong when its recorded schedule grows past it. 0 means DefaultMaxSlices.
	MaxSlices int
}

// DefaultMaxSlices is the usual limit on the length of a recorded schedule.
const DefaultMaxSlices = 50_000_000

// ErrScheduleTooLong ends a run whose schedule passes Options.MaxSlices. Under
// ties LLF makes a slice a tick, so the same run may be quick without a schedule.
var ErrScheduleTooLong = errors.New("the schedule has too many slices to record")

// A Result is what one run counted and recorded.
type Result struct {
	Jobs   int    // jobs released
	Misses []Miss // in order of time
	Opened int    // machines reserved, used or not, over all pools
	Peak   int    // most machines busy at one time
	// Preemptions counts the times that an unfinished job lost its machine.
	// Under LLF it grows with the length of time, and may pass 2^63.
	Preemptions *big.Int
	Pools       []PoolResult // in order of creation, the plan's own first
	Randomized  bool         // some pool asked for its random source

	// Parts is the number of parts in a tick: 1, unless there is a Settings.Speed. All times in a Result count parts.
	Parts int64
	// Migrations counts the times that a job went on on another machine than its last.
	// It is −1 if the closed form of LLF can serve the run, as that has no machines. Options.EveryTick always counts.
	Migrations int64
	// WorkDone is the share of all work that was done before its job's deadline. Overhead is no work. Whole jobs lose none.
	WorkDone     float64
	MaxTardiness int64 // the most by which a job ended after its deadline

	Completions []int64 // by JobID; 0 for a job that did not complete
	Usage       []Usage
	Schedule    Schedule // by start, then machine; a dropped job keeps the slices that it had
}

// A Miss is a job with the first time at which its laxity was negative. For a whole job it is the late end.
type Miss struct {
	Job  JobID
	Time int64
}

// Usage gives the machines busy and opened from Time until the next entry.
type Usage struct {
	Time         int64
	Busy, Opened int
}

// A PoolResult is what one pool counted and recorded. A pool that only routes jobs opens nothing.
type PoolResult struct {
	Plan    Plan
	Parent  int   // index in Result.Pools of the pool that spawned it; −1 for the first
	Created int64 // when it was spawned
	Opened  int
	Peak    int
	Missed  int // jobs missed while they were this pool's
	// In Result.Schedule the pool's machines are FirstMachine up to, not including, FirstMachine+UsedMachines.
	FirstMachine, UsedMachines int
	// Jobs are those that reached a Fixed pool, as it saw them, in order of arrival.
	Jobs []Job
}
