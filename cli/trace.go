package cli

import (
	"bufio"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"io"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/workloads/jobfile"
)

const maxTraceLines = 50_000_000

var errTraceTooLong = errors.New("the trace has more than 50 million events; try a part of the jobs")

// A traceLine has null for a job or a machine that the event does not concern.
type traceLine struct {
	Time    json.RawMessage `json:"time"`
	Event   sim.EventKind   `json:"event"`
	Job     *string         `json:"job"`
	Pool    int             `json:"pool"`
	Machine *int            `json:"machine"`
}

// writeTrace plays the measured run again, so that nothing is written for a measurement that fails.
func (a *app) writeTrace(
	ctx context.Context, out output, file *jobfile.File, instance *experiments.Instance, m *experiments.Measurement,
) error {
	return a.write(out, func(w io.Writer) error {
		ctx, stop := context.WithCancelCause(ctx)
		defer stop(nil)
		t := &tracer{file: file.InParts(m.Settings.Engine), out: bufio.NewWriter(w)}
		observer := sim.ObserverFunc(func(event sim.Event) {
			if err := t.write(event); err != nil {
				stop(err)
			}
		})
		_, err := instance.Run(ctx, m.Run.Pools[0].Plan, sim.Options{Settings: m.Settings.Engine, Observer: observer})
		return cmp.Or(err, context.Cause(ctx), t.out.Flush())
	})
}

type tracer struct {
	file  *jobfile.File
	out   *bufio.Writer
	lines int
}

// write gives each machine that opens a line of its own.
func (t *tracer) write(event sim.Event) error {
	line, count := traceLine{Time: t.file.JSONTime(event.Time), Event: event.Kind, Pool: event.Pool}, max(event.Opened, 1)
	if t.lines += count; t.lines > maxTraceLines {
		return errTraceTooLong
	}
	if event.Kind != sim.MachinesOpened {
		line.Job = new(t.file.ID(event.Job))
	}
	for i := range count {
		if event.Machine >= 0 {
			line.Machine = new(event.Machine + i)
		}
		if err := json.NewEncoder(t.out).Encode(line); err != nil {
			return err
		}
	}
	return nil
}
