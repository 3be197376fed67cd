package cli

import (
	"io"
	"os"
	"strings"
	"time"

	"github.com/rs/zerolog"
	"golang.org/x/term"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/internal/suggest"
	"github.com/machmin/machmin/script"
)

// An app is what every command shares. Results go to stdout; logs, warnings and progress to stderr.
type app struct {
	catalog experiments.Catalog
	version string
	stdin   io.Reader
	stdout  io.Writer // for the figures: standardOutput, unless an output named "-" has taken that
	stderr  io.Writer
	log     zerolog.Logger

	standardOutput      *checkedWriter
	outputs             []string // the files that the flags ask to write
	logLevel, logFormat string
}

func newApp(catalog experiments.Catalog, version string, streams Streams) *app {
	out := &checkedWriter{Writer: streams.Out}
	a := &app{version: version, standardOutput: out, stdin: streams.In, stdout: out, stderr: streams.Err, log: zerolog.Nop()}
	a.catalog = catalog.WithScripts(script.Checked("", a.checkInput))
	return a
}

func logLevels() []string  { return []string{"debug", "info", "warn", "error", "off"} }
func logFormats() []string { return []string{"text", "json"} }

// startLog makes the logger that the flags ask for.
func (a *app) startLog() error {
	level, known := map[string]zerolog.Level{
		"debug": zerolog.DebugLevel, "info": zerolog.InfoLevel, "warn": zerolog.WarnLevel,
		"error": zerolog.ErrorLevel, "off": zerolog.Disabled,
	}[strings.ToLower(a.logLevel)]
	if !known {
		return suggest.Unknown("--log-level", a.logLevel, logLevels())
	}
	out := a.stderr
	switch a.logFormat {
	case "json":
	case "text":
		out = zerolog.ConsoleWriter{Out: messagesTo(out), TimeFormat: time.TimeOnly, NoColor: !a.usesColour()}
	default:
		return suggest.Unknown("--log-format", a.logFormat, logFormats())
	}
	a.log = zerolog.New(zerolog.SyncWriter(out)).Level(level).With().Timestamp().Logger()
	return nil
}

// messagesTo wraps errors and the log on a terminal. Elsewhere a message stays one line, so that grep finds all of it.
func messagesTo(stderr io.Writer) io.Writer {
	if isTerminal(stderr) {
		return wrappingWriter{stderr}
	}
	return stderr
}

func isTerminal(w io.Writer) bool {
	file, isFile := w.(*os.File)
	return isFile && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb"
}

func (a *app) usesColour() bool { return isTerminal(a.stderr) && os.Getenv("NO_COLOR") == "" }

// A checkedWriter remembers its first error, so that output lost to a full disk fails the command.
type checkedWriter struct {
	io.Writer
	err error
}

func (w *checkedWriter) Write(p []byte) (int, error) {
	n, err := w.Writer.Write(p)
	if w.err == nil {
		w.err = err
	}
	return n, err
}
