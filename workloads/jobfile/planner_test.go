package jobfile_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/workloads/jobfile"
)

// follow reads a file as someone does who takes every suggestion, and returns the flags that it took.
func follow(t *testing.T, text string) (*jobfile.File, string) {
	t.Helper()
	var opts jobfile.Options
	var taken []string
	for range 8 {
		file, err := jobfile.Read(strings.NewReader(text), "in", opts)
		refusal, ok := errors.AsType[*jobfile.Error](err)
		if !ok {
			slices.Sort(taken)
			return file, strings.Join(taken, ";")
		}
		if refusal.Suggested == nil {
			t.Fatalf("after %q, no way out of: %v", taken, err)
		}
		for _, flag := range refusal.Suggested {
			if taken = append(taken, flag.Key+"="+flag.Value); opts.Set(flag.Key, flag.Value) != nil {
				t.Fatalf("%v is no option", flag)
			}
		}
	}
	t.Fatalf("the suggestions do not end: %q", taken)
	return nil, ""
}

// inWords gives each job's release, length and deadline in the file's terms.
func inWords(file *jobfile.File) string {
	var jobs []string
	for _, job := range file.Jobs {
		jobs = append(jobs,
			fmt.Sprintf("%s %s %s", file.FormatTime(job.Release), file.FormatDuration(job.Processing), file.FormatTime(job.Deadline)))
	}
	return strings.Join(jobs, ", ")
}

// The rows are made up, in the shapes of public charging logs and cluster traces.
func TestSuggestionsLeadToTheRightReading(t *testing.T) {
	for _, c := range []struct{ name, text, flags, jobs string }{
		{
			"lengths to the second beside timestamps to the minute",
			"Station Name,Start Date,Start Time Zone,End Date,End Time Zone," +
				"Total Duration (hh:mm:ss),Charging Time (hh:mm:ss),Energy (kWh),Port Number\n" +
				"A,7/29/2011 20:17,PDT,7/29/2011 23:20,PDT,3:03:32,1:54:03,6.2,2\n" +
				"B,7/30/2011 0:00,PDT,7/30/2011 0:02,PDT,0:02:06,0:02:06,0.1,2\n",
			"deadline-column=End Date;processing-column=Charging Time (hh:mm:ss);release-column=Start Date",
			"2011-07-29T20:17:00 1h54m3s 2011-07-29T23:20:00, 2011-07-30T00:00:00 2m 2011-07-30T00:02:00",
		},
		{
			"headers made of underscores",
			"Station_Name,Start_Date___Time,End_Date___Time,Total_Duration__hh_mm_ss_,Charging_Time__hh_mm_ss_,Energy__kWh_\n" +
				"A,1/13/2018 17:49,1/13/2018 19:52,2:03:02,1:02:44,6.5\n",
			"deadline-column=End_Date___Time;processing-column=Charging_Time__hh_mm_ss_;release-column=Start_Date___Time",
			"2018-01-13T17:49:00 1h2m44s 2018-01-13T19:52:00",
		},
		{
			"dates beside times, and energy",
			"_id,CP ID,Connector,Start Date,Start Time,End Date,End Time,Total kWh,Site\n" +
				"1,50994,1,2018-09-01T00:00:00,23:10,2018-09-02T00:00:00,01:10,14,A\n" +
				"2,50994,2,2018-09-02T00:00:00,08:00,2018-09-02T00:00:00,12:00,7,A\n",
			"deadline-column=End Date+End Time;processing-column=Total kWh;rate=7;release-column=Start Date+Start Time",
			"2018-09-01T23:10:00 2h 2018-09-02T01:10:00, 2018-09-02T08:00:00 1h 2018-09-02T12:00:00",
		},
		{
			"hours to two decimals, without a unit",
			"TransactionId,UTCTransactionStart,UTCTransactionStop,ConnectedTime,ChargeTime,TotalEnergy\n" +
				"1,2019-01-01 00:30:08,2019-01-01 08:24:55,7.91,1.25,6.5\n2,2019-01-01 10:00:00,2019-01-01 11:29:50,1.5,1.5,5.1\n",
			"deadline-column=UTCTransactionStop;processing-column=ChargeTime;release-column=UTCTransactionStart;time-unit=h",
			"2019-01-01T00:30:08 1h15m 2019-01-01T08:24:55, 2019-01-01T10:00:00 1h29m50s 2019-01-01T11:29:50",
		},
		{
			"JSON with the dates of HTTP",
			`{"_items": [{"connectionTime": "Wed, 25 Apr 2018 11:00:00 GMT", "disconnectTime": "Wed, 25 Apr 2018 13:00:00 GMT", ` +
				`"doneChargingTime": null, "kWhDelivered": 8}]}`,
			"deadline-column=disconnectTime;processing-column=kWhDelivered;rate=4;release-column=connectionTime",
			"2018-04-25T11:00:00Z 2h 2018-04-25T13:00:00Z",
		},
		{
			"hours of the day as numbers",
			"Day;release (h);processing (min);deadline (h)\n25.03.2024;8,5;30;10\n26.03.2024;9,25;30;30\n",
			"deadline-column=Day+deadline (h);release-column=Day+release (h)",
			"2024-03-25T08:30:00 30m 2024-03-25T10:00:00, 2024-03-26T09:15:00 30m 2024-03-27T06:00:00",
		},
		{
			"dates alone beside their hours",
			"Start date,Start hour,End date,End hour,Minutes charged\n2024-03-04,22.5,2024-03-05,6,90\n",
			"deadline-column=End date+End hour;processing-column=Minutes charged;release-column=Start date+Start hour",
			"2024-03-04T22:30:00 1h30m 2024-03-05T06:00:00",
		},
		{
			"times of day without a colon",
			"date,release,processing (min),deadline\n2024-03-04,0830,30,1000\n2024-03-04,2200,30,0600\n2024-03-05,0915,30,1200\n",
			"deadline-column=date+deadline;release-column=date+release",
			"2024-03-04T08:30:00 30m 2024-03-04T10:00:00, 2024-03-04T22:00:00 30m 2024-03-05T06:00:00, " +
				"2024-03-05T09:15:00 30m 2024-03-05T12:00:00",
		},
		{
			"hours that count on past 24",
			"date,release,processing,deadline\n2024-03-04,24:10,1h,27:30\n2024-03-05,08:00,1h,58:00\n",
			"deadline-column=date+deadline;release-column=date+release",
			"2024-03-05T00:10:00 1h 2024-03-05T03:30:00, 2024-03-05T08:00:00 1h 2024-03-07T10:00:00",
		},
		{
			"timestamps without marks",
			plainHeader + "20240229235900,3000,20240301010030\n202403010800,3000,202403010900\n",
			"date-order=ymd",
			"2024-02-29T23:59:00 50m 2024-03-01T01:00:30, 2024-03-01T08:00:00 50m 2024-03-01T09:00:00",
		},
		{
			"energy by another name",
			"release,Verbrauch,deadline\n2024-03-04 08:00,7000,2024-03-04 09:00\n",
			"processing-column=Verbrauch;rate=7000",
			"2024-03-04T08:00:00 1h 2024-03-04T09:00:00",
		},
		{
			"one date for a night's stay",
			"Datum;Ankunft;Abfahrt;Dauer (min)\n04.03.2024;22:00;06:00;90\n05.03.2024;08:00;10:00;30\n",
			"deadline-column=Datum+Abfahrt;processing-column=Dauer (min);release-column=Datum+Ankunft",
			"2024-03-04T22:00:00 1h30m 2024-03-05T06:00:00, 2024-03-05T08:00:00 30m 2024-03-05T10:00:00",
		},
		{
			"the usual headers, with a date beside them",
			"date,release,processing,deadline\n20240304,08:00,1h,10:00\n20240305,8:00 AM,1h,10:00\n",
			"deadline-column=date+deadline;release-column=date+release",
			"2024-03-04T08:00:00 1h 2024-03-04T10:00:00, 2024-03-05T08:00:00 1h 2024-03-05T10:00:00",
		},
		{
			"a release in two columns that both match",
			"Release date,Release time,processing,deadline\n2024-03-04,08:00,1h,2024-03-04 10:00\n",
			"release-column=Release date+Release time", "2024-03-04T08:00:00 1h 2024-03-04T10:00:00",
		},
		{
			"serial dates", "arrival,departure,Charging (h)\n45355.3125,45355.6875,0.25\n45356.333333,45356.5,3\n",
			"deadline-column=departure;processing-column=Charging (h);release-column=arrival;serial-dates=true",
			"2024-03-04T07:30:00 15m 2024-03-04T16:30:00, 2024-03-05T08:00:00 3h 2024-03-05T12:00:00",
		},
		{
			"serial dates and minutes without a unit", plainHeader + "45355.25,90,45355.375\n45356.25,30,45356.5\n",
			"serial-dates=true;time-unit=min",
			"2024-03-04T06:00:00 1h30m 2024-03-04T09:00:00, 2024-03-05T06:00:00 30m 2024-03-05T12:00:00",
		},
		{
			"a cluster's submit, start and end",
			"jobid,vc,submitted_time,start_time,end_time,num_gpus\na,x,2017-10-07 01:11:39,2017-10-07 01:12:09,2017-10-07 01:13:23,1\n",
			"deadline=observed;end-column=end_time;release-column=submitted_time;start-column=start_time",
			"2017-10-07T01:11:39 1m14s 2017-10-07T01:13:23",
		},
		{
			"a start and an end alone", "task_name,instance_num,status,start_time,end_time,plan_cpu\nM1,1,Terminated,419912,419950,100\n",
			"deadline=observed;end-column=end_time;release-column=start_time;start-column=start_time", "419912 38 419950",
		},
		{
			"milliseconds without a unit",
			plainHeader + "2024-03-04 00:00:00,9000,2024-03-04 00:00:10\n2024-03-04 00:00:00,500,2024-03-04 00:01:10\n", "time-unit=ms",
			"2024-03-04T00:00:00 9s 2024-03-04T00:00:10, 2024-03-04T00:00:00 0.5s 2024-03-04T00:01:10",
		},
		{
			"minutes beside Unix times", plainHeader + "1709539200,50,1709542800\n1709539200,20,1709546400\n", "time-unit=min",
			"1709539200 50m 1709542800, 1709539200 20m 1709546400",
		},
		{
			"energy in the cells", plainHeader + "2024-03-04 08:00,22 kWh,2024-03-04 10:00\n", "rate=11",
			"2024-03-04T08:00:00 2h 2024-03-04T10:00:00",
		},
		{
			"energy in a line of units", plainHeader + "-,kWh,-\n2024-03-04 08:00,22,2024-03-04 12:00\n", "rate=5.5",
			"2024-03-04T08:00:00 4h 2024-03-04T12:00:00",
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			if file, flags := follow(t, c.text); flags != c.flags || inWords(file) != c.jobs {
				t.Errorf("got  %s\n     %s\nwant %s\n     %s", flags, inWords(file), c.flags, c.jobs)
			}
		})
	}
}

func TestMisreadingsAreNotSkippedOrTrimmed(t *testing.T) {
	const stay = "2024-03-04 08:00,%s,2024-03-04 12:00\n"
	amounts := func(header string, cells ...string) string {
		text := "release," + header + ",deadline\n"
		for _, cell := range cells {
			text += fmt.Sprintf(stay, cell)
		}
		return text
	}
	var cases []faultCase
	for _, c := range []faultCase{
		{"kW on Wh", amounts("x", "18000", "9000", "20"), "processing-column=x;rate=6", "--rate 6000"},
		{"W on kWh", amounts("x", "18", "9"), "processing-column=x;rate=6000", "next to no time…try --rate 6"},
		{"energy with a unit of time", amounts("kWh", "3"), "processing-column=kWh;time-unit=h", "holds energy…--rate"},
		{"kilowatt-hours", amounts("Kilowatt-hours", "3"), "processing-column=Kilowatt-hours", "holds energy"},
		{"energy under a rule", "release,Energie\n0,3\n", "processing-column=Energie;deadline=slack=1", "holds energy"},
		{"microseconds", amounts("processing", "3600000000", "7200000000"), "", "as microseconds…--time-unit us"},
		{"days", plainHeader + "2024-03-04,2,2024-03-08\n", "", "as days"},
		{"hours beside times of day", plainHeader + "08:00,2.5,12:00\n", "", "as hours"},
		{"hours, and one wild row", amounts("processing", "3", "2", "4", "1", "3", "2", "3", "1", "2", "3", "900"), "", "as hours"},
		{
			"dates without their times", "Start Date,Start Time,processing\n2024-03-04,08:00,1h\n",
			"release-column=Start Date;deadline=slack=1h", `"Start Date+Start Time"`,
		},
		{"names of days", "Day," + plainHeader + "Mon,08:00,1h,10:00\nTue,08:00,1h,10:00\n", "", `--by "Day"`},
		{
			"a deadline without its date", "d," + plainHeader + "2024-03-04,08:00,1h,10:00\n", "release-column=d+release",
			`--deadline-column "d+deadline"`,
		},
		{"serial dates under a rule", "release,processing\n45355.25,3600\n", "deadline=stretch=2", "--serial-dates…--time-unit d"},
		{"whole serial dates", "release,processing (h),deadline\n45355,8,45356\n", "", "--serial-dates"},
		{"serial dates, and the lengths' unit", plainHeader + "45355.25,3,45355.5\n", "time-unit=h", "--serial-dates"},
	} {
		cases = append(cases, c, faultCase{c.name + ", forced", c.text, c.options + ";skip-invalid=true;trim=true", c.message})
	}
	runFaultCases(t, cases)
}

func TestPlainTimesOfDayAreRefused(t *testing.T) {
	const header = "date," + plainHeader
	runFaultCases(t, []faultCase{
		{"hours", header + "2024-03-04,8,1,10\n2024-03-05,8,1,10\n", "", `dates stand in column "date"…"release (h)"…--by "date"`},
		{"hours that miss each other", header + "2024-03-04,9,1,10\n2024-03-05,7.5,1,10\n", "", `dates stand in column "date"`},
		{
			"seconds", header + strings.Repeat("20240304,30000,5,40000\n", 600) + "20240305,30000,5,40000\n",
			"", `dates stand in column "date"`,
		},
	})
}

func TestTotalsAreNotSkipped(t *testing.T) {
	file := mustRead(t, plainHeader+"0,1,2\nTotal:,1,\n", "")
	if leftOut := fmt.Sprint(file.Account().LeftOut); file.Skipped() != 0 || !strings.Contains(leftOut, "totals") {
		t.Errorf("skipped %d, left out %s", file.Skipped(), leftOut)
	}
}

func TestWhatOnlyLooksLikeAMisreading(t *testing.T) {
	runReadCases(t, []readCase{
		{"the user says seconds", plainHeader + "1970-01-01 00:00,50,1970-01-01 01:00\n", "time-unit=s", "0(0,50,3600)", ""},
		{
			"times of one day", "date," + plainHeader + "2024-03-04,08:00,1h,10:00\n2024-03-04,09:00,1h,10:00\n", "",
			"0(28800,3600,36000) 1(32400,3600,36000)", "",
		},
		{
			"dates of something else", "export date," + plainHeader + "2024-03-04,8,1,10\n2024-03-05,8,1,10\n", "", "0(8,1,10) 1(8,1,10)",
			`column "export date" are not read`,
		},
		{
			"minutes that count on", "date," + plainHeader + "2024-03-04,480,5,600\n2024-03-06,3360,5,3400\n", "time-unit=min",
			"0(480,5,600) 1(3360,5,3400)", "",
		},
		{
			"numbers like timestamps", plainHeader + "202403040800,5,202403040900\n", "time-unit=s",
			"0(202403040800,5,202403040900)", "--date-order ymd",
		},
		{
			"a slack without a unit", "release,processing\n1970-01-01 00:00,1m\n", "deadline=slack=4", "0(0,60,64)",
			"slack=4 names no unit, and counts seconds",
		},
		{
			"one day of several", "date," + plainHeader + "2024-03-04,08:00,1h,10:00\n2024-03-05,09:00,1h,10:00\n",
			"where=date=2024-03-05", "1(32400,3600,36000)", "",
		},
		{"seconds in the range of serial dates", plainHeader + "40000.5,90,40200\n", "", "0(400005,900,402000)", ""},
		{"whole numbers in that range", plainHeader + "40000,2,40005\n", "", "0(40000,2,40005)", ""},
		{"days throughout", plainHeader + "45355.25,0.25,45355.75\n", "time-unit=d", "0(4535525,25,4535575)", ""},
		{
			"the time that energy took", "release,Energy time (min),deadline\n0,3,5\n",
			"processing-column=energy time;time-unit=min", "0(0,3,5)", "",
		},
		{"what Write gives", "id," + plainHeader + "0,1709539200,50,1709542800\n", "", "0(1709539200,50,1709542800)", ""},
		{"a header with a plus", "a,b,a+b,processing,deadline\n1,2,3,1,9\n", "release-column=a+b", "0(3,1,9)", ""},
		{
			"a timestamp and its zone", "at,zone,processing\n1970-01-01 00:00,PST,1h\n",
			"release-column=at+zone;deadline=slack=0;timezone=America/Los_Angeles", "0(28800,3600,32400)", "",
		},
	})
}

// Lengths in seconds that have nothing to do with their windows, and lengths in minutes or hours that lie within them.
func TestTheUnitOfRandomLengths(t *testing.T) {
	for seed := range uint64(60) {
		random := rand.New(rand.NewPCG(seed, 1))
		unit := []time.Duration{time.Second, time.Minute, time.Hour}[seed%3]
		text := plainHeader
		for range 20 + random.IntN(100) {
			release := time.Unix(1_700_000_000+random.Int64N(1e6), 0).UTC()
			window := time.Duration(3600+random.IntN(80_000)) * time.Second
			length := (0.02 + 0.97*random.Float64()) * float64(window/time.Second) / unit.Seconds()
			if unit == time.Second {
				length = min(1+10*random.ExpFloat64()*float64(int(1)<<random.IntN(10)), 3600)
			}
			text += fmt.Sprintf("%s,%.2f,%s\n", release.Format(time.DateTime), length, release.Add(window).Format(time.DateTime))
		}
		if _, flags := follow(t, text); flags != []string{"", "time-unit=min", "time-unit=h"}[seed%3] {
			t.Errorf("seed %d: lengths in %v led to %q", seed, unit, flags)
		}
	}
}

func TestSmallUnits(t *testing.T) {
	runReadCases(t, []readCase{
		{"µs", "release,processing (µs),deadline\n1970-01-01,1500000,1970-01-02\n", "", "0(0,15,864000)", ""},
		{"ns", "release,processing_ns,deadline\n1970-01-01,2000000000,1970-01-02\n", "", "0(0,2,86400)", ""},
		{"ns beside us", "release_us,processing_ns,deadline_us\n5,2000,9\n", "", "0(5,2,9)", ""},
		{"in a cell", plainHeader + "0s,250us,1ms\n", "", "0(0,25,100)", ""},
		{"by the flag", "release,processing\n600000000,5\n", "time-unit=us;deadline=slack=1s", "0(600000000,5,601000005)", ""},
		{
			"Unix microseconds", plainHeader + "1709539200000000,9s,1709539210000000\n", "",
			"0(1709539200000000,9000000,1709539210000000)", "as microseconds",
		},
		{"Unix nanoseconds", plainHeader + "1709539200000000000,9s,1.70953921e18\n", "", "0(1709539200,9,1709539210)", ""},
		{"nanoseconds throughout", plainHeader + "1709539200000000700,9000000600,1709539209000001300\n", "",
			"0(1709539200000001,9000000,1709539209000001)", "as nanoseconds"},
	})
}

func TestRoundedLengthsAreTrimmed(t *testing.T) {
	const hours = "release,processing (h),deadline\n"
	toTheMinute := strings.Repeat("1970-01-01 00:00:00,00:10:00,1970-01-01 00:10:00\n", 10)
	for _, c := range []struct {
		name, text, options string
		last                int64 // the last job's length
		trimmed, skipped    int
	}{
		{"the last digit", hours + "1970-01-01 00:00:00,0.53,1970-01-01 00:31:13\n", "", 1873, 1, 0},
		{
			"a whole step", hours + "1970-01-01 00:00:00,0.01,1970-01-01 00:01:01\n1970-01-01 00:00:00,0.53,1970-01-01 00:31:12\n",
			"", 36, 0, 1,
		},
		{
			"a later row shows more digits",
			hours + "1970-01-01 00:00:00,1,1970-01-01 00:50:01\n1970-01-01 00:00:00,0.25,1970-01-01 00:50:01\n", "", 900, 0, 1,
		},
		{"minutes", plainHeader + "1970-01-01 00:00,00:10:59,1970-01-01 00:10\n", "", 600, 1, 0},
		{"seconds that are all 0", plainHeader + toTheMinute + "1970-01-01 00:00:00,00:09:30,1970-01-01 00:09:00\n", "", 540, 1, 0},
		{"seconds", plainHeader + toTheMinute + "1970-01-01 00:00:01,00:09:30,1970-01-01 00:09:29\n", "", 600, 0, 1},
		{"Unix times", "release,processing (min),deadline\n1709539200,2,1709539301\n", "", 101, 1, 0},
		{"no timestamps", plainHeader + "0,1,2\n0,3,2.5\n", "", 1, 0, 1},
		{"amounts", plainHeader + "1970-01-01 00:00,1,1970-01-01 01:00\n1970-01-01 00:00,6.01,1970-01-01 01:00\n", "rate=6", 600, 0, 1},
		{"amounts, when asked", plainHeader + "1970-01-01 00:00,9,1970-01-01 01:00\n", "rate=6;trim=true", 3600, 1, 0},
		{"no window to trim to", plainHeader + "0,5,2\n3,1,3\n", "trim=true", 2, 1, 1},
	} {
		t.Run(c.name, func(t *testing.T) {
			file := mustRead(t, c.text, c.options+";skip-invalid=true")
			last := file.Jobs[len(file.Jobs)-1].Processing
			if last != c.last || file.Trimmed() != c.trimmed || file.Skipped() != c.skipped {
				t.Errorf("the last length is %d, with %d trimmed and %d skipped", last, file.Trimmed(), file.Skipped())
			}
			if _, err := read(t, c.text, c.options); (err != nil) != (c.skipped > 0) {
				t.Errorf("without --skip-invalid, the error is %v", err)
			}
		})
	}
	file := mustRead(t, "id,count,"+hours+"a,2,1970-01-01,1,1970-01-01 00:50\nb,2,1970-01-01,0.25,1970-01-01 00:50\n", "skip-invalid=true")
	if file.ID(1) != "b#2" || len(file.Jobs) != 2 {
		t.Errorf("after a row was skipped late, the jobs are %s", describe(file))
	}
}

func TestStartsEndsAndWidths(t *testing.T) {
	const ran = "release,a,b,cpus\n0,2,5,2\n"
	runReadCases(t, []readCase{
		{"observed", ran, "start-column=a;end-column=b;deadline=observed;ignore-width=true", "0(0,3,5)", ""},
		{"another rule", ran, "start-column=a;end-column=b;deadline=slack=1", "0(0,3,4)", `--width-column "cpus"`},
		{
			"widths", ran + "0,1,2,0\n", "start-column=a;end-column=b;deadline=observed;width-column=cpus", "0#1(0,3,5) 0#2(0,3,5)",
			"at once{no positive number of processors 1 3}",
		},
		{"a length wins", "release,processing,a,b\n0,1,2,5\n", "start-column=a;end-column=b;deadline=observed", "0(0,1,5)", ""},
		{"no release", "a,b\n2,5\n", "start-column=a;end-column=b;deadline=observed", "0(2,3,5)", ""},
		{"with a deadline", "release,start,end,deadline\n0,2,5,9\n", "", "0(0,3,9)", ""},
		{"an end does not replace a wait", "release,processing,wait,end\n0,1,2,9\n", "deadline=observed", "0(0,1,3)", ""},
		{"GPUs", "NumGPUs," + plainHeader + "4,0,1,2\n", "", "0(0,1,2)", `--width-column "NumGPUs"`},
		{"use is no width", "cpu time,node,gpu_type," + plainHeader + "4,7,1,0,1,2\n", "", "0(0,1,2)", ""},
		{
			"the hour that repeats", plainHeader + "2024-10-27 02:50,10m,2024-10-27 02:10\n", "timezone=Europe/Berlin",
			"0(1729990200,600,1729991400)", "repeats",
		},
	})
	runFaultCases(t, []faultCase{
		{
			"an end before the start", "release,start,end\n0,5,2\n", "deadline=observed",
			"in:2: the time from start 5 to end 2 is not positive",
		},
		{"a start before the release", "release,start,end\n3,2,5\n", "deadline=observed", "start 2 is before release 3"},
		{
			"a stay is no length", "Start Date,End Date,kWh\n1,2,3\n",
			"release-column=Start Date;deadline-column=End Date", `no column "processing"`,
		},
		{"half a processor", "n," + plainHeader + "0.5,0,1,2\n", "width-column=n", "not a whole number"},
		{"a vast product", "n,count," + plainHeader + "4294967296,4294967296,0,1,2\n", "width-column=n", "limit of 20 million"},
	})
}

func TestWhatIsWrittenReadsBack(t *testing.T) {
	for _, first := range []int64{0, 45355, 20240304, 1709539200, 1709539200000, 1709539200000000, 1 << 59} {
		jobs := []sim.Job{{Release: first, Processing: 1, Deadline: first + 2}, {Release: first, Processing: 50, Deadline: first + 3600}}
		for _, jobs := range [][]sim.Job{jobs, jobs[:1], jobs[1:]} {
			var text strings.Builder
			if err := jobfile.Write(&text, jobs); err != nil {
				t.Fatal(err)
			}
			if got := mustRead(t, text.String(), "").Jobs; !slices.Equal(got, jobs) {
				t.Errorf("%v came back as %v", jobs, got)
			}
		}
	}
}

func TestTheEndsSettleAUnitThatTheSecondReleaseMisread(t *testing.T) {
	const log = "release,start,end,processing\n2024-03-04 08:00,2024-03-04 09:00,2024-03-04 09:30,"
	for length, wasRight := range map[string]bool{"30": false, "1800": true} {
		file := mustRead(t, log+length+"\n", "deadline=slack=0s")
		if file.Jobs[0].Processing != 1800 || file.ReadsAsInSecondRelease(0) != wasRight {
			t.Errorf("a length of %s gives %s", length, describe(file))
		}
	}
}

func TestAsGivenTurnsARefusalIntoADoubt(t *testing.T) {
	const hours = plainHeader + "2024-03-04 08:00,3,2024-03-04 12:00\n"
	_, err := read(t, hours, "")
	wantError(t, err, "as hours…--as-given")
	if file := mustRead(t, hours, "as-given=true"); file.Jobs[0].Processing != 3 || len(file.Account().Doubts) != 1 {
		t.Errorf("got %s, with the doubts %q", describe(file), file.Account().Doubts)
	}
}
