package sim

import (
	"errors"
	"fmt"

	"github.com/machmin/machmin/internal/prose"
	"github.com/machmin/machmin/spec"
)

// Settings change the model in which a run is played. The zero value is the plain model.
type Settings struct {
	// Speed is that of every machine; the zero Ratio means 1. At the speed a/b a tick is cut into a parts,
	// and a job takes b·p of them. A Policy, an Event and a Result count time in parts; a Source and a Fault in ticks.
	Speed spec.Ratio
	// Overhead is the ticks of time, whatever the speed, that each preemption adds to what the job has left.
	Overhead int64
	Late     Late
}

// Late says what becomes of a job that can no longer finish in time. It counts as missed from that moment in any case.
type Late int

// A late job is dropped at once, at its deadline, or never.
const (
	LateDrop Late = iota
	LateDeadline
	LateFinish
)

// ErrSettings is matched by the error of a run that its Settings make impossible.
var ErrSettings = errors.New("the settings allow no run")

type settingsError struct{ error }

func (settingsError) Is(target error) bool { return target == ErrSettings }

func settingsErrorf(format string, args ...any) error {
	return settingsError{fmt.Errorf(format, args...)}
}

// Parts is the number of parts in a tick.
func (s Settings) Parts() int64 {
	parts, _ := s.Speed.Fraction()
	return max(parts, 1)
}

// partsPerWork is the number of parts that a tick of processing time takes.
func (s Settings) partsPerWork() int64 {
	_, parts := s.Speed.Fraction()
	return parts
}

// IsPlain reports whether the settings change nothing.
func (s Settings) IsPlain() bool { return s.OnlyScales() && s.Parts() == s.partsPerWork() }

// OnlyScales reports whether a run is the plain run of the jobs that InParts gives.
// A fast path that knows only the plain model asks this, and so steps aside for any other setting.
func (s Settings) OnlyScales() bool { return s == Settings{Speed: s.Speed} }

// InParts is a job as a policy sees it. Below the speed 1 it may take longer than its window. The job must have passed Validate.
func (s Settings) InParts(job Job) Job {
	return Job{job.Release * s.Parts(), job.Processing * s.partsPerWork(), job.Deadline * s.Parts()}
}

// Validate reports a setting that is out of its range, or that takes one of the jobs past 2^60 parts.
func (s Settings) Validate(jobs ...Job) error {
	switch {
	case s.Overhead < 0 || s.Overhead > MaxTime/s.Parts():
		return settingsErrorf("--overhead is %d; expected from 0 to %d, as a time has at most 2^60 parts", s.Overhead, MaxTime/s.Parts())
	case s.Late < LateDrop || s.Late > LateFinish:
		return settingsErrorf("%d is no rule for late jobs", s.Late)
	}
	latest, longest := MaxTime/s.Parts(), MaxTime/s.partsPerWork()
	for _, job := range jobs {
		if job.Deadline > latest || job.Processing > longest {
			return s.pastLimit()
		}
	}
	return nil
}

func (s Settings) pastLimit() error {
	return settingsErrorf("--speed %s cuts a tick into %s and a tick of work into %d, "+
		"which takes the jobs past the limit of 2^60; choose a simpler fraction",
		s.Speed, prose.Count(int(s.Parts()), "part"), s.partsPerWork())
}
