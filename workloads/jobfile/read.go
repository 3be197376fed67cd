package jobfile

import (
	"io"
	"os"

	"github.com/machmin/machmin/workloads/jobfile/internal/builder"
	"github.com/machmin/machmin/workloads/jobfile/internal/fault"
	"github.com/machmin/machmin/workloads/jobfile/internal/formats"
	"github.com/machmin/machmin/workloads/jobfile/internal/rows"
)

// Open reads the jobs in the file at path.
func Open(path string, opts Options) (*File, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // only read
	return Read(file, path, opts)
}

// Read reads jobs from r, which messages call name.
// If the file is at fault, the error is an *Error that lists the first few faults, one a line.
func Read(r io.Reader, name string, opts Options) (*File, error) {
	groups, err := ReadGroups(r, name, opts, "")
	if err != nil {
		return nil, err
	}
	return groups[0].File, nil
}

// A Group is the jobs of the rows that have one value in some column.
type Group struct {
	Name string
	File *File
}

// ReadGroups reads r once, and returns a File for each value of the column that has
// jobs, in the order of the values. Without a column, all rows are one group.
func ReadGroups(r io.Reader, name string, opts Options, column string) ([]Group, error) {
	s, err := opts.parse()
	if err != nil {
		return nil, err
	}
	if opts.DeadlineColumn != "" && opts.Deadline != "" {
		return nil, &Error{
			Message: "--deadline and --deadline-column both say where deadlines come from; give one", Suggested: []Flag{{Key: "deadline"}},
		}
	}
	s.building.By, s.reading.GroupedBy = column, column
	task := &formats.Task{Settings: s.reading, Clock: &s.clock, Faults: &fault.List{Name: name}, Notes: new(fault.Notes)}
	in, err := open(r, opts.Sheet, s.reading.Format)
	if rows.Report(err, task.Faults); err != nil {
		return nil, task.Faults.Err()
	}
	defer in.close()
	out := builder.New(s.building, task.Clock, task.Faults, task.Notes, in.ExpectedRows)
	task.In, task.Out = in.Input, out
	formats.Read(task)
	for _, note := range in.notes() {
		task.Notes.Add("%s", note)
		task.Faults.Advise(note)
	}
	results := out.Finish()
	if err := task.Faults.Err(); err != nil {
		return nil, err
	}
	var groups []Group
	for _, result := range results {
		file := newFile(&result, task, s.building.Rule)
		if !opts.Unsplit {
			if file, err = file.Split(); err != nil {
				return nil, err
			}
		}
		groups = append(groups, Group{result.Group, file})
	}
	return groups, nil
}
