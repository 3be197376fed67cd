package render

import (
	"slices"
	"time"

	"github.com/machmin/machmin/experiments/internal/render/canvas"
	"github.com/machmin/machmin/sim"
)

// A timeScale spaces its knots evenly from left to right, and is linear between them.
type timeScale struct {
	knots       []int64
	left, right float64
}

// newTimeScale is linear as a rule. The hard families nest their windows over many powers of ten, so most would be
// too narrow to see. The scale is uneven if a linear one hides over a quarter of the windows, and it hides at most half as many.
func newTimeScale(jobs []sim.Job, end int64, left, right float64) timeScale {
	start := jobs[0].Release
	for _, job := range jobs {
		start, end = min(start, job.Release), max(end, job.Deadline)
	}
	const visible, invisible = 2, 0.02 // widths of a window, in points
	linear := timeScale{[]int64{start, end}, left, right}
	if len(jobs) > MostJobs || 4*linear.narrowerThan(visible, jobs) <= len(jobs) {
		return linear
	}
	uneven := timeScale{slices.Compact(append(unevenKnots(jobs), end)), left, right}
	for _, width := range []float64{visible, invisible} {
		if hidden := linear.narrowerThan(width, jobs); 4*hidden > len(jobs) && 2*uneven.narrowerThan(width, jobs) <= hidden {
			return uneven
		}
	}
	return linear
}

// unevenKnots lists the releases and deadlines. It thins out evenly spaced ones, which would otherwise take all the room.
func unevenKnots(jobs []sim.Job) (knots []int64) {
	var times []int64
	for _, job := range jobs {
		times = append(times, job.Release, job.Deadline)
	}
	slices.Sort(times)
	times = slices.Compact(times)
	for i, tick := range times {
		amidRun := i > 0 && i+1 < len(times) && tick-times[i-1] == times[i+1]-tick
		if !amidRun || i%(1+len(times)/50) == 0 {
			knots = append(knots, tick)
		}
	}
	return knots
}

func (s timeScale) narrowerThan(width float64, jobs []sim.Job) (count int) {
	for _, job := range jobs {
		if s.x(job.Deadline)-s.x(job.Release) < width {
			count++
		}
	}
	return count
}

func (s timeScale) uneven() bool { return len(s.knots) > 2 }
func (s timeScale) start() int64 { return s.knots[0] }
func (s timeScale) end() int64   { return s.knots[len(s.knots)-1] }

// x subtracts in integers first, since a float64 cannot tell ticks apart near 2^60.
func (s timeScale) x(tick int64) float64 {
	tick = min(max(tick, s.start()), s.end())
	next, _ := slices.BinarySearch(s.knots, tick)
	next = max(next, 1)
	within := float64(tick-s.knots[next-1]) / float64(s.knots[next]-s.knots[next-1])
	return s.left + (s.right-s.left)*(float64(next-1)+within)/float64(len(s.knots)-1)
}

type timeTick struct {
	x, labelX float64
	lines     []string
}

// ticks marks round times, as many as their labels leave room for.
func (s timeScale) ticks(format func(int64) string, date func(int64) (time.Time, bool), parts int64) []timeTick {
	label := func(tick int64) []string { return []string{format(tick)} }
	if s.uneven() {
		return s.place(s.knots, label)
	}
	if c, ok := newCalendar(date, s.start(), s.end(), parts); ok {
		times, step := c.roundTimes()
		return s.place(times, c.labels(step))
	}
	widest := 0.0
	for _, tick := range []int64{s.start(), s.end() - parts, s.end()} {
		widest = max(widest, canvas.Font{Size: ganttText}.Width(format(tick/parts*parts)))
	}
	count := max((s.right-s.left)/(widest+32), 3)
	step := parts * int64(roundStep(max(float64((s.end()-s.start())/parts)/count, 1)))
	return s.place(s.multiples(step), label)
}

func (s timeScale) multiples(step int64) (times []int64) {
	for tick := (s.start() + step - 1) / step * step; tick <= s.end(); tick += step {
		times = append(times, tick)
	}
	return times
}

// place keeps labels on the page, and drops those that would touch the one before.
func (s timeScale) place(times []int64, label func(tick int64) []string) (ticks []timeTick) {
	font, free := canvas.Font{Size: ganttText}, 0.0
	for _, at := range times {
		tick, half := timeTick{x: s.x(at), lines: label(at)}, 0.0
		for i, line := range tick.lines {
			tick.lines[i] = font.Fit(line, ganttWidth/3)
			half = max(half, font.Width(tick.lines[i])/2)
		}
		tick.labelX = min(max(tick.x, half+2), ganttWidth-half-2)
		if tick.labelX-half >= free {
			ticks, free = append(ticks, tick), tick.labelX+half+10
		}
	}
	return ticks
}
