// Package sim is the model and the engine: jobs, policies, sources of jobs, and
// schedules with their checker.
//
// [Run] plays a [Plan] against a [Source]. Time is a count of ticks. One queue
// orders completions, expiries, releases, wake-ups and ticks, and all events of
// an instant are applied before any [Policy] decides. A policy sees only the
// jobs that have reached its [Pool], and acts only through that pool. The engine
// keeps the counts and ends the run at the first illegal move.
//
// A job is dropped, and counted as missed, at the first time at which its laxity
// is negative. The run goes on. [Settings] give other rules for such a job, and a
// speed and a cost of preemption. Options.Observer is told every [Event].
//
// [RunWhole] plays [WholeJobs] on the same engine: each holds several machines at
// once and runs to its end, late or not, and a policy sees only an estimate of its length.
package sim
