package cli

import (
	"sync"
	"time"

	"github.com/rs/zerolog"
	"github.com/schollz/progressbar/v3"
)

// logProgressEvery spaces the log lines that stand in for a bar.
const logProgressEvery = 5 * time.Second

// A progress shows how far some work is, with its rate and the time left: as a
// bar on a terminal, and else as log lines. It is safe for concurrent use.
type progress struct {
	app  *app
	unit string

	mutex         sync.Mutex
	bar           *progressbar.ProgressBar
	began, logged time.Time
	atFirst       int64 // done before this start, which says nothing of the rate
}

// newProgress counts things of one unit, such as "runs". Call finish when the work ends.
func (a *app) newProgress(unit string) *progress { return &progress{app: a, unit: unit} }

// update shows that done of total are done. The first call starts the clock.
func (p *progress) update(done, total int64) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	now := time.Now()
	if p.began.IsZero() {
		p.began, p.logged, p.atFirst = now, now, done
		if isTerminal(p.app.stderr) && p.app.logFormat == "text" && p.app.log.GetLevel() <= zerolog.InfoLevel && total > done {
			p.bar = p.newBar(total - done)
		}
	}
	if p.bar != nil {
		_ = p.bar.Set64(done - p.atFirst) // a bar that cannot be drawn is no reason to stop
	} else if now.Sub(p.logged) >= logProgressEvery && done > p.atFirst {
		p.logged = now
		rate := float64(done-p.atFirst) / now.Sub(p.began).Seconds()
		left := time.Duration(float64(total-done)/rate) * time.Second
		p.app.log.Info().Int64("done", done).Int64("total", total).
			Float64("per_second", float64(int64(rate*100))/100).Stringer("left", left).Msg(p.unit)
	}
}

func (p *progress) newBar(total int64) *progressbar.ProgressBar {
	return progressbar.NewOptions64(total,
		progressbar.OptionSetWriter(p.app.stderr),
		progressbar.OptionSetItsString(p.unit),
		progressbar.OptionShowIts(),
		progressbar.OptionShowCount(),
		progressbar.OptionSetWidth(20),
		progressbar.OptionThrottle(100*time.Millisecond),
		progressbar.OptionSetRenderBlankState(true),
		progressbar.OptionClearOnFinish(),
	)
}

// finish takes the bar off the screen.
func (p *progress) finish() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.bar != nil {
		_ = p.bar.Clear() // as in update
		p.bar = nil
	}
}
