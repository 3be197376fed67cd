package jobfile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
	_ "time/tzdata" // --timezone must work where the system has no zone files

	"github.com/machmin/machmin/internal/prose"
	"github.com/machmin/machmin/internal/suggest"
	"github.com/machmin/machmin/spec"
	"github.com/machmin/machmin/workloads/jobfile/internal/builder"
	"github.com/machmin/machmin/workloads/jobfile/internal/formats"
	"github.com/machmin/machmin/workloads/jobfile/internal/record"
	"github.com/machmin/machmin/workloads/jobfile/internal/values"
)

// Options say how to read a file. The zero value reads a jobs CSV. Each field
// holds what one would type after the flag of the same name; Keys describes them.
type Options struct {
	Format   string // csv, tasks, swf, sacct or batsim; empty: by content
	Deadline string // observed, requested, stretch=X or slack=DURATION
	Rate     string // the processing column is an amount, delivered at this much an hour
	// DeadlineMeans says what the deadline column holds: the latest end, the latest start, or the window after the release.
	DeadlineMeans string

	// Headers of a CSV, where they are not the usual ones. "Date+Time" joins two.
	IDColumn, ReleaseColumn, ProcessingColumn, DeadlineColumn string
	CountColumn, WaitColumn, RequestedColumn                  string
	StartColumn, EndColumn, WidthColumn                       string

	// Where holds conditions COLUMN=VALUE, one a line. A row must meet one on each column. Set adds to them.
	Where       string
	From, Until string // keep the jobs released in this half-open period
	Resource    string // what a machine is in sacct output: cpu, gpu or node
	Sheet       string // of a workbook, or the key of a list in JSON

	TimeUnit  string // what a plain number counts: ns, us, ms, s, min, h or d
	DateOrder string // dmy, mdy or ymd
	Decimal   string // point or comma
	Timezone  string // of timestamps that have no offset, such as Europe/Berlin

	SerialDates bool // plain points in time are a spreadsheet's counts of days
	Trim        bool // cut work that does not fit its window down to the window
	SkipInvalid bool // count the rows that cannot be jobs, instead of refusing the file
	IgnoreWidth bool // a log's job on k processors is one job, not k
	IgnoreIDs   bool // name the jobs by their rows
	AsGiven     bool // do not refuse the file on a suspicion that these options misread it

	// Unsplit makes one job of each row, however many processors or copies it stands for; see
	// File.Copies, File.Split and File.Whole. It is the caller's choice, so it has no key.
	Unsplit bool
}

// A Key is one option, as a flag or a key of an experiment file.
type Key struct {
	Name   string
	Help   string // a word in back quotes names the value, as in package flag
	IsBool bool
}

type binding struct {
	name, help string
	text       *string
	flag       *bool
}

const keyWhere = "where"

func (o *Options) bindings() []binding {
	return []binding{
		{"format", "the file's `FORMAT`: " + prose.List(formats.Names(), "or") + " (default: by content)", &o.Format, nil},
		{"deadline", "the `RULE` that makes deadlines: observed, requested, stretch=X or slack=DURATION", &o.Deadline, nil},
		{"deadline-means", "`WHAT` a deadline is: the latest end (default) or start, or a window after release", &o.DeadlineMeans, nil},
		{"rate", "read the processing column as an amount, delivered at `X` an hour", &o.Rate, nil},
		{"id-column", "the `HEADER` of the ids", &o.IDColumn, nil},
		{"release-column", "the `HEADER` of the release times", &o.ReleaseColumn, nil},
		{"processing-column", "the `HEADER` of the processing times", &o.ProcessingColumn, nil},
		{"deadline-column", "the `HEADER` of the deadlines", &o.DeadlineColumn, nil},
		{"count-column", "the `HEADER` of the numbers of identical copies", &o.CountColumn, nil},
		{"wait-column", "the `HEADER` of the waiting times, for --deadline observed", &o.WaitColumn, nil},
		{"requested-column", "the `HEADER` of the requested times, for --deadline requested", &o.RequestedColumn, nil},
		{"start-column", "the `HEADER` of the times at which the jobs really started", &o.StartColumn, nil},
		{"end-column", "the `HEADER` of the times at which the jobs really ended", &o.EndColumn, nil},
		{"width-column", "the `HEADER` of the numbers of processors that the jobs hold", &o.WidthColumn, nil},
		{"resource", "the `KIND` of machine in sacct output: cpu, gpu or node (default: cpu)", &o.Resource, nil},
		{keyWhere, "keep the rows with `COLUMN=VALUE`; repeatable", &o.Where, nil},
		{"from", "keep the jobs released at or after this `TIME`", &o.From, nil},
		{"until", "keep the jobs released before this `TIME`", &o.Until, nil},
		{"sheet", "the `NAME` of a workbook's sheet, or of a list in JSON", &o.Sheet, nil},
		{"time-unit", "the `UNIT` of plain numbers in a CSV: ns, us, ms, s, min, h or d (default: the header's, else s)", &o.TimeUnit, nil},
		{"date-order", "the `ORDER` in dates such as 01/02/2024: dmy, mdy or ymd, which also reads 20240201", &o.DateOrder, nil},
		{"decimal", "the decimal `MARK` in numbers such as 1,234: point or comma", &o.Decimal, nil},
		{"timezone", "the `ZONE` of timestamps without an offset, such as Europe/Berlin", &o.Timezone, nil},
		{"serial-dates", "read plain points in time as a spreadsheet's dates, such as 45352.25", nil, &o.SerialDates},
		{"trim", "cut work that does not fit its window down to the window", nil, &o.Trim},
		{"skip-invalid", "skip and count the rows that cannot be jobs", nil, &o.SkipInvalid},
		{"ignore-width", "read a log's job on k processors as one job, not k", nil, &o.IgnoreWidth},
		{"ignore-ids", "name the jobs by their row numbers, from 0", nil, &o.IgnoreIDs},
		{"as-given", "take these flags at their word, where they would be refused on a suspicion", nil, &o.AsGiven},
	}
}

// Keys lists the options that Set takes.
func Keys() []Key {
	var keys []Key
	for _, b := range new(Options).bindings() {
		keys = append(keys, Key{Name: b.name, Help: b.help, IsBool: b.flag != nil})
	}
	return keys
}

// Set checks the value and gives it to the option with that key; "" takes the option away. On an error nothing changes.
// A value for "where" is added to those that it has.
func (o *Options) Set(key, value string) error {
	if err := new(Options).assignAndCheck(key, value); err != nil {
		return err
	}
	if key == keyWhere && value != "" && o.Where != "" {
		value = o.Where + "\n" + value
	}
	return o.assign(key, value)
}

func (o *Options) assignAndCheck(key, value string) error {
	if err := o.assign(key, value); err != nil {
		return err
	}
	_, err := o.parse()
	return err
}

func (o *Options) assign(key, value string) error {
	var names []string
	for _, b := range o.bindings() {
		switch {
		case b.name != key:
			names = append(names, b.name)
		case b.text != nil:
			*b.text = value
			return nil
		default:
			on, err := strconv.ParseBool(cmp.Or(value, "false"))
			if err != nil {
				return fmt.Errorf("%s is %q; expected true or false", key, value)
			}
			*b.flag = on
			return nil
		}
	}
	return suggest.Unknown("option", key, names)
}

// settings are Options that have been checked and parsed, for each step of the reading.
type settings struct {
	clock    values.Clock
	reading  formats.Settings
	building builder.Settings
}

func (o *Options) parse() (*settings, error) {
	s := &settings{
		clock: values.Clock{SerialDates: o.SerialDates, Notation: values.Notation{Order: o.DateOrder, OrderIsGiven: o.DateOrder != ""}},
		reading: formats.Settings{
			Format: o.Format, Rule: o.Deadline, RateText: o.Rate, Resource: o.Resource, DeadlineMeans: o.DeadlineMeans,
			IgnoreIDs: o.IgnoreIDs, IgnoreWidth: o.IgnoreWidth, AllTimes: o.Unsplit, AsGiven: o.AsGiven,
			Columns: [record.Roles]string{
				record.ID: o.IDColumn, record.Release: o.ReleaseColumn, record.Length: o.ProcessingColumn,
				record.Deadline: o.DeadlineColumn, record.Start: o.StartColumn, record.End: o.EndColumn,
				record.Wait: o.WaitColumn, record.Requested: o.RequestedColumn,
				record.Width: o.WidthColumn, record.Count: o.CountColumn,
			},
		},
		building: builder.Settings{
			From: strings.TrimSpace(o.From), Until: strings.TrimSpace(o.Until),
			SkipInvalid: o.SkipInvalid, Trim: o.Trim, IgnoreWidth: o.IgnoreWidth, IgnoreIDs: o.IgnoreIDs, Unsplit: o.Unsplit,
		},
	}
	var ruleErr, whereErr error
	s.building.Rule, ruleErr = builder.ParseRule(o.Deadline)
	s.building.Where, whereErr = builder.ParseConditions(o.Where)
	mark := o.Decimal
	err := errors.Join(ruleErr, whereErr, s.parseRate(o.Rate), s.parseUnit(o.TimeUnit), s.parseZone(o.Timezone),
		checkBound("from", s.building.From), checkBound("until", s.building.Until),
		choose("format", &s.reading.Format, formats.Names()...),
		choose("resource", &s.reading.Resource, formats.Resources()...),
		choose("meaning of a deadline", &s.reading.DeadlineMeans, record.MeansEnd, record.MeansStart, record.MeansWindow),
		choose("date order", &s.clock.Notation.Order, values.DayFirst, values.MonthFirst, values.YearFirst),
		choose("decimal mark", &mark, "point", "comma"))
	s.reading.Need, s.clock.Notation.Mark = s.building.Rule.Need(), map[string]byte{"point": '.', "comma": ','}[mark]
	return s, err
}

func choose(what string, value *string, names ...string) error {
	*value = strings.ToLower(*value)
	if *value == "" || slices.Contains(names, *value) {
		return nil
	}
	return suggest.Unknown(what, *value, names)
}

// checkBound checks the syntax of --from or --until. Whether it suits the times of the file shows only in reading.
func checkBound(key, text string) error {
	if _, err := (values.Notation{}).ReadBound(text); errors.Is(err, values.ErrNotTime) {
		return fmt.Errorf("%s %q %w", key, text, err)
	}
	return nil
}

func (s *settings) parseRate(text string) (err error) {
	if text == "" {
		return nil
	}
	if s.reading.Rate, err = spec.ParseRatio(text); err != nil || s.reading.Rate.Cmp(spec.Ratio{}) == 0 {
		return fmt.Errorf("rate %q is not a positive number such as 6.6", text)
	}
	return nil
}

func (s *settings) parseUnit(name string) error {
	if s.clock.Unit = values.UnitNamed(name); s.clock.Unit == 0 && name != "" {
		return suggest.Unknown("time unit", name, []string{"ns", "us", "ms", "s", "min", "h", "d"})
	}
	return nil
}

func (s *settings) parseZone(name string) (err error) {
	if name == "" {
		return nil
	}
	// "Local" would make the result depend on the machine.
	if s.clock.Notation.Zone, err = time.LoadLocation(name); err != nil || name == "Local" {
		return fmt.Errorf("unknown time zone %q; expected a name such as UTC or Europe/Berlin", name)
	}
	return nil
}
