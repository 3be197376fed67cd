package jobfile

import (
	"slices"

	"github.com/machmin/machmin/workloads/jobfile/internal/builder"
	"github.com/machmin/machmin/workloads/jobfile/internal/formats"
	"github.com/machmin/machmin/workloads/jobfile/internal/record"
	"github.com/machmin/machmin/workloads/jobfile/internal/values"
)

// ReadsAsInFirstRelease reports whether the first release had these very jobs, given that it read the
// same bytes with the same options, and found so many jobs and skipped rows. In doubt it is false.
func (f *File) ReadsAsInFirstRelease(jobs, skipped int) bool {
	return !f.revised && jobs == len(f.Jobs) && f.ReadsAsInSecondRelease(skipped)
}

// ReadsAsInSecondRelease is the same for the second release. That read a workbook's cells by other rules.
func (f *File) ReadsAsInSecondRelease(skipped int) bool {
	return !f.corrected && skipped == f.Skipped()
}

// isRevised covers the newer rules that change a job. Those that only read or skip more rows,
// as for the pieces of a job in SWF, show in the counts.
func isRevised(r *builder.Result, task *formats.Task) bool {
	isNewUnit := func(word string) bool {
		unit := values.UnitNamed(word)
		return unit != 0 && unit < values.Millisecond || slices.Contains([]string{"sekunden", "minuten", "std", "stunden"}, word)
	}
	isNewUse := func(use record.Use) bool {
		return task.Faults.Format == "csv" && (use.Role == record.End || slices.ContainsFunc(values.Words(use.Header), isNewUnit))
	}
	return task.Revised || task.Clock.IsRevised() || r.Trimmed.Rows() > 0 || slices.ContainsFunc(task.Uses, isNewUse)
}
