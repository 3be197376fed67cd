package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/machmin/machmin/internal/panics"
	"github.com/machmin/machmin/sim"
)

// A usageError is wrong usage or input: exit 2. Return it only before anything is written.
type usageError struct{ error }

func (e usageError) Unwrap() error { return e.error }

// usage marks err, which may be nil, as wrong usage or input.
func usage(err error) error {
	if err == nil {
		return nil
	}
	return usageError{err}
}

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// A failure is any other error of a command that has begun: exit 1. Errors that
// cobra raises before then, about flags and arguments, are wrong usage.
type failure struct{ error }

func (e failure) Unwrap() error { return e.error }

func markFailures(command *cobra.Command) {
	runE := command.RunE
	run := func(command *cobra.Command, args []string) (err error) {
		defer panics.Catch(&err) // list, for one, calls a user's Bound outside any run
		return runE(command, args)
	}
	command.RunE = func(command *cobra.Command, args []string) error {
		err := run(command, args)
		if errors.Is(err, sim.ErrSettings) {
			return usage(err)
		}
		if _, isUsage := errors.AsType[usageError](err); err == nil || isUsage {
			return err
		}
		return failure{err}
	}
}
