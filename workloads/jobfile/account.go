package jobfile

import (
	"slices"

	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/workloads/jobfile/internal/builder"
	"github.com/machmin/machmin/workloads/jobfile/internal/evidence"
	"github.com/machmin/machmin/workloads/jobfile/internal/fault"
	"github.com/machmin/machmin/workloads/jobfile/internal/formats"
)

// An Error says why a file was not read. Its field Suggested lists the flags that most likely get
// past it; Format and Headers say what the file was taken for. Read returns it as a pointer.
type Error = fault.Error

// A Flag is a Key and a Value for Options.Set. Where the value is a guess, Check says what the user must confirm.
// It takes the place of that key's value, and an empty Value takes the key away.
type Flag = fault.Flag

// A Question is in an Error if the file cannot tell some readings apart. It has a Text, and two to four Answers.
type Question = fault.Question

// An Answer has a Text, and the Flags that it leads to.
type Answer = fault.Answer

// An Account is what was understood of a file.
type Account struct {
	Format  string      `json:"format"` // csv, workbook, json, tasks, swf, sacct or batsim
	Columns []ColumnUse `json:"columns"`
	// DeadlineRule is the value of --deadline, or "" if a column gives the deadlines.
	DeadlineRule string `json:"deadline_rule,omitempty"`
	// Table is the sheet of a workbook, or the key of the list in JSON, that was read.
	Table string `json:"table,omitempty"`
	// Suggested are flags that the file probably needs, though it was read without them.
	Suggested []Flag `json:"suggested,omitempty"`
	// Doubts are the checks that this reading of the file failed, each with its evidence. Show them above any result.
	Doubts []string `json:"doubts,omitempty"`
	// Rows counts those that were asked for: the kept and the skipped. Trimmed rows are among the kept.
	Rows    int          `json:"rows"`
	Skipped []SkipReason `json:"skip_reasons,omitempty"`
	Trimmed []SkipReason `json:"trim_reasons,omitempty"`
	// LeftOut are the rows that were not asked for, or are no jobs of their own, such as steps. They are not among Rows.
	LeftOut []SkipReason `json:"left_out,omitempty"`
	// Span reaches from the first release to the last deadline, in ticks.
	Span sim.Interval `json:"-"`
}

// A ColumnUse says what one column was taken for.
type ColumnUse struct {
	Role   string `json:"role"`   // id, release, processing, deadline, start, end, wait, requested, width, count or period
	Header string `json:"header"` // as in the file; two are joined by +
	// Unit is how its cells were read, such as "timestamps", "minutes" or "amounts at 11 an hour". It is "" for bare numbers.
	Unit string `json:"unit,omitempty"`
}

// Share divides a number of rows by the account's Rows.
func (a Account) Share(rows int) float64 { return float64(rows) / float64(max(a.Rows, 1)) }

// LosesMost tells whether over half of the rows were skipped or trimmed, not counting those that held no machine or were only rounded.
func (f *File) LosesMost() bool { return 2*f.lost > f.account.Rows }

// Account says how the file was read.
func (f *File) Account() Account {
	a := f.account
	a.Suggested, a.Doubts = slices.Clone(a.Suggested), slices.Clone(a.Doubts)
	a.Columns, a.Skipped = slices.Clone(a.Columns), slices.Clone(a.Skipped)
	a.Trimmed, a.LeftOut = slices.Clone(a.Trimmed), slices.Clone(a.LeftOut)
	for i, job := range f.Jobs {
		if i == 0 || job.Release < a.Span.Start {
			a.Span.Start = job.Release
		}
		a.Span.End = max(a.Span.End, job.Deadline)
	}
	return a
}

// Trimmed counts the rows whose work was cut down to their window.
func (f *File) Trimmed() int { return countRows(f.account.Trimmed) }

func countRows(reasons []SkipReason) (total int) {
	for _, reason := range reasons {
		total += reason.Rows
	}
	return total
}

func newAccount(r *builder.Result, task *formats.Task) Account {
	reasons := func(tally builder.Tally) (list []SkipReason) {
		for _, reason := range tally {
			list = append(list, SkipReason(reason))
		}
		return list
	}
	a := Account{
		Format: task.Faults.Format, Rows: len(r.Jobs) + r.Skipped.Rows(),
		DeadlineRule: task.Rule, Table: task.In.Table, Suggested: task.Advised, Doubts: task.Doubts,
		Skipped: reasons(r.Skipped), Trimmed: reasons(r.Trimmed), LeftOut: reasons(r.LeftOut),
	}
	if doubt := evidence.Loss(r.Lost(), a.Rows); doubt != "" {
		a.Doubts = append(slices.Clone(a.Doubts), doubt)
	}
	for _, use := range task.Uses {
		a.Columns = append(a.Columns, ColumnUse{use.Role.String(), use.Header, use.Unit})
	}
	return a
}
