// Command bench measures machmin's speed targets as whole processes, side by
// side, and prints a Markdown table. scripts/bench installs the peers and runs it.
// Without installing anything, at the root of the repository:
//
//	go run ./bench -rows '^opt/'
//
// A row whose peer or data is absent is skipped, with the reason. The exit status
// is 1 if a program fails or gives a wrong answer; a missed target is only marked.
package main

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"regexp"
	"slices"
	"time"
)

func main() {
	var l lab
	pattern := flag.String("rows", "", "measure only the rows whose names match this regular `expression`")
	list := flag.Bool("list", false, "print the names of the rows and measure nothing")
	flag.StringVar(&l.root, "root", ".", "`folder` of the repository")
	flag.StringVar(&l.peers, "peers", "", "`folder` of the peers' programs (default bench/peers in the repository)")
	flag.StringVar(&l.data, "data", os.Getenv("MACHMIN_DATA"), "`folder` of the public data (default $MACHMIN_DATA)")
	flag.IntVar(&l.runs, "runs", 5, "most runs of a command, of which the median counts")
	flag.DurationVar(&l.patience, "patience", 8*time.Second, "do not repeat a command that has taken this long in all")
	flag.DurationVar(&l.limit, "limit", 10*time.Second, "time for a solver on a non-preemptive instance, or a policy on a shape")
	flag.BoolVar(&l.cpu, "cpu", false, "count user and system time in place of the wall clock, for a busy machine")
	flag.Parse()
	l.peers = cmp.Or(l.peers, filepath.Join(l.root, "bench", "peers"))

	selected, err := selectRows(*pattern)
	if err == nil && (flag.NArg() > 0 || l.runs < 1 || l.limit <= 0) {
		err = errors.New("expected only flags, at least one run, and a limit above zero")
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(2)
	}
	if *list {
		for _, r := range selected {
			fmt.Println(r.name)
		}
		return
	}
	if err := l.measureAll(selected, os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func selectRows(pattern string) ([]row, error) {
	matcher, err := regexp.Compile(pattern)
	if err != nil {
		return nil, fmt.Errorf("-rows: %w", err)
	}
	selected := slices.DeleteFunc(allRows(), func(r row) bool { return !matcher.MatchString(r.name) })
	if len(selected) == 0 {
		return nil, fmt.Errorf("no row matches %q; -list shows their names", pattern)
	}
	return selected, nil
}

func (l *lab) measureAll(rows []row, out io.Writer) (err error) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	if l.folder, err = os.MkdirTemp("", "machmin-bench-"); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(l.folder)) }()
	if err := l.buildMachmin(ctx); err != nil {
		return err
	}
	printHeader(out, l.cpu)
	var failures []error
	var details string
	for _, r := range rows {
		found, err := r.measure(ctx, l)
		if ctx.Err() != nil {
			return ctx.Err()
		}
		printRow(out, r, found, err)
		details += found.details
		if err != nil && !errors.Is(err, errAbsent) {
			failures = append(failures, fmt.Errorf("%s: %w", r.name, err))
		}
	}
	fmt.Fprint(out, details)
	return errors.Join(failures...)
}
