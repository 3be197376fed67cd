package jobfile_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/workloads/jobfile"
)

const scheduleHeader = "job,machine,start,end\n"

// roundTrip gives each job a machine of its own, and wants that schedule back from its CSV, which it returns.
func roundTrip(t *testing.T, file *jobfile.File) string {
	t.Helper()
	var schedule sim.Schedule
	for i, job := range file.Jobs {
		schedule = append(schedule, sim.Slice{Job: sim.JobID(i), Machine: i, Start: job.Deadline - job.Processing, End: job.Deadline})
	}
	var written bytes.Buffer
	if err := file.WriteSchedule(&written, schedule); err != nil {
		t.Fatal(err)
	}
	back, err := file.ReadSchedule(bytes.NewReader(written.Bytes()), "schedule")
	if err != nil || !slices.Equal(back, schedule) {
		t.Fatalf("%s\ncame back as %v, %v; want %v", &written, back, err, schedule)
	}
	return strings.TrimPrefix(written.String(), scheduleHeader)
}

func TestSchedulesComeBack(t *testing.T) {
	const ids = "id," + plainHeader
	for _, c := range []struct{ jobs, options, rows string }{
		{plainHeader, "", ""},
		{plainHeader + "0,1.125,2.25\n", "", "0,0,1.125,2.25\n"},
		{plainHeader + "8:00,1h,30:00\n", "", "0,0,29:00:00,30:00:00\n"},
		{plainHeader + "13/01/2024,1h,14/01/2024\n", "", "0,0,2024-01-13T23:00:00,2024-01-14T00:00:00\n"},
		{
			plainHeader + "2024-10-27 01:00,1h,2024-10-27 02:30+01:00\n", "timezone=Europe/Berlin",
			"0,0,2024-10-27T02:30:00+02:00,2024-10-27T02:30:00+01:00\n",
		},
		{
			ids + "=1+1,0,1,1\n'=1+1,0,1,1\n\"a,\"\"b\"\"\",0,1,1\n#c,0,1,1\n", "",
			"'=1+1,0,0,1\n''=1+1,1,0,1\n\"a,\"\"b\"\"\",2,0,1\n#c,3,0,1\n",
		},
		{"count," + ids + "2,@a,0,1,1\n1,@a#1,0,1,1\n", "", "'@a##1,0,0,1\n'@a##2,1,0,1\n'@a#1,2,0,1\n"},
		{swfRow("7 0 0 1 2 2 1 1") + swfRow("7 1 0 1 2 2 1 1"), "deadline=observed", "7#1,0,0,1\n7#2,1,0,1\n7~2#1,2,1,2\n7~2#2,3,1,2\n"},
	} {
		if got := roundTrip(t, mustRead(t, c.jobs, c.options)); got != c.rows {
			t.Errorf("wrote %q, want %q", got, c.rows)
		}
	}
}

func TestAScheduleWithFinerDecimalsIsCheckedExactly(t *testing.T) {
	for end, valid := range map[string]bool{"2": true, "1,9999999999999998": true, "1,99": false} {
		file := mustRead(t, "id,"+plainHeader+"=a,0,1,2\n", "")
		before := file.Jobs
		schedule, err := file.ReadSchedule(strings.NewReader("Start;End;Job;Machine\r\n0;0,5;=a;0\r\n1,5;"+end+";=a;1\r\n"), "s")
		if err != nil {
			t.Fatal(err)
		}
		if err := schedule.Check(file.Jobs, true); (err == nil) != valid {
			t.Errorf("ending at %s: %v", end, err)
		}
		if before[0].Deadline != 2 || file.FormatTime(file.Jobs[0].Deadline) != "2" {
			t.Errorf("the jobs were %v and are %v", before, file.Jobs)
		}
	}
}

// Three copies of (0,2,4) can be dealt a set of ticks just when it has six, and at most three at a time.
// Without preemption, each machine's ticks must also pair up.
func TestSlicesOfUnnamedCopiesAreDealtIfTheyCanBe(t *testing.T) {
	random, seen := rand.New(rand.NewPCG(1, 2)), map[[2]bool]bool{}
	for range 1500 {
		text, total, atOnce, paired := scheduleHeader, 0, make([]int, 4), true
		for machine := range 4 {
			for now := random.IntN(5); now < 4; now += 1 + random.IntN(4) {
				end := min(now+1+random.IntN(3), 4)
				text += fmt.Sprintf("a,%d,%d,%d\n", machine, now, end)
				total, paired = total+end-now, paired && (end-now)%2 == 0
				for ; now < end; now++ {
					atOnce[now]++
				}
			}
		}
		file := mustRead(t, "id,count,"+plainHeader+"a,3,0,2,4\n", "")
		schedule, err := file.ReadSchedule(strings.NewReader(text), "s")
		valid := total == 6 && slices.Max(atOnce) <= 3
		got := [2]bool{schedule.Check(file.Jobs, true) == nil, schedule.Check(file.Jobs, false) == nil}
		if seen[got] = true; err != nil || got != [2]bool{valid, valid && paired} {
			t.Fatalf("%s\nwas dealt as %v, %v; valid with and without preemption: %v", text, schedule, err, got)
		}
	}
	if len(seen) != 3 {
		t.Errorf("the schedules had only the outcomes %v", seen)
	}
}

func TestScheduleFaults(t *testing.T) {
	for text, message := range map[string]string{
		"":                                       "empty",
		"job,start,end\n":                        `s:1: no column "machine"`,
		scheduleHeader + "c,0,0,1\n":             `s:2: column "job": "c" is not the id`,
		scheduleHeader + "a#1,0,0,1\n":           `"a#1" is not the id`,
		scheduleHeader + "b#3,0,0,1\n":           "named b#1 to b#2",
		scheduleHeader + "b#2,0,0,1\nb,1,0,1\n":  "or in none",
		scheduleHeader + "a,1.5,0,1\n":           `column "machine": "1.5"`,
		scheduleHeader + "a,0,0,1,5\n":           "5 fields",
		scheduleHeader + "a,0,0,0.33333333\n":    "more than six decimals",
		scheduleHeader + "a,0,0,0.5\n":           "past the limit",
		scheduleHeader + "a,0,2024-01-01,1\n":    "is a timestamp",
		"job;machine;start;end\na;0;0;1.000\n\n": "two ways",
	} {
		file := mustRead(t, "id,count,"+plainHeader+"a,1,0,1,1e18\nb,2,0,1,2\n", "")
		_, err := file.ReadSchedule(strings.NewReader(text), "s")
		wantError(t, err, message)
	}
}

func TestWrittenJobsComeBack(t *testing.T) {
	jobs := []sim.Job{{Release: 3, Processing: 1, Deadline: sim.MaxTime}, {Release: 0, Processing: 2, Deadline: 3}}
	var written strings.Builder
	if err := jobfile.Write(&written, jobs); err != nil {
		t.Fatal(err)
	}
	if got := describe(mustRead(t, written.String(), "")); got != "0(3,1,1152921504606846976) 1(0,2,3)" {
		t.Errorf("%s came back as %s", &written, got)
	}
}

func TestIDsThatWereTakenForNumbers(t *testing.T) {
	file := mustRead(t, "id,"+plainHeader+"7,0,1,2\n10,0,1,2\n", "")
	schedule, err := file.ReadSchedule(strings.NewReader(scheduleHeader+"1E+01,0,0,1\n7.0,0,1,2\n"), "s")
	if err != nil || schedule[0].Job != 1 || schedule[1].Job != 0 {
		t.Errorf("got %v, %v", schedule, err)
	}
}
