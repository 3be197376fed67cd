package report

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/internal/render"
	"github.com/machmin/machmin/experiments/internal/replay"
	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/experiments/internal/versus"
	"github.com/machmin/machmin/experiments/internal/view"
	"github.com/machmin/machmin/experiments/sweep"
)

// VersusOptions are the choices of Versus.
type VersusOptions struct {
	Measure string   // one of experiments.Metrics; by default "ratio"
	Where   []string // each COLUMN=VALUE
	Program string   // how the commands that replay a run start; by default "machmin"
}

// A Comparison is two policies on the instances that both met. Its JSON is that of the versus command.
type Comparison struct{ versus.Comparison }

// String is the comparison as the versus command prints it.
func (c *Comparison) String() string { return render.VersusText(&c.Comparison) }

// Versus compares two policies of the sweep in dir, each given by its name or its spec.
// It writes nothing. Any error but the context's is a *sweep.RefusedError.
func Versus(ctx context.Context, dir, a, b string, catalog experiments.Catalog, options VersusOptions) (*Comparison, error) {
	c, err := compare(ctx, dir, versus.Question{A: a, B: b}, catalog, options)
	if err != nil {
		return nil, cmp.Or[error](ctx.Err(), &sweep.RefusedError{Err: err})
	}
	return &Comparison{*c}, nil
}

func compare(
	ctx context.Context, dir string, q versus.Question, catalog experiments.Catalog, options VersusOptions,
) (c *versus.Comparison, err error) {
	if q.Measure, err = experiments.MetricNamed(cmp.Or(options.Measure, "ratio")); err != nil {
		return nil, err
	}
	replayer, err := replay.Open(dir, catalog)
	if err != nil {
		return nil, err
	}
	m := replayer.Manifest
	if q.Where, err = view.ParseFilter(options.Where, m.Axes); err != nil {
		return nil, fmt.Errorf("--where: %w", err)
	}
	runs := func(visit func(*results.Run) error) error {
		return m.ReadRuns(dir)(func(run *results.Run) error { return cmp.Or(ctx.Err(), visit(run)) })
	}
	if c, err = versus.Compare(m, runs, replayer.Catalog, q); err != nil {
		return nil, err
	}
	replayer.Program = cmp.Or(options.Program, replayer.Program)
	for _, instance := range slices.Concat(c.Without, []*versus.Instance{c.A.Worst, c.B.Worst}) {
		if instance != nil {
			instance.Command = replayer.Command(instance.Run)
		}
	}
	return c, nil
}
