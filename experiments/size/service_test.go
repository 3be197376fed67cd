package size_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/machmin/machmin/experiments/chart"
	"github.com/machmin/machmin/experiments/size"
	"github.com/machmin/machmin/internal/prose"
	"github.com/machmin/machmin/internal/publicdata"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
	"github.com/machmin/machmin/workloads/jobfile"
)

func readText(text string, options jobfile.Options) *jobfile.WholeJobs {
	options.Unsplit = true
	return must(must(jobfile.Read(strings.NewReader(text), "log", options)).Whole())
}

// A logRow is a job of a made-up log. A wait of -1 was not recorded.
type logRow struct{ release, wait, length, width int64 }

// The log starts at 23:00 on 30 September 2024 in New York, when it is October in UTC.
const logStart = 1727751600

func randomLog(random *rand.Rand, days int64) (rows []logRow, log *jobfile.WholeJobs) {
	text, release, gap := fmt.Sprintf("; UnixStartTime: %d\n; TimeZoneString: America/New_York\n", logStart), int64(0), days*86400/100
	for id := range 101 {
		row := logRow{release, max(random.Int64N(3*gap)-gap/2, -1), 1 + random.Int64N(3*gap), 1 + random.Int64N(9)}
		text += fmt.Sprintf("%d %d %d %d %d -1 -1 -1 %d -1 1 -1 -1 -1 -1 -1 -1 -1\n",
			id, release, row.wait, row.length, row.width, 9*gap+int64(id))
		rows, release = append(rows, row), release+1+random.Int64N(2*gap)
	}
	return rows, readText(text, jobfile.Options{Deadline: fmt.Sprintf("slack=%ds", gap)})
}

// firstComeWaits plays first come, first served without the engine: each job starts at the first end at which it fits.
func firstComeWaits(rows []logRow, machines int64) []logRow {
	rows, start := slices.Clone(rows), int64(0)
	for i, row := range rows {
		for start = max(start, row.release); ; {
			busy, next := row.width, int64(math.MaxInt64)
			for _, earlier := range rows[:i] {
				if end := earlier.release + earlier.wait + earlier.length; end > start {
					busy, next = busy+earlier.width, min(next, end)
				}
			}
			if busy <= machines {
				break
			}
			start = next
		}
		rows[i].wait = start - row.release
	}
	return rows
}

func checkService(t *testing.T, got size.Service, rows []logRow, slack int64, period func(time.Time) string) {
	t.Helper()
	zone := must(time.LoadLocation("America/New_York"))
	want, total, p95 := map[string]size.Tally{}, 0.0, int64(math.MaxInt64)
	rows = slices.DeleteFunc(slices.Clone(rows), func(row logRow) bool { return row.wait < 0 })
	for _, row := range rows {
		upTo := fmt.Sprint(math.Exp2(math.Ceil(math.Log2(float64(row.width)))))
		for _, name := range []string{"all", upTo, period(time.Unix(logStart+row.release, 0).In(zone))} {
			tally := want[name]
			if tally.Jobs++; row.wait <= slack {
				tally.OnTime++
			}
			want[name] = tally
		}
		longer := slices.DeleteFunc(slices.Clone(rows), func(other logRow) bool { return other.wait <= row.wait })
		if total += float64(row.wait); 20*len(longer) <= len(rows) {
			p95 = min(p95, row.wait)
		}
	}
	found := map[string]size.Tally{"all": got.Tally}
	for _, group := range slices.Concat(got.ByWidth, got.ByPeriod) {
		found[prose.Either(group.Period == "", fmt.Sprint(group.UpTo), group.Period)] = group.Tally
	}
	if fmt.Sprint(found) != fmt.Sprint(want) || got.WaitP95 != float64(p95) || math.Abs(got.MeanWait-total/float64(len(rows))) > 1e-6 {
		t.Errorf("got %+v, want %v with a p95 of %d", got, want, p95)
	}
}

func TestServiceAndRecordAgainstPlainCounts(t *testing.T) {
	for days, period := range map[int64]func(time.Time) string{
		5:   func(date time.Time) string { return date.String()[:10] },
		50:  func(date time.Time) string { return fmt.Sprint("2024-W", 40+(date.YearDay()-274)/7) }, // day 274 is a Monday
		300: func(date time.Time) string { return date.String()[:7] },
	} {
		for seed := range uint64(10) {
			rows, log := randomLog(rand.New(rand.NewPCG(seed, 7)), days)
			demand, slack := size.DemandOf(log), log.Jobs[0].Laxity()
			answer, played := must(size.On(t.Context(), demand.Instance, choose("fcfs"), 12)), firstComeWaits(rows, 12)
			checkService(t, demand.Record(), rows, slack, period)
			checkService(t, demand.Service(answer), played, slack, period)
			for i, row := range rows {
				if row.wait < 0 {
					played[i].wait = -1
				}
			}
			checkService(t, demand.LikeRecord(answer), played, slack, period)
			found := must(size.Find(t.Context(), demand.Instance, choose("fcfs"), spec.NewRatio(9, 10)))
			checkService(t, demand.Service(found), firstComeWaits(rows, int64(found.Figures.Opened)), slack, period)
		}
	}
}

func TestTheRecordOfATable(t *testing.T) {
	for _, c := range []struct {
		text    string
		options jobfile.Options
		want    string
	}{
		{"release,processing,start\n0,2,0.5\n0,2,1.25\n0,2,1\n", jobfile.Options{Deadline: "slack=1", TimeUnit: "min"}, "{3 2} 55 75"},
		{"release,processing,start,end\n0,60,1,60\n", jobfile.Options{Deadline: "observed", EndColumn: "end"}, "{1 1} 1 1"},
		{"begun,ended\n0,2\n", jobfile.Options{Deadline: "slack=1", StartColumn: "begun", EndColumn: "ended"}, "{0 0} 0 0"},
		{"release,processing,deadline\n0,2,5\n", jobfile.Options{}, "{0 0} 0 0"},
	} {
		record := size.DemandOf(readText(c.text, c.options)).Record()
		if got := fmt.Sprint(record.Tally, record.MeanWait, record.WaitP95); got != c.want || record.ByPeriod != nil {
			t.Errorf("%q: got %+v, want %s", c.text, record, c.want)
		}
	}
}

// The record's figures were counted with awk.
func TestKTHBesideItsRecord(t *testing.T) {
	path := publicdata.Path(t, "swf/KTH-SP2-1996-2.1-cln.swf.gz")
	demand := size.DemandOf(must(must(jobfile.Open(path, jobfile.Options{Deadline: "slack=4h", Unsplit: true})).Whole()))
	record := demand.Record()
	const want = "{28467 23213} 15291 {{2406 1638} 0 1996-10}"
	if got := fmt.Sprint(record.Tally, math.Round(record.MeanWait), record.ByPeriod[1]); got != want {
		t.Errorf("the record is %s, want %s", got, want)
	}
	service := demand.Service(must(size.On(t.Context(), demand.Instance, choose("easy"), 123)))
	if worst := service.Worst(service.ByWidth); worst.UpTo != 128 || math.Round(100*worst.Share()) != 42 {
		t.Errorf("the worst width is %+v", worst)
	}
	grown := must(demand.Grown(spec.NewRatio(1, 5), 1))
	if got := must(size.Find(t.Context(), grown.Instance, choose("easy"), spec.NewRatio(95, 100))).Figures.Opened; got < 137 || got > 141 {
		t.Errorf("a fifth more jobs need %d machines, and not about 139", got)
	}
}

func TestTheWorstGroupIsNoHandful(t *testing.T) {
	for want, tallies := range [][]size.Tally{
		{{20, 10}, {4, 0}, {100, 100}},
		{{100, 99}, {4, 0}, {1, 0}, {100, 100}}, // the large ones are above the whole
		{{30, 15}, {100, 100}, {40, 20}},
		{{20, 10}, {4, 0}, {100, 100}, {7, 2}},
	} {
		var service size.Service
		for i, tally := range tallies {
			service.Jobs, service.OnTime = service.Jobs+tally.Jobs, service.OnTime+tally.OnTime
			service.ByWidth = append(service.ByWidth, size.Group{Tally: tally, UpTo: 1 << i})
		}
		if got := service.Worst(service.ByWidth); got != service.ByWidth[want] {
			t.Errorf("of %v, got %v", tallies, got)
		}
	}
}

func TestGrowthCopiesJobsAndMovesThemByWholeSteps(t *testing.T) {
	for days, step := range map[int64]struct {
		seconds int64
		name    string
	}{1: {3600, "hours"}, 7: {86400, "days"}, 60: {7 * 86400, "weeks"}} {
		rows, log := randomLog(rand.New(rand.NewPCG(1, 8)), days)
		grow := func(percent int64, seed uint64) *size.Demand {
			return must(size.DemandOf(log).Grown(spec.NewRatio(percent, 100), seed))
		}
		grown := grow(250, 1)
		jobs, copies := grown.Instance.Whole(), make([]int, len(rows))
		if len(jobs.Jobs) != 101+253 || !slices.Equal(jobs.Jobs[:101], log.Jobs) || !strings.Contains(grown.Growth, "whole "+step.name) {
			t.Fatalf("%d jobs: %s", len(jobs.Jobs), grown.Growth)
		}
		for id := 101; id < len(jobs.Jobs); id++ {
			from := slices.Index(log.Requested, jobs.Requested[id]) // each is different
			job, shift := jobs.Jobs[id], jobs.Jobs[id].Release-rows[from].release
			want := sim.Job{Release: job.Release, Processing: rows[from].length, Deadline: log.Jobs[from].Deadline + shift}
			if job != want || jobs.Widths[id] != log.Widths[from] || shift == 0 || shift%step.seconds != 0 ||
				job.Release < 0 || job.Release > rows[100].release {
				t.Fatalf("%v is no copy of %v", job, rows[from])
			}
			copies[from]++
		}
		if slices.Min(copies) != 2 || slices.Max(copies) != 3 || grown.Record().Jobs != 0 {
			t.Errorf("the jobs have %v copies, and the record is %v", copies, grown.Record())
		}
		if !slices.Equal(grow(20, 1).Instance.Jobs(), jobs.Jobs[:121]) || slices.Equal(grow(20, 2).Instance.Jobs(), jobs.Jobs[:121]) {
			t.Error("the seed alone must choose the copies")
		}
	}
}

func TestThePlotHasARowOfBarsForEachCount(t *testing.T) {
	log := readText("release,processing,start,n\n0,4,0,1\n0,4,0,2\n0,4,9,2\n", jobfile.Options{Deadline: "slack=1", WidthColumn: "n"})
	demand := size.DemandOf(log)
	on := func(machines int) size.Answer {
		return must(size.On(t.Context(), demand.Instance, choose("fcfs"), machines))
	}
	plot := must(demand.Plot(t.Context(), []size.Answer{on(2), on(5)}, size.PlotOptions{}))
	var got []string
	for _, row := range plot.Below[0].Rows {
		for _, series := range row.Series {
			got = append(got, fmt.Sprint(series.Name[:4], prose.Map(series.Points, func(p chart.Point) float64 { return p.Y })))
		}
	}
	if want := "[fcfs[100 0] the [100 50] fcfs[100 100] the [100 50]]"; fmt.Sprint(got) != want || len(plot.Series)+len(plot.Below) != 2 {
		t.Errorf("got %v, want %s in %+v", got, want, plot)
	}
}

func TestParseGrowth(t *testing.T) {
	for text, want := range map[string]string{
		"20": "20%", "20%": "20%", " +20 % ": "20%", "0.2": "20%", "0,2": "20%", "1/5": "20%", "5": "5%", "150": "150%",
		"0": "0%", "1%": "1%", "0.2%": "0.2%", "1": "", "1.2": "", "2": "", "-5": "", "10,20": "", "2x": "", "": "",
	} {
		growth, err := size.ParseGrowth(text)
		if (err != nil) != (want == "") || err == nil && size.Percent(growth) != want {
			t.Errorf("%q gives %v and %v, want %q", text, growth, err, want)
		}
	}
}
