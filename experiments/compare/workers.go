package compare

import (
	"context"
	"fmt"
	"runtime"
	"sync"

	"golang.org/x/sync/errgroup"
)

// each does pieces of work side by side, starting them in order, and returns the error of each. None stops another.
func (o Options) each(ctx context.Context, pieces int, work func(ctx context.Context, piece int) error) []error {
	var (
		group errgroup.Group
		mutex sync.Mutex
		done  int
	)
	advance := func(by int) {
		mutex.Lock()
		defer mutex.Unlock()
		if done += by; o.Progress != nil {
			o.Progress(done, pieces)
		}
	}
	if o.Workers <= 0 {
		o.Workers = runtime.GOMAXPROCS(0)
	}
	group.SetLimit(o.Workers)
	advance(0)
	errs := make([]error, pieces)
	for piece := range pieces {
		group.Go(func() error {
			ctx, cancel := o.limit(ctx)
			defer cancel()
			errs[piece] = work(ctx, piece)
			advance(1)
			return nil
		})
	}
	_ = group.Wait() // the errors are in errs
	return errs
}

func (o Options) limit(ctx context.Context) (context.Context, context.CancelFunc) {
	if o.Timeout <= 0 {
		return context.WithCancel(ctx)
	}
	return context.WithTimeoutCause(ctx, o.Timeout, fmt.Errorf("it took longer than %v", o.Timeout))
}
