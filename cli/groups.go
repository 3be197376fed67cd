package cli

import (
	"bytes"
	"context"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/machmin/machmin/internal/cell"
	"github.com/machmin/machmin/workloads/jobfile"
)

// An outputForm is how a command prints one answer.
type outputForm int

const (
	formText outputForm = iota
	formJSON            // one object
	formCSV             // a header and rows
)

func textOrJSON(asJSON bool) outputForm {
	if asJSON {
		return formJSON
	}
	return formText
}

// A question is the input of a command that can answer for each group of rows.
type question struct {
	path    string
	options jobfile.Options
	by      string // the column of --by, or ""
	form    outputForm
}

// addByFlag gives a command --by. It excludes the named flags, which write one file for one answer and must be there already.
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

// An answerFunc prints the answer for one file to a.stdout.
type answerFunc func(a *app, file *jobfile.File) error

// answerEach reads the jobs and answers once, or under --by once for each group. The answers are then joined: text
// under headings, JSON objects in the list "groups", CSV rows with a first column "group". A group that fails does not stop the others.
func (a *app) answerEach(ctx context.Context, q question, answer answerFunc) error {
	if q.by == "" {
		file, err := a.readJobs(ctx, q.path, q.options)
		if err != nil {
			return err
		}
		return answer(a, file)
	}
	groups, err := readInput(ctx, a, q.path, func(r io.Reader) ([]jobfile.Group, error) {
		return jobfile.ReadGroups(r, inputName(q.path), q.options, q.by)
	})
	if err != nil {
		return pointToInspect(err, q.path)
	}
	var faults error
	joined := joinedAnswers{question: q, out: a.stdout, objects: []json.RawMessage{}}
	for _, group := range groups {
		var printed bytes.Buffer
		inGroup := *a
		inGroup.stdout, inGroup.log = &printed, a.log.With().Str("group", group.Name).Logger()
		inGroup.logReading(group.File)
		if err := answer(&inGroup, group.File); err != nil {
			// Other answers may be out by now, so this is no longer wrong usage, which writes nothing.
			faults = errors.Join(faults, fmt.Errorf("%s %q: %s", q.by, group.Name, err.Error()))
		}
		faults = errors.Join(faults, joined.add(group.Name, printed.Bytes()))
		if ctx.Err() != nil {
			faults = errors.Join(faults, context.Cause(ctx))
			break
		}
	}
	return errors.Join(faults, joined.finish())
}

type joinedAnswers struct {
	question
	out     io.Writer
	count   int
	objects []json.RawMessage
}

func (j *joinedAnswers) add(name string, printed []byte) error {
	if len(printed) == 0 {
		return nil
	}
	j.count++
	switch j.form {
	case formJSON:
		var key bytes.Buffer
		err := printJSON(&key, name)
		j.objects = append(j.objects, fmt.Appendf(nil, `{"group": %s, %s`, &key, printed[1:]))
		return err
	case formCSV:
		return j.addRows(name, printed)
	}
	if j.count > 1 {
		fmt.Fprintln(j.out)
	}
	_, err := fmt.Fprintf(j.out, "== %s %q ==\n%s", j.by, name, printed)
	return err
}

func (j *joinedAnswers) addRows(name string, printed []byte) error {
	rows, err := csv.NewReader(bytes.NewReader(printed)).ReadAll()
	if err != nil {
		return err
	}
	for i := range rows {
		rows[i] = append([]string{cell.Escape(name)}, rows[i]...)
	}
	if rows[0][0] = "group"; j.count > 1 {
		rows = rows[1:]
	}
	return csv.NewWriter(j.out).WriteAll(rows)
}

func (j *joinedAnswers) finish() error {
	if j.form != formJSON {
		return nil
	}
	return printJSON(j.out, struct {
		By     string            `json:"by"`
		Groups []json.RawMessage `json:"groups"`
	}{j.by, j.objects})
}
