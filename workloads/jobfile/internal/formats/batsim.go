package formats

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/big"
	"strings"
	"unicode"

	"github.com/machmin/machmin/internal/textfile"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/workloads/jobfile/internal/fault"
	"github.com/machmin/machmin/workloads/jobfile/internal/record"
	"github.com/machmin/machmin/workloads/jobfile/internal/rows"
	"github.com/machmin/machmin/workloads/jobfile/internal/rows/jsonrecords"
	"github.com/machmin/machmin/workloads/jobfile/internal/table"
	"github.com/machmin/machmin/workloads/jobfile/internal/values"
)

// claimBatsim takes two of a job's own keys as proof, since "nb_res" and "profiles" may come after a long list of jobs.
func claimBatsim(o jsonrecords.Outline) bool {
	subtime, profile, res := o.Has("/jobs/0/subtime"), o.Has("/jobs/0/profile"), o.Has("/jobs/0/res")
	return o.Has("/nb_res") || o["/profiles"] == json.Delim('{') || subtime && (profile || res) || profile && res
}

// A scalar is a JSON number or string, as text: Batsim's ids come as both, and a float64 would round the times.
type scalar string

func (s *scalar) UnmarshalJSON(data []byte) error {
	if data[0] == '"' {
		return json.Unmarshal(data, (*string)(s))
	}
	*s = scalar(data)
	return nil
}

type batsimJob struct {
	ID       scalar `json:"id"`
	Subtime  scalar `json:"subtime"`
	Res      scalar `json:"res"`
	Walltime scalar `json:"walltime"`
	Profile  scalar `json:"profile"`
	line     int
}

type batsimProfile struct {
	Type      string   `json:"type"`
	Delay     scalar   `json:"delay"`
	Repeat    scalar   `json:"repeat"`
	OldRepeat scalar   `json:"nb"` // its name in older workloads
	Return    scalar   `json:"ret"`
	Seq       []scalar `json:"seq"`

	line    int
	visited bool
	fails   bool            // it returns something other than 0
	run     *values.Reading // nil if the profile states no run time
}

// A batsimReader holds the jobs until the end, since the profiles that give their run times may come after them.
type batsimReader struct {
	*Task
	jobs     []batsimJob
	profiles map[scalar]*batsimProfile
	hasJobs  bool
	decoder  *jsonrecords.Decoder
}

func readBatsim(t *Task) {
	header := table.Header{Row: rows.Row{Cells: []string{"id", "subtime", "res", "walltime", "profile"}}}
	if t.In.JSON == nil {
		t.refuseKey("format", "batsim is for JSON, and this file is none; drop it")
	}
	if t.Faults.Headers = header.Cells; !t.startFixedLog("slack=1h") {
		return
	}
	if t.Out.Begin(record.Layout{Header: header, IsLog: true}); t.Faults.Any() {
		return
	}
	t.listLogUses("id", "subtime", "profile", "", "walltime", "res")
	// A workload is often all on one line, so the limit on a line holds for each value instead.
	r := &batsimReader{Task: t, profiles: map[scalar]*batsimProfile{}, decoder: jsonrecords.NewDecoder(t.In.JSON, 1, textfile.MaxLine)}
	if err := r.readWorkload(); err != nil {
		rows.Report(fmt.Errorf("not a Batsim workload: %w", r.decoder.Explain(err)), t.Faults)
	}
	for i := 0; i < len(r.jobs) && !t.Faults.Stopped(); i++ {
		r.addJob(&r.jobs[i])
	}
}

// readWorkload reads to the end of the input, which also makes a decompressor verify its checksum.
func (r *batsimReader) readWorkload() error {
	if err := r.each('{', r.readMember); err != nil {
		return err
	}
	switch _, err := r.decoder.Token(); {
	case err == nil:
		return errors.New("more follows the end of the workload")
	case !errors.Is(err, io.EOF) || r.decoder.IsFull():
		return err
	case !r.hasJobs:
		return errors.New(`there is no list "jobs"`)
	}
	return nil
}

func (r *batsimReader) readMember(key string, _ int) error {
	switch key {
	case "nb_res":
		var size scalar
		err := r.decode(&size, new(int))
		r.setMachines(string(size))
		return err
	case "jobs":
		r.hasJobs = true
		return r.each('[', func(string, int) error {
			if len(r.jobs) == sim.MaxJobs {
				return errors.New("it is past the limit of 20 million jobs")
			}
			r.jobs = append(r.jobs, batsimJob{})
			job := &r.jobs[len(r.jobs)-1]
			return r.decode(job, &job.line)
		})
	case "profiles":
		return r.each('{', func(name string, _ int) error {
			profile := new(batsimProfile)
			r.profiles[scalar(name)] = profile
			return r.decode(profile, &profile.line)
		})
	}
	return r.decode(new(json.RawMessage), new(int))
}

// each calls read for every value of an object, with its key, or of a list.
func (r *batsimReader) each(open json.Delim, read func(key string, place int) error) error {
	token, err := r.decoder.Token()
	if token != open {
		return cmp.Or(err, errors.New("expected "+map[json.Delim]string{'{': "an object", '[': "a list"}[open]))
	}
	return r.decoder.Each(open, read)
}

// decode reads the next value into target, and the line on which it starts into line.
func (r *batsimReader) decode(target any, line *int) error {
	var raw json.RawMessage
	if err := r.decoder.Decode(&raw); err != nil {
		return err
	}
	*line = r.decoder.Line() - rows.CountLineEnds(raw)
	err := json.Unmarshal(raw, target)
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return fmt.Errorf("%s holds a JSON %s where none belongs", fault.Quote(string(raw)), wrong.Value)
	}
	return err
}

func (r *batsimReader) addJob(j *batsimJob) {
	job, failed := record.Record{Line: j.line, ID: rows.Trim(strings.Map(spaceIfUnprintable, string(j.ID))), Count: 1}, false
	sink := r.Out.Select(j.line, []string{job.ID, string(j.Subtime), string(j.Res), string(j.Walltime), string(j.Profile)})
	if sink == nil {
		return
	}
	read := func(key string, text scalar, required bool) record.Time {
		value, err := (&values.Notation{Mark: '.'}).Number(string(text))
		if err == nil && key == "res" && value.Micro != 0 {
			err = errors.New("is not a whole number")
		}
		if err == nil {
			r.Clock.CountRounding(j.line, value)
			return ifNotNegative(value.Fixed)
		}
		if !failed && (required || !errors.Is(err, values.ErrMissing)) {
			failed = true
			r.badCell(sink, j.line, fault.Quote(key), string(text), err)
		}
		return record.Time{}
	}
	job.Release, job.Width = read("subtime", j.Subtime, true), read("res", j.Res, true).Whole
	job.Requested = read("walltime", j.Walltime, false)
	switch profile := r.profiles[j.Profile]; {
	case failed, job.Release.Known && !r.Out.IsInPeriod(j.line, &values.Reading{Fixed: job.Release.Fixed}):
	case profile == nil:
		sink.Refuse(j.line, "an unknown profile", `column "profile": %s is not among the profiles`, fault.Quote(string(j.Profile)))
	case r.runOf(profile, 0) == nil:
		sink.Skip(j.line, "a profile that states no run time")
	default:
		job.Length = ifNotNegative(profile.run.Fixed)
		r.Clock.CountRounding(profile.line, *profile.run)
		sink.Add(&job)
	}
}

// spaceIfUnprintable keeps out of an id what JSON can escape but a schedule's CSV cannot hold.
func spaceIfUnprintable(c rune) rune {
	if unicode.IsGraphic(c) {
		return c
	}
	return ' '
}

// runOf is the run time of a delay, or of a sequence of them. That of any other profile depends on the simulated platform.
func (r *batsimReader) runOf(p *batsimProfile, depth int) *values.Reading {
	const maxDepth = 1000
	if p == nil || depth > maxDepth {
		return nil
	}
	if p.visited { // on a cycle, still without a run time
		return p.run
	}
	code, _ := values.ParseDecimal(string(p.Return))
	p.visited, p.fails = true, code.Fixed != values.Fixed{}
	var err error
	switch strings.ToLower(rows.Trim(p.Type)) {
	case "delay", "delayprofile":
		p.run = new(values.Reading)
		if *p.run, err = values.ParseDecimal(string(p.Delay)); err != nil {
			err = fmt.Errorf("delay %s %w", fault.Quote(string(p.Delay)), err)
		}
	case "composed", "sequential_composition", "sequentialcompositionprofile":
		p.run, err = r.runOfSequence(p, depth)
	}
	if err != nil {
		r.Faults.Add(p.line, "this profile's %v", err)
	}
	return p.run
}

// runOfSequence ends where Batsim does: after the first part that returns anything but 0.
func (r *batsimReader) runOfSequence(p *batsimProfile, depth int) (*values.Reading, error) {
	text := string(cmp.Or(p.Repeat, p.OldRepeat, "1"))
	repeat, ok := values.WholeNumber(text)
	if !ok {
		return nil, fmt.Errorf("repeat %s is not a whole number", fault.Quote(text))
	}
	r.Revised = r.Revised || p.Repeat == "" && repeat != 1
	sum, total := new(big.Rat), new(values.Reading)
	for _, name := range p.Seq {
		part := r.profiles[name]
		if r.runOf(part, depth+1) == nil {
			return nil, nil
		}
		sum.Add(sum, part.run.Rat())
		if total.Precision = max(total.Precision, part.run.Precision); part.fails {
			p.fails, repeat, r.Revised = true, min(repeat, 1), true
			break
		}
	}
	var err error
	if total.Fixed, _, err = values.RoundUp(sum.Mul(sum, big.NewRat(repeat, 1))); err != nil {
		return nil, fmt.Errorf("run time %w", err)
	}
	return total, nil
}
