package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/machmin/machmin/experiments/size"
	"github.com/machmin/machmin/internal/prose"
)

type sizeResult struct {
	inGroup
	Jobs             int           `json:"jobs"`
	Growth           float64       `json:"growth,omitempty"`
	GrowthMethod     string        `json:"growth_method,omitempty"`
	ObservedPeak     *int          `json:"observed_peak"`
	ObservedJobs     int           `json:"observed_jobs"`
	ObservedOnTime   *float64      `json:"observed_on_time"`
	ObservedMeanWait *float64      `json:"observed_mean_wait"`
	ObservedMachines *int          `json:"observed_machines"`
	OnObserved       []policyOnOwn `json:"on_observed_machines,omitempty"`
	WindowsPeak      int           `json:"windows_peak,omitempty"`
	Widest           int           `json:"widest"`
	Target           *float64      `json:"target"`
	WaitUnit         string        `json:"mean_wait_unit"`
	Policies         []sizedPolicy `json:"policies"`
	inputFacts

	found *sizing
}

type sizedPolicy struct {
	Policy              string       `json:"policy"`
	Machines            *int         `json:"machines"`
	OnTime              *float64     `json:"on_time"`
	MeanWait            *float64     `json:"mean_wait"`
	WaitP95             *float64     `json:"wait_p95"`
	MeanBoundedSlowdown *float64     `json:"mean_bounded_slowdown"`
	Utilization         *float64     `json:"utilization"`
	Late                *int         `json:"late"`
	OnTimeOneFewer      *float64     `json:"on_time_one_fewer"`
	Least               bool         `json:"proved_least"`
	MostTried           int          `json:"most_machines_tried,omitempty"` // where no count meets the share
	ByWidth             []sizedGroup `json:"by_width,omitempty"`
	ByPeriod            []sizedGroup `json:"by_period,omitempty"`
}

type sizedGroup struct {
	UpTo   int     `json:"up_to,omitempty"`
	Period string  `json:"period,omitempty"`
	Jobs   int     `json:"jobs"`
	OnTime float64 `json:"on_time"`
}

type policyOnOwn struct {
	Policy   string  `json:"policy"`
	OnTime   float64 `json:"on_time"`
	MeanWait float64 `json:"mean_wait"`
}

func (s *sizing) result() *sizeResult {
	jobs := s.asked.Instance.Whole()
	result := &sizeResult{
		Jobs: len(jobs.Jobs), Growth: s.growth.Float(), GrowthMethod: s.asked.Growth, ObservedJobs: s.record.Jobs, WaitUnit: "s",
		Policies: prose.Map(s.rows, sizedRow.policy), inputFacts: wholeFacts(s.file, s.chosen...), found: s,
	}
	result.Doubts = append(result.Doubts, s.doubts()...)
	if _, result.Widest = jobs.Widest(); s.file.ObservedPeak > 0 {
		result.ObservedPeak = &s.file.ObservedPeak
	}
	if s.record.Jobs > 0 {
		result.ObservedOnTime, result.ObservedMeanWait = new(s.record.Share()), &s.record.MeanWait
	}
	if s.file.ObservedMachines > 0 {
		result.ObservedMachines = &s.file.ObservedMachines
	}
	for _, row := range s.onOwn {
		result.OnObserved = append(result.OnObserved, policyOnOwn{row.Policy.String(), row.Share(), row.MeanWait})
	}
	if _, hasUnit := s.file.Tick(); hasUnit && s.rule() == "" { // stays, whose ends the file gives
		result.WindowsPeak = windowsPeak(jobs.Jobs, jobs.Widths)
	}
	if s.share != nil {
		result.Target = new(s.share.Float())
	}
	return result
}

func (r sizedRow) policy() sizedPolicy {
	f := r.Figures
	if r.Unreached {
		return sizedPolicy{Policy: r.Policy.String(), MostTried: f.Opened}
	}
	group := func(g size.Group) sizedGroup { return sizedGroup{g.UpTo, g.Period, g.Jobs, g.Share()} }
	policy := sizedPolicy{
		Policy: r.Policy.String(), Machines: &f.Opened, OnTime: f.OnTime, MeanWait: f.MeanWait,
		MeanBoundedSlowdown: f.MeanBoundedSlowdown, Utilization: f.Utilization, Late: &f.Missed, Least: r.Least,
		ByWidth: prose.Map(r.ByWidth, group), ByPeriod: prose.Map(r.ByPeriod, group),
	}
	if r.Jobs > 0 {
		policy.WaitP95 = &r.WaitP95
	}
	if r.OneFewer != nil {
		policy.OnTimeOneFewer = r.OneFewer.OnTime
	}
	return policy
}

// rule names the rule that made the deadlines, or is "" if the file has them.
func (s *sizing) rule() string {
	rule, _, _ := strings.Cut(s.file.Account().DeadlineRule, "=")
	return strings.ToLower(strings.TrimSpace(rule))
}

func (s *sizing) doubts() []string {
	return slices.DeleteFunc([]string{s.ruleDoubt(), s.overrunDoubt()}, func(doubt string) bool { return doubt == "" })
}

func (s *sizing) ruleDoubt() string {
	if s.rule() != "observed" || len(s.file.Jobs) == 0 {
		return ""
	}
	machine := "the real machine"
	if s.onOwn != nil {
		machine += fmt.Sprint(" of ", s.file.ObservedMachines)
	}
	return fmt.Sprintf("--deadline observed tends to make %s: %s met these deadlines by definition, but a policy with another order "+
		"is late whenever a job starts a moment later than it did. Give a promise instead, such as --deadline slack=4h",
		prose.Either(s.share == nil, "the shares too low", "the count too high"), machine)
}

func (s *sizing) overrunDoubt() string {
	overruns := 0
	for id, requested := range s.file.Requested {
		if 0 < requested && requested < s.file.Jobs[id].Processing {
			overruns++
		}
	}
	return prose.If(overruns > 0, fmt.Sprintf("%d of the log's %s ran past the requested time, and the policies were told "+
		"their true lengths, which no real scheduler knows", overruns, prose.Count(len(s.file.Jobs), "job")))
}
