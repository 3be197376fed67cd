package jobfile

import (
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/machmin/machmin/sim"
)

// mostPartsPerUnit is how many times six decimals can tell apart.
const mostPartsPerUnit = 1_000_000

// TicksPerUnit is the number of ticks in the unit of the file's times: 100, if they have two decimals.
func (f *File) TicksPerUnit() int64 { return int64(math.Pow10(f.timeline.Places)) }

// InParts returns a File that writes the times of a run under these settings, which count parts
// of a tick, in the file's own unit. It rounds them to six decimals. Its Jobs stay in ticks.
func (f *File) InParts(settings sim.Settings) *File {
	finer := *f
	finer.timeline.Parts = settings.Parts()
	return &finer
}

// CheckParts reports that a written schedule could not tell the parts of a tick apart.
func (f *File) CheckParts(settings sim.Settings) error {
	if settings.Parts() > mostPartsPerUnit/f.TicksPerUnit() {
		return fmt.Errorf("--speed %s cuts a tick into %d parts, and a schedule's six decimals hold at most %d",
			settings.Speed, settings.Parts(), mostPartsPerUnit/f.TicksPerUnit())
	}
	return nil
}

// ReadScheduleUnder is ReadSchedule for sim.Schedule.CheckUnder, and gives the times in parts. If every time is that of a part, as
// InParts rounds it, the ticks stay. Else they become finer, as in ReadSchedule, and it returns the settings in those ticks.
func (f *File) ReadScheduleUnder(r io.Reader, name string, settings sim.Settings) (sim.Schedule, sim.Settings, error) {
	coarse := *f
	schedule, err := f.ReadSchedule(r, name)
	if err != nil || settings.IsPlain() {
		return schedule, settings, err
	}
	finer, parts := f.TicksPerUnit()/coarse.TicksPerUnit(), settings.Parts()
	if coarse.CheckParts(settings) == nil {
		written := coarse.InParts(settings).timeline
		rounded, ok := convertTimes(schedule, func(time int64) (int64, bool) {
			part := time/finer*parts + (time%finer*parts+finer/2)/finer
			return part, time/finer <= 2*sim.MaxTime/parts && written.Value(part) == f.timeline.Value(time)
		})
		if ok {
			*f = coarse
			return rounded, settings, nil
		}
	}
	exact, ok := convertTimes(schedule, func(time int64) (int64, bool) { return time * parts, max(time, -time) <= sim.MaxTime/parts })
	if !ok || settings.Overhead > sim.MaxTime/finer {
		return nil, settings, fmt.Errorf("%s: under these settings its times are past the limit of 2^60", name)
	}
	settings.Overhead *= finer
	return exact, settings, nil
}

func convertTimes(schedule sim.Schedule, convert func(time int64) (int64, bool)) (sim.Schedule, bool) {
	schedule = slices.Clone(schedule)
	for i, slice := range schedule {
		start, startOK := convert(slice.Start)
		end, endOK := convert(slice.End)
		if !startOK || !endOK {
			return nil, false
		}
		schedule[i].Start, schedule[i].End = start, end
	}
	return schedule, true
}
