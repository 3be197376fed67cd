package cli

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/machmin/machmin/internal/prose"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/workloads/jobfile"
)

func newInspectCommand(app *app) *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use:   "inspect JOBS",
		Short: "Show how a file is read, or find the flags that read it",
		Long: `Show what was understood of a file: its format, which column was taken as what and in
which unit, the first jobs, the span, and the rows that were skipped or trimmed.

If the file cannot be read yet, inspect prints the command that most likely can, with
what you should check in it, and exits with 2. Where the file cannot tell two readings
apart, it asks, with a command for each answer. Where none fits, it says why.`,
		Example: `  machmin inspect stays.xlsx
  machmin inspect cluster.txt --deadline slack=4h`,
		Args: takes("JOBS"),
	}
	command.Flags().BoolVar(&asJSON, "json", false, "print one JSON object")
	given := addInputFlags(command, new(jobfile.Options))
	command.RunE = func(command *cobra.Command, args []string) error {
		return app.inspect(command.Context(), args[0], *given, asJSON)
	}
	return command
}

func (a *app) inspect(ctx context.Context, path string, given []jobfile.Flag, asJSON bool) error {
	s := &suggestion{path: path, Flags: given}
	file, err := readInput(ctx, a, path, func(r io.Reader) (*jobfile.File, error) {
		rewind := rewinder(r)
		s.read = func(flags []jobfile.Flag) (*jobfile.File, error) { return readWith(rewind, inputName(path), flags) }
		file, err := s.read(given)
		if err != nil {
			s.propose(err)
		}
		return file, nil
	})
	if err != nil {
		return err
	}
	if file == nil {
		return a.printSuggestion(s, asJSON)
	}
	return a.print(inspectionOf(file, path, given), asJSON)
}

type inspection struct {
	Readable     bool                `json:"readable"`
	Format       string              `json:"format"`
	Table        string              `json:"table,omitempty"`
	Columns      []jobfile.ColumnUse `json:"columns"`
	DeadlineRule string              `json:"deadline_rule,omitempty"`
	// Jobs counts a job on k machines as k jobs, as opt does.
	Jobs      int64             `json:"jobs"`
	FirstJobs []inspectedJob    `json:"first_jobs"`
	Span      []json.RawMessage `json:"span"`
	inputFacts
	Command string `json:"command"`
	// SizeCommand is for jobs that hold several machines.
	SizeCommand string `json:"size_command,omitempty"`

	file *jobfile.File
}

type inspectedJob struct {
	ID         string          `json:"id"`
	Release    json.RawMessage `json:"release"`
	Processing string          `json:"processing"`
	Deadline   json.RawMessage `json:"deadline"`
	Machines   int             `json:"machines"`
}

func inspectionOf(file *jobfile.File, path string, given []jobfile.Flag) inspection {
	account := file.Account()
	flags := withFlags(given, account.Suggested)
	result := inspection{
		Readable: true, Format: account.Format, Columns: append([]jobfile.ColumnUse{}, account.Columns...), Jobs: file.Pieces(),
		FirstJobs: []inspectedJob{}, inputFacts: factsOf(file), Command: "machmin compare " + pathWord(path) + flagWords(flags),
		Table: account.Table, DeadlineRule: account.DeadlineRule, file: file,
	}
	if slices.ContainsFunc(account.Columns, func(column jobfile.ColumnUse) bool { return column.Role == "width" }) {
		result.SizeCommand = "machmin size " + pathWord(path) + flagWords(withPromise(flags))
	}
	const shown = 3
	copies := file.Copies()
	for i, job := range file.Jobs[:min(len(file.Jobs), shown)] {
		machines := 1
		if copies != nil {
			machines = copies[i]
		}
		result.FirstJobs = append(result.FirstJobs, inspectedJob{
			file.ID(sim.JobID(i)), file.JSONTime(job.Release), file.FormatDuration(job.Processing), file.JSONTime(job.Deadline), machines,
		})
	}
	if len(file.Jobs) > 0 {
		result.Span = []json.RawMessage{file.JSONTime(account.Span.Start), file.JSONTime(account.Span.End)}
	}
	return result
}

// withPromise replaces observed deadlines, under which size asks a policy to match the old queue job by job.
func withPromise(flags []jobfile.Flag) []jobfile.Flag {
	if slices.ContainsFunc(flags, func(flag jobfile.Flag) bool { return flag.Key == "deadline" && flag.Value == "observed" }) {
		return withFlags(flags, []jobfile.Flag{{Key: "deadline", Value: "slack=1h"}})
	}
	return flags
}

// printHeading leaves out the line "read", since the text has each column on a line of its own.
func (r inspection) printHeading(w io.Writer) {
	r.ReadAs = ""
	r.inputFacts.printHeading(w)
}

func (r inspection) printText(w io.Writer) {
	file := r.file
	printField(w, "format", "%s", describeFormat(file.Account()))
	var columns strings.Builder
	table := prose.NewTable(&columns)
	for _, column := range r.Columns {
		fmt.Fprintf(table, "%q\t%s\t%s\n", column.Header, column.Role, column.Unit)
	}
	_ = table.Flush() // a strings.Builder does not fail
	label := "columns"
	for line := range strings.Lines(columns.String()) {
		printField(w, label, "%s", strings.TrimSpace(line))
		label = ""
	}
	if r.DeadlineRule != "" {
		printField(w, "deadlines", "by the rule %s", r.DeadlineRule)
	}
	if r.Jobs == int64(len(file.Jobs)) {
		printField(w, "jobs", "%d", r.Jobs)
	} else {
		printField(w, "jobs", "%d of one machine each, from %s", r.Jobs, prose.Count(len(file.Jobs), "row"))
	}
	for i, job := range r.FirstJobs {
		printField(w, "", "%q is released at %s, needs %s for %s, and is due at %s", job.ID,
			file.Date(file.Jobs[i].Release), prose.Count(job.Machines, "machine"), job.Processing, file.Date(file.Jobs[i].Deadline))
	}
	if span := file.Account().Span; r.Span != nil {
		printField(w, "span", "%s to %s (%s)", file.Date(span.Start), file.Date(span.End), file.FormatDuration(span.End-span.Start))
	}
	if len(r.RowsLeftOut) > 0 {
		printField(w, "left out", "rows that were not asked for, or are no jobs of their own:")
		printFacts(w, reasonFacts(r.RowsLeftOut))
	}
	r.printCaveats(w)
	fmt.Fprintf(w, "\nIf that is right, this finds the fewest machines%s:\n  %s\n",
		prose.If(file.Account().Suggested != nil, ", with the flag that the doubt names"), r.Command)
	if r.SizeCommand != "" {
		fmt.Fprintf(w, "And this finds them for jobs that hold all their machines at once, with 95%% on time:\n  %s\n", r.SizeCommand)
	}
}
