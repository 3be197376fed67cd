package render

import (
	"slices"
	"testing"

	"github.com/machmin/machmin/experiments/internal/render/canvas"
	"github.com/machmin/machmin/sim"
)

func TestColumnsKeepThePeakAndTheMean(t *testing.T) {
	g := gantt{scale: timeScale{left: 0, right: 2}}
	peaks, means := g.columns([]step{{0, 2}, {0.5, 10}, {0.75, 0}, {1.5, 4}})
	if !slices.Equal(peaks, []step{{0, 10}, {1, 4}}) || !slices.Equal(means, []step{{0, 3.5}, {1, 2}}) {
		t.Errorf("got peaks %v and means %v", peaks, means)
	}
}

func TestABriefSliceShowsUnlessItWouldCoverTheNext(t *testing.T) {
	g := gantt{scale: timeScale{[]int64{0, 1000}, 0, 100}}
	g.Schedule = sim.Schedule{{Start: 0, End: 1}, {Job: 1, Start: 20, End: 21}}
	bars := g.widened(g.visibleBars(g.Schedule, func(sim.Slice) int { return 0 }))
	if !slices.Equal(bars, []bar{{0, 0, 0, 2}, {1, 0, 2, 5}}) {
		t.Errorf("got %v", bars)
	}
}

func TestASmallPoolBesideALargeOneHasLegibleRows(t *testing.T) {
	in := GanttInput{Pools: []sim.PoolResult{
		{Parent: -1, Opened: 600, UsedMachines: 600}, {Opened: 2, FirstMachine: 600, UsedMachines: 2},
	}}
	for i := range 602 {
		in.Jobs = append(in.Jobs, sim.Job{Processing: 1, Deadline: 1})
		in.Schedule = append(in.Schedule, sim.Slice{Job: sim.JobID(i), Machine: i, End: 1})
	}
	g := newGantt(in)
	g.scale = newTimeScale(in.Jobs, 0, 0, 100)
	g.drawMachines()
	height := func(bar canvas.Path) float64 { return bar[2].Y - bar[0].Y }
	if large, small := height(g.runs[0][0]), height(g.runs[601][0]); large > 1 || small < 10 {
		t.Errorf("a row is %.1f high in the large pool and %.1f in the small one", large, small)
	}
}
