// Package cli is the machmin command. A program that calls [Main] with policies
// or generators of its own has every command for them.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/internal/memory"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/workloads"
)

// Config extends the command. Its zero value is machmin as shipped.
type Config struct {
	// Policies and Workloads join the built-in ones. A name that the first release had is refused
	// at start-up. An entry with a later built-in name, such as fcfs, takes that one's place.
	Policies  []policies.Entry
	Workloads []workloads.Entry
	// Version is what --version prints; by default, what the Go toolchain recorded.
	Version string
}

// Streams are a command's standard input, output and error.
type Streams struct {
	In       io.Reader
	Out, Err io.Writer
}

const (
	exitDone   = 0
	exitFailed = 1 // a check failed, a bound was violated, or the work broke off
	exitUsage  = 2 // wrong usage or input, found before anything is written
)

// grace is how long a command may take to stop after SIGTERM, which is seldom sent twice. One step of a script can take for ever.
const grace = 10 * time.Second

// Main runs the command line of this process, and exits. The first Ctrl-C asks
// the command to stop in good order; a second one ends the process. SIGTERM
// asks the same, and ends the process after 10 seconds.
func Main(config Config) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	terminated, release := signal.NotifyContext(context.Background(), syscall.SIGTERM)
	context.AfterFunc(terminated, func() {
		release()
		time.Sleep(grace)
		fmt.Fprintf(os.Stderr, "machmin: the work had not stopped %v after SIGTERM\n", grace)
		os.Exit(exitFailed)
	})
	memory.SetRuntimeLimit()
	os.Exit(Run(ctx, config, os.Args[1:], Streams{os.Stdin, os.Stdout, os.Stderr}))
}

// Run runs one command line, without the program's name, and returns its exit
// code: 0 when done, 1 when a check or the work failed, 2 for wrong usage or input.
func Run(ctx context.Context, config Config, args []string, streams Streams) int {
	catalog, err := config.catalog()
	if err != nil {
		fmt.Fprintln(messagesTo(streams.Err), "machmin:", err)
		return exitUsage
	}
	app := newApp(catalog, config.version(), streams)
	root := newRootCommand(app)
	root.SetArgs(append([]string{}, args...)) // cobra takes nil to mean os.Args
	if err = root.ExecuteContext(ctx); err == nil && app.standardOutput.err != nil {
		err = failure{fmt.Errorf("write the output: %w", app.standardOutput.err)}
	}
	if err == nil {
		return exitDone
	}
	fmt.Fprintln(messagesTo(streams.Err), "machmin:", err)
	if _, failed := errors.AsType[failure](err); failed {
		return exitFailed
	}
	return exitUsage
}

func (c Config) catalog() (experiments.Catalog, error) {
	catalog := experiments.Builtin()
	var faults []error
	for _, entry := range c.Policies {
		faults = append(faults, catalog.Policies.Add(entry))
	}
	for _, entry := range c.Workloads {
		faults = append(faults, catalog.Workloads.Add(entry))
	}
	return catalog, errors.Join(faults...)
}
