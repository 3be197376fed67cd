package formats

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/machmin/machmin/workloads/jobfile/internal/fault"
	"github.com/machmin/machmin/workloads/jobfile/internal/record"
	"github.com/machmin/machmin/workloads/jobfile/internal/values"
)

// This file detects misreadings that no single cell shows, such as a wrong unit: only the table as a whole gives them away.

type doubts struct {
	split splitTimes
	days  plainDays

	isEnergy bool      // the lengths are amounts of energy
	powers   []float64 // without a rate, what the first rows would need

	fit   *values.Fit
	units []values.Unit // that fit tries

	serial       serialDates
	firstRelease string
	notCompact   bool // some release is no date such as 20240201
}

// serialDates gathers the signs that plain releases are a spreadsheet's counts of days.
type serialDates struct {
	ruledOut, hasFraction   bool
	windows, short, overrun int
}

// watch looks at a row that could be read.
func (r *tableReader) watch() {
	d, job := &r.doubts, &r.job
	if r.rows == 0 {
		r.startWatching()
	}
	r.watchDates()
	r.watchPlainDays()
	window, hasWindow := job.Deadline.Minus(job.Release.Fixed), job.Deadline.Known
	if !hasWindow && job.End.Known {
		window, hasWindow = job.End.Minus(job.Release.Fixed), true
	}
	if hasWindow && d.fit != nil {
		d.fit.Add(job.Length.Fixed, window)
	}
	const enough = 10_000
	if d.isEnergy && r.RateText == "" && hasWindow && window.Positive() && len(d.powers) < enough {
		d.powers = append(d.powers, job.Length.Float()/window.Float()*float64(values.Hour)/float64(r.Clock.RealUnit()))
	}
	if !d.notCompact {
		_, isCompact := values.CompactDate(r.columns[record.Release].Cell(r.cells))
		d.notCompact = !isCompact
	}
	if s := &d.serial; !s.ruledOut {
		s.ruledOut = !values.IsSerialDate(job.Release.Fixed)
		s.hasFraction = s.hasFraction || job.Release.Micro != 0
		if hasWindow {
			s.add(job.Length.Fixed, window)
		}
	}
}

func (s *serialDates) add(length, window values.Fixed) {
	const longStay = 10 // days
	if s.windows++; window.Whole < longStay {
		s.short++
	}
	if length.After(window) {
		s.overrun++
	}
}

func (r *tableReader) startWatching() {
	d, release, length := &r.doubts, &r.columns[record.Release], &r.columns[record.Length]
	d.firstRelease = strings.Clone(release.Cell(r.cells))
	d.serial.ruledOut = r.Clock.Kind() != values.KindNumber || release.Unit != 0 || r.Clock.Unit == values.Day
	r.noteUnusedWidth(r.cells)
	r.findPlainDays()
	isPlain := length.Exists() && r.times[record.Length].Kind == values.KindNumber
	d.isEnergy = d.isEnergy || isPlain && values.NamesEnergy(length.Header)
	hasRealUnit := r.Clock.IsDated() || r.Clock.Kind() == values.KindDuration
	switch {
	case r.RateText != "":
		d.fit = values.NewFit(1000, 0.001)
	case isPlain && hasRealUnit && !r.isOwnOutput() && length.Unit == 0 && r.Clock.Unit == 0:
		assumed := r.Clock.LengthUnit(length.Label)
		var factors []float64
		for _, u := range []values.Unit{
			values.Day, values.Hour, values.Minute, values.Second, values.Millisecond, values.Microsecond, values.Nanosecond,
		} {
			// Beside plain Unix times, --time-unit cannot give the lengths alone a shorter unit.
			if u > assumed || u < assumed && r.Clock.Kind() != values.KindNumber {
				d.units, factors = append(d.units, u), append(factors, float64(u)/float64(assumed))
			}
		}
		d.fit = values.NewFit(factors...)
	}
}

// refuseMisreading names the cause, in place of any faults that it made in the rows.
func (r *tableReader) refuseMisreading() {
	d := &r.doubts
	r.refuseSplitTimes()
	r.refusePlainDays()
	if r.rows > 0 && !d.serial.ruledOut {
		r.refuseSerialDates()
	}
	switch {
	case d.isEnergy && r.RateText == "":
		r.refuseEnergy()
	case d.fit != nil && r.RateText != "":
		r.refuseRate()
	case d.fit != nil:
		r.refuseUnit()
	}
	if r.rows > 0 && !d.notCompact && r.Clock.Kind() == values.KindNumber {
		r.refuseCompactDates()
	}
}

// refuseCompactDates is for releases that could all be dates without marks. Eight digits may well be a count, and get a note.
func (r *tableReader) refuseCompactDates() {
	first, release := r.doubts.firstRelease, &r.columns[record.Release]
	if len(first) == len("20240201") && !r.Clock.HasUnits() || r.Clock.Unit == values.Second || release.Unit != 0 || r.isOwnOutput() {
		r.Notes.Add("releases such as %s are read as numbers; if they are dates, give --date-order ymd", first)
		return
	}
	r.Faults.Overrule(0, fmt.Sprintf("column %s: %s seems to be a date without marks; give --date-order ymd if so, or else --time-unit s",
		release.Name, first),
		fault.Flag{Key: "date-order", Value: values.YearFirst})
}

// isOwnOutput reports whether the table looks like the output of Write, whose times are ticks even if they resemble dates.
func (r *tableReader) isOwnOutput() bool {
	return r.Clock.IsPlain() && slices.Equal(r.table.Header.Cells, []string{"id", "release", "processing", "deadline"})
}

func (r *tableReader) refuseSerialDates() {
	s, release := r.doubts.serial, &r.columns[record.Release]
	first, _ := r.Clock.Notation.Number(r.doubts.firstRelease)
	message := fmt.Sprintf("column %s: %s may be one of a spreadsheet's serial dates, for %s; give --serial-dates if so, "+
		"or --time-unit d if the lengths count days too, or else --time-unit s", release.Name, r.doubts.firstRelease,
		values.SerialDate(first.Fixed).Format("2006-01-02 15:04"))
	mostOverrun := 2*s.overrun > s.windows
	hasSigns := s.hasFraction || mostOverrun ||
		r.Clock.HasUnits() && s.windows == 0 && slices.Contains(values.Words(release.Header), "date")
	// If no unit is named and every job fits its window, the unit does not change the answer, so a note is enough.
	isConsistent := !r.Clock.HasUnits() && s.windows > 0 && s.overrun == 0 && r.tableKey() == ""
	switch {
	case !hasSigns || 2*s.short < s.windows || r.Clock.Unit != 0 && (!mostOverrun || r.Clock.Unit <= values.Second):
	case isConsistent:
		r.Notes.Add("%s", message)
	default:
		r.Faults.Overrule(0, message, fault.Flag{Key: "serial-dates", Value: "true"})
	}
}

var wattHours = regexp.MustCompile(`(?i)(^|[^a-z])wh($|[^a-z])|(^|[^a-z])watt.?hours?`)

func (r *tableReader) refuseEnergy() {
	length := &r.columns[record.Length]
	guess := 11.0
	if powers := r.doubts.powers; len(powers) > 0 && slices.Max(powers) > 0 {
		slices.Sort(powers)
		guess = math.Ceil(max(powers[len(powers)*95/100], 0.1)*10) / 10
	} else if wattHours.MatchString(length.Header) {
		guess *= 1000
	}
	r.Faults.Overrule(0, fmt.Sprintf("column %s holds energy, which is no length of time; give the chargers' power as --rate, "+
		"in the column's unit an hour: --rate 11 for kWh at 11 kW", length.Name),
		fault.Flag{Key: "rate", Value: strconv.FormatFloat(guess, 'f', -1, 64), Check: "the chargers' power, in the column's unit an hour"})
}

func (r *tableReader) refuseRate() {
	length, fit := &r.columns[record.Length], r.doubts.fit
	rate, _ := r.Rate.Rat().Float64()
	var problem string
	var better float64
	switch fills := fit.Fills(); {
	case fills == 0:
		problem, better = "next to no time", rate/1000
	case fills == 1, fit.Rescues() == 1 && wattHours.MatchString(length.Header):
		problem, better = "far longer than their windows", rate*1000
	default:
		if wattHours.MatchString(length.Header) && rate < 1000 {
			r.Notes.Add("column %s counts Wh, so --rate %s is read as %[2]s W", length.Name, r.RateText)
		}
		return
	}
	text := strconv.FormatFloat(better, 'g', 12, 64)
	r.Faults.Overrule(0, fmt.Sprintf("at --rate %s, the amounts in column %s take %s; the rate is in the column's own unit an hour, "+
		"so kW go with kWh and W with Wh: try --rate %s", r.RateText, length.Name, problem, text), fault.Flag{Key: "rate", Value: text})
}

func (r *tableReader) refuseUnit() {
	length, at := &r.columns[record.Length], r.doubts.fit.Fills()
	if at < 0 {
		at = r.doubts.fit.Rescues()
	}
	if at < 0 {
		return
	}
	better, assumed := r.doubts.units[at], r.Clock.LengthUnit(length.Label)
	r.Faults.Overrule(0, fmt.Sprintf("column %s names no unit, and its numbers fit their windows far better as %s than as %s; "+
		"give --time-unit %s, or --time-unit %s if they are %[3]s, or --rate if they are amounts",
		length.Name, better, assumed, better.Symbol(), assumed.Symbol()),
		fault.Flag{Key: "time-unit", Value: better.Symbol(), Check: fmt.Sprintf("that column %s counts %s", length.Name, better)})
}
