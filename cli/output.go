package cli

import (
	"io"
	"os"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/machmin/machmin/experiments/chart"
	"github.com/machmin/machmin/internal/atomicfile"
	"github.com/machmin/machmin/internal/guard"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/workloads/jobfile"
)

// An output is the value of a flag that names a file to write: "-" for standard output, and "" for none.
// Declare it with Flags().Var. It is then claimed before the command starts, and held against each input as that is opened.
type output string

func (o *output) Set(path string) error {
	*o = output(path)
	return nil
}

func (o *output) String() string { return string(*o) }
func (o *output) Type() string   { return "string" }

// A chartFile is an output whose name gives the format of a chart.
type chartFile struct {
	output
	format chart.Format
}

func (c *chartFile) Set(path string) (err error) {
	if c.output = output(path); path != "" {
		c.format, err = chart.FormatOf(path)
	}
	return err
}

func (c *chartFile) draw(fill func(io.Writer, chart.Format) error) error {
	return atomicfile.Write(c.String(), func(w io.Writer) error { return fill(w, c.format) })
}

// claimOutputs refuses an output that cannot be written, or that another flag names too.
// If one is "-" it gets standard output to itself, and the command's figures go to standard error.
func (a *app) claimOutputs(command *cobra.Command) error {
	var flags []*pflag.Flag
	command.Flags().Visit(func(flag *pflag.Flag) {
		switch flag.Value.(type) {
		case *output, *chartFile:
			if flag.Value.String() != "" {
				flags = append(flags, flag)
			}
		}
	})
	for i, flag := range flags {
		path := flag.Value.String()
		for _, earlier := range flags[:i] {
			if other := earlier.Value.String(); other == path && path == "-" || guard.SameFile(other, path) {
				return usagef("cannot write %s: --%s and --%s name the same file", path, earlier.Name, flag.Name)
			}
		}
		switch {
		case path == "-" && command.Flags().Changed("json"):
			return usagef("--json needs standard output, so - cannot name it too; give a file's name")
		case path == "-":
			a.stdout = a.stderr
		default:
			if err := atomicfile.CheckTarget(path); err != nil {
				return usage(err)
			}
			a.outputs = append(a.outputs, path)
		}
	}
	return nil
}

// checkInput refuses to read a file that is also an output. A command reads all its inputs before it works or writes.
func (a *app) checkInput(path string) error {
	return guard.Inputs{}.With(path).Check(a.outputs...)
}

// open opens an input file, or standard input for "-".
func (a *app) open(path string) (io.ReadCloser, error) {
	if path == "-" {
		return io.NopCloser(a.stdin), guard.Inputs{}.WithStream(inputName(path), a.stdin).Check(a.outputs...)
	}
	if err := a.checkInput(path); err != nil {
		return nil, err
	}
	return os.Open(path)
}

// write fills an output, if one is asked for.
func (a *app) write(out output, fill func(io.Writer) error) error {
	switch out {
	case "":
		return nil
	case "-":
		return fill(a.standardOutput)
	}
	return atomicfile.Write(string(out), fill)
}

func (a *app) writeJobs(out output, jobs []sim.Job) error {
	return a.write(out, func(w io.Writer) error { return jobfile.Write(w, jobs) })
}

func (a *app) writeSchedule(out output, file *jobfile.File, schedule sim.Schedule) error {
	return a.write(out, func(w io.Writer) error { return file.WriteSchedule(w, schedule) })
}
