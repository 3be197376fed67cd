package cli

import (
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/machmin/machmin/internal/prose"
	"github.com/machmin/machmin/workloads/jobfile"
)

// inputFacts are the keys that every JSON result has about its JOBS.
type inputFacts struct {
	ReadAs       string               `json:"read_as,omitempty"`
	Rows         int                  `json:"rows"`
	Skipped      int                  `json:"skipped"`
	SkippedShare float64              `json:"skipped_share,omitempty"`
	SkipReasons  []jobfile.SkipReason `json:"skip_reasons,omitempty"`
	Trimmed      int                  `json:"trimmed"`
	TrimReasons  []jobfile.SkipReason `json:"trim_reasons,omitempty"`
	RowsLeftOut  []jobfile.SkipReason `json:"rows_left_out,omitempty"`
	Warning      string               `json:"warning,omitempty"`
	Doubts       []string             `json:"doubts,omitempty"`
	Notes        []string             `json:"notes,omitempty"`
}

const (
	skippedRowsWarning = "skipped rows can only lower the answer"
	doubtLabel         = "doubt:"
)

func factsOf(file *jobfile.File) inputFacts {
	account := file.Account()
	facts := inputFacts{
		ReadAs: describeReading(account), Doubts: account.Doubts, Rows: account.Rows,
		Skipped: file.Skipped(), SkippedShare: account.Share(file.Skipped()), SkipReasons: account.Skipped,
		Trimmed: file.Trimmed(), TrimReasons: account.Trimmed, RowsLeftOut: account.LeftOut, Notes: file.Notes(),
	}
	if facts.Skipped > 0 {
		facts.Warning = skippedRowsWarning
	}
	return facts
}

// splitFacts are the facts of a file in which a job on k processors counts as k jobs, whether or not it has been split.
func splitFacts(file *jobfile.File) inputFacts {
	facts := factsOf(file)
	facts.Notes = file.SplitNotes()
	return facts
}

// describeReading names the role of each column. It is "" for a plain jobs file, whose headers say that themselves.
func describeReading(account jobfile.Account) string {
	isPlain := account.Format == "csv" && account.DeadlineRule == ""
	var parts []string
	for _, column := range account.Columns {
		isPlain = isPlain && column.Header == column.Role && column.Unit == ""
		if column.Role == "id" {
			continue
		}
		part := fmt.Sprintf("%q as %s", column.Header, column.Role)
		if column.Unit != "" {
			part += " (" + column.Unit + ")"
		}
		parts = append(parts, part)
	}
	if account.DeadlineRule != "" {
		parts = append(parts, "deadlines by the rule "+account.DeadlineRule)
	}
	if isPlain || parts == nil {
		return ""
	}
	return describeFormat(account) + ": " + strings.Join(parts, ", ")
}

func describeFormat(account jobfile.Account) string {
	if account.Table == "" {
		return account.Format
	}
	return fmt.Sprintf("%s, table %q", account.Format, account.Table)
}

// A fact is one line on the input. One without a name is a detail of the one before it.
type fact struct{ name, text string }

// heading is what stands above an answer.
func (f inputFacts) heading() (facts []fact) {
	if f.ReadAs != "" {
		facts = append(facts, fact{"read", f.ReadAs})
	}
	for _, doubt := range f.Doubts {
		facts = append(facts, fact{doubtLabel, doubt})
	}
	return facts
}

// caveats say what was left out, changed or assumed.
func (f inputFacts) caveats() (facts []fact) {
	if f.Skipped > 0 {
		facts = append(facts, fact{"skipped", shareOfRows(f.Skipped, f.Rows) + "; " + f.Warning})
		facts = append(facts, reasonFacts(f.SkipReasons)...)
	}
	if f.Trimmed > 0 {
		facts = append(facts, fact{"trimmed", shareOfRows(f.Trimmed, f.Rows) + ", whose work was cut down to their window"})
		facts = append(facts, reasonFacts(f.TrimReasons)...)
	}
	for _, note := range f.Notes {
		facts = append(facts, fact{"note", note})
	}
	return facts
}

func reasonFacts(reasons []jobfile.SkipReason) (facts []fact) {
	for _, reason := range reasons {
		facts = append(facts, fact{text: fmt.Sprintf("%d with %s (first on line %d)", reason.Rows, reason.Reason, reason.FirstLine)})
	}
	return facts
}

func (f inputFacts) printHeading(w io.Writer) { printFacts(w, f.heading()) }
func (f inputFacts) printCaveats(w io.Writer) { printFacts(w, f.caveats()) }

func printFacts(w io.Writer, facts []fact) {
	for _, fact := range facts {
		if fact.name == doubtLabel {
			say(w, "%s %s", fact.name, fact.text)
		} else {
			printField(w, fact.name, "%s", fact.text)
		}
	}
}

// logFacts is for an answer in CSV, which has no room for them.
func (f inputFacts) logFacts(a *app) {
	for _, fact := range append(f.heading(), f.caveats()...) {
		if fact.name == "read" {
			a.log.Info().Msg(fact.name + " " + fact.text)
		} else if fact.name != "" {
			a.log.Warn().Msg(fact.name + " " + fact.text)
		}
	}
}

// shareOfRows prints 0% and 100% only where they are exact.
func shareOfRows(some, all int) string {
	percent := strconv.FormatFloat(100*float64(some)/float64(all), 'f', 1, 64)
	if percent == "0.0" {
		percent = "under 0.1"
	} else if percent == "100.0" && some < all {
		percent = "over 99.9"
	}
	return fmt.Sprintf("%d of %s (%s%%)", some, prose.Count(all, "row"), strings.TrimSuffix(percent, ".0"))
}
