package cli

import (
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/machmin/machmin/internal/cell"
	"github.com/machmin/machmin/workloads/jobfile"
)

// A question is the input of a command that can answer for each group of rows.
type question struct {
	path  string
	input jobfile.Options
	by    string // the column of --by, or ""
	json  bool
}

// addByFlag gives a command --by. The flags named in outputs write one file, so they cannot be combined with it.
func addByFlag(command *cobra.Command, by *string, outputs ...string) {
	command.Flags().StringVar(by, "by", "", "give one answer for each value of this `COLUMN`")
	command.PreRunE = func(command *cobra.Command, _ []string) error {
		for _, name := range outputs {
			if *by != "" && command.Flags().Changed(name) {
				return usagef("--%s writes one file, and --by gives many answers; choose one group with --where %s=VALUE", name, *by)
			}
		}
		return nil
	}
}

// inGroup is embedded in the answers of the commands that take --by.
type inGroup struct {
	Group *string `json:"group,omitempty"`
}

func (g *inGroup) setGroup(name string) { g.Group = &name }

type groupAnswer interface {
	answer
	setGroup(name string)
}

// A csvAnswer is printed as CSV in place of text.
type csvAnswer interface {
	csvRows() [][]string // with a header
	logFacts(a *app)
}

// An answerFunc answers for one file, which is read unsplit. It may return both an answer and an error.
type answerFunc func(ctx context.Context, a *app, file *jobfile.File) (groupAnswer, error)

// answerEach reads the jobs and answers once, or under --by once for each group.
func (a *app) answerEach(ctx context.Context, q question, find answerFunc) error {
	if q.input.Unsplit = true; q.by != "" {
		return a.answerGroups(ctx, q, find)
	}
	file, err := a.readJobs(ctx, q.path, q.input)
	if err != nil {
		return err
	}
	result, err := find(ctx, a, file)
	if table, isCSV := result.(csvAnswer); isCSV {
		table.logFacts(a)
		return errors.Join(err, csv.NewWriter(a.stdout).WriteAll(table.csvRows()))
	} else if result != nil {
		return errors.Join(err, a.print(result, q.json))
	}
	return err
}

// answerGroups prints text under headings, JSON in the list "groups", and CSV with a first column "group".
// A group that fails does not stop the others.
func (a *app) answerGroups(ctx context.Context, q question, find answerFunc) (faults error) {
	groups, err := readInput(ctx, a, q.path, func(r io.Reader) ([]jobfile.Group, error) {
		return jobfile.ReadGroups(r, inputName(q.path), q.input, q.by)
	})
	if err != nil {
		return pointToInspect(err, q.path)
	}
	results := []groupAnswer{}
	for _, group := range groups {
		named := *a
		named.log = a.log.With().Str("group", group.Name).Logger()
		named.logReading(group.File)
		result, err := find(ctx, &named, group.File)
		if err != nil {
			// The error is not wrapped: exit 2 promises that nothing was written, and other answers may have been.
			faults = errors.Join(faults, fmt.Errorf("%s %q: %s", q.by, group.Name, err.Error()))
		}
		if result != nil {
			result.setGroup(group.Name)
			if results = append(results, result); !q.json {
				faults = errors.Join(faults, named.printGroup(q.by, group.Name, result, len(results) == 1))
			}
		}
		if ctx.Err() != nil {
			faults = errors.Join(faults, context.Cause(ctx))
			break
		}
	}
	if !q.json {
		return faults
	}
	return errors.Join(faults, printJSON(a.stdout, struct {
		By     string        `json:"by"`
		Groups []groupAnswer `json:"groups"`
	}{q.by, results}))
}

func (a *app) printGroup(by, name string, result answer, isFirst bool) error {
	table, isCSV := result.(csvAnswer)
	if !isCSV {
		if !isFirst {
			fmt.Fprintln(a.stdout)
		}
		say(a.stdout, "== %s %q ==", by, name)
		return a.print(result, false)
	}
	table.logFacts(a)
	rows := table.csvRows()
	for i := range rows {
		rows[i] = append([]string{cell.Escape(name)}, rows[i]...)
	}
	if rows[0][0] = "group"; !isFirst {
		rows = rows[1:]
	}
	return csv.NewWriter(a.stdout).WriteAll(rows)
}
