package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math/rand/v2"
)

func wholeRows() (rows []row) {
	powerOfTwo := func(r *rand.Rand) (int64, int64) { return 1 << r.IntN(8), 1 + r.Int64N(2000) }
	for _, queue := range []wholeQueue{
		{"steady", 128, 400, powerOfTwo},
		{"overloaded", 128, 100, powerOfTwo},
		// Nearly every job has a width of its own.
		{"any-width", million, 100, func(r *rand.Rand) (int64, int64) { return 1 + r.Int64N(million), 1 + r.Int64N(2000) }},
		// From narrow and long to wide and short, so that no job is both narrower and shorter than another.
		{"narrow-long-wide-short", 1000, 100, func(r *rand.Rand) (int64, int64) {
			width := 1 + r.Int64N(1000)
			return width, million / width
		}},
	} {
		for _, policy := range []string{"fcfs", "easy", "edf-easy"} {
			rows = append(rows, queue.row(policy))
		}
	}
	return rows
}

// A wholeQueue is a log whose jobs come at random, a mean gap apart.
type wholeQueue struct {
	name     string
	machines int
	gap      int64
	draw     func(*rand.Rand) (width, length int64)
}

func (q wholeQueue) row(policy string) row {
	return row{fmt.Sprintf("whole/%s/%s", q.name, policy), "100,000 jobs", "≤ 13×", func(ctx context.Context, l *lab) (finding, error) {
		many, manyErr := q.file(l, million)
		few, fewErr := q.file(l, large)
		if err := cmp.Or(manyErr, fewErr); err != nil {
			return finding{}, err
		}
		run := func(log string) command {
			return l.machmin("run", log, "--deadline", "stretch=20", "--policy", policy, "--machines", fmt.Sprint(q.machines))
		}
		found, err := l.pair(ctx, run(many), run(few))
		return found.slower(13), err
	}}
}

func (q wholeQueue) file(l *lab, jobs int) (string, error) {
	return l.file(fmt.Sprintf("%s-%d.swf", q.name, jobs), func(w io.Writer) error {
		random, release := rand.New(rand.NewPCG(1, 1)), int64(0)
		for id := range jobs {
			width, length := q.draw(random)
			release += random.Int64N(2*q.gap + 1)
			fmt.Fprintf(w, "%d %d -1 %d %d -1 -1 %[4]d %d -1 1 -1 -1 -1 -1 -1 -1 -1\n",
				id+1, release, length, width, length+random.Int64N(length))
		}
		return nil
	})
}
