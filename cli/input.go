package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/machmin/machmin/internal/prose"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/workloads/jobfile"
)

// addInputFlags gives a command the flags that say how to read its JOBS. The list that it returns fills with them as they are parsed.
func addInputFlags(command *cobra.Command, options *jobfile.Options) *[]jobfile.Flag {
	var given []jobfile.Flag
	for _, key := range jobfile.Keys() {
		set := func(value string) error {
			given = append(given, jobfile.Flag{Key: key.Name, Value: value})
			return options.Set(key.Name, value)
		}
		if key.IsBool {
			command.Flags().BoolFunc(key.Name, key.Help, set)
		} else {
			command.Flags().Func(key.Name, key.Help, set)
		}
		command.Flags().Lookup(key.Name).Annotations = map[string][]string{readsInput: nil}
	}
	return &given
}

// readJobs reads a path, or standard input for "-", and logs what the reader skipped.
func (a *app) readJobs(ctx context.Context, path string, options jobfile.Options) (*jobfile.File, error) {
	file, err := readInput(ctx, a, path, func(r io.Reader) (*jobfile.File, error) {
		return jobfile.Read(r, inputName(path), options)
	})
	if err != nil {
		return nil, pointToInspect(err, path)
	}
	a.logReading(file)
	return file, nil
}

// readInput gives read the file at path, or standard input for "-". Its errors are wrong input.
func readInput[T any](ctx context.Context, a *app, path string, read func(io.Reader) (T, error)) (result T, err error) {
	source, err := a.open(path)
	if err != nil {
		return result, usage(err)
	}
	defer source.Close() //nolint:errcheck // it is only read
	type outcome struct {
		result T
		err    error
	}
	// A read from a terminal or a pipe cannot be cancelled, so Ctrl-C leaves it behind.
	done := make(chan outcome, 1)
	go func() {
		result, err := read(source)
		done <- outcome{result, err}
	}()
	select {
	case <-ctx.Done():
		return result, context.Cause(ctx)
	case read := <-done:
		return read.result, usage(read.err)
	}
}

// pointToInspect adds the inspect command to an error that other flags may cure.
func pointToInspect(err error, path string) error {
	if refusal, ok := errors.AsType[*jobfile.Error](err); ok && (len(refusal.Suggested) > 0 || refusal.Question != nil) {
		return fmt.Errorf("%w\nFor the flags that most likely read this file, run: machmin inspect %s", err, pathWord(path))
	}
	return err
}

// pathWord quotes a path for a printed command.
func pathWord(path string) string {
	if len(path) > 1 && path[0] == '-' {
		path = "./" + path
	}
	return commandWord(path)
}

func inputName(path string) string {
	if path == "-" {
		return "standard input"
	}
	return path
}

func (a *app) logReading(file *jobfile.File) {
	for _, skip := range file.SkipReasons() {
		a.log.Warn().Int("rows", skip.Rows).Int("first_line", skip.FirstLine).Msg("skipped: " + skip.Reason)
	}
}

// nameJobs lists the first few jobs by their ids in the file.
func nameJobs(file *jobfile.File, ids []sim.JobID) string {
	return prose.NameFew(ids, 5, func(id sim.JobID) string { return strconv.Quote(file.ID(id)) })
}
