package cli

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"sync"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/chart"
	"github.com/machmin/machmin/experiments/size"
	"github.com/machmin/machmin/internal/prose"
	"github.com/machmin/machmin/workloads/jobfile"
)

// A sizing is what size found for one file.
type sizing struct {
	*sizeFlags
	file          *jobfile.WholeJobs
	logged, asked *size.Demand // without and with growth
	rows          []sizedRow   // by count of machines, then by policy
	record        size.Service
	// onOwn has each policy on the log's own machine, for the jobs of the record. It is nil if ownSizeFault says why.
	onOwn []sizedRow
}

type sizedRow struct {
	size.Answer
	size.Service
}

func (f *sizeFlags) answer(ctx context.Context, _ *app, unsplit *jobfile.File) (groupAnswer, error) {
	fewest := 0
	if f.machines != nil {
		fewest = slices.Min(f.machines)
	}
	file, _, err := wholeJobsOf(f.path, unsplit, fewest)
	if err != nil {
		return nil, err
	}
	s := &sizing{sizeFlags: f, file: file, logged: size.DemandOf(file)}
	if s.asked, err = s.logged.Grown(f.growth, f.seed); err != nil {
		return nil, usagef("%s: --growth: %w", inputName(f.path), err)
	}
	if err := s.measure(ctx); err != nil {
		return nil, fmt.Errorf("%s: %w", inputName(f.path), err)
	}
	return s.result(), s.draw(ctx)
}

// measure runs the policies side by side.
func (s *sizing) measure(ctx context.Context) error {
	s.record, s.rows = s.logged.Record(), make([]sizedRow, len(s.chosen)*max(len(s.machines), 1))
	if s.file.ObservedMachines > 0 && len(s.file.Jobs) > 0 && s.ownSizeFault() == "" {
		s.onOwn = make([]sizedRow, len(s.chosen))
	}
	var running sync.WaitGroup
	faults := make([]error, len(s.chosen))
	for i := range s.chosen {
		running.Go(func() { faults[i] = s.measurePolicy(ctx, i) })
	}
	running.Wait()
	return cmp.Or(faults...)
}

func (s *sizing) measurePolicy(ctx context.Context, policy int) (err error) {
	for i := policy; i < len(s.rows); i += len(s.chosen) {
		row := &s.rows[i]
		if s.share == nil {
			row.Answer, err = size.On(ctx, s.asked.Instance, s.chosen[policy], s.machines[i/len(s.chosen)])
		} else {
			row.Answer, err = size.Find(ctx, s.asked.Instance, s.chosen[policy], *s.share)
		}
		if err != nil {
			return err
		}
		row.Service = s.asked.Service(row.Answer)
	}
	if s.onOwn == nil {
		return nil
	}
	own, err := size.On(ctx, s.logged.Instance, s.chosen[policy], s.file.ObservedMachines)
	if err == nil {
		s.onOwn[policy] = sizedRow{own, s.logged.LikeRecord(own)}
	}
	return err
}

// ownSizeFault says why the model cannot be tried on the size that the log gives for its machine, or is "".
func (s *sizing) ownSizeFault() string {
	switch _, widest := s.logged.Instance.Whole().Widest(); {
	case s.by != "" || s.input.Where != "":
		return "are for all its jobs, and not for a part"
	case s.input.IgnoreWidth:
		return "are for jobs with their widths"
	case widest > s.file.ObservedMachines:
		return "are too few for its widest job"
	}
	return ""
}

func (s *sizing) draw(ctx context.Context) error {
	if s.plot.output == "" {
		return nil
	}
	options := size.PlotOptions{
		Title:    filepath.Base(inputName(s.path)) + ": what each further machine buys",
		Subtitle: prose.Count(len(s.asked.Instance.Jobs()), "whole job"), Share: s.share,
	}
	parts := slices.Concat([]string{s.onTimeMeans(), s.asked.Growth}, s.doubts(), experiments.WholeNotes(s.file, s.chosen...))
	for _, part := range parts {
		options.Subtitle += prose.If(part != "", " · "+part)
	}
	if s.asked.Growth == "" {
		options.ObservedPeak = s.file.ObservedPeak
	}
	if s.onOwn != nil {
		options.ObservedMachines = s.file.ObservedMachines
	}
	plot, err := s.asked.Plot(ctx, prose.Map(s.rows, func(row sizedRow) size.Answer { return row.Answer }), options)
	if err != nil {
		return err
	}
	return s.plot.draw(func(w io.Writer, format chart.Format) error { return chart.Lines(w, format, plot) })
}
