package jobfile_test

import (
	"testing"
	"time"
)

func TestSpellingsOfOneInstant(t *testing.T) {
	want := time.Date(2024, time.March, 25, 14, 5, 0, 0, time.UTC).Unix()
	for _, text := range []string{
		"2024-03-25T14:05:00", "2024-03-25 14:05", "2024-03-25T14:05:00.000Z", "2024-03-25 07:05:00-07:00", "2024-03-25 19:35 +0530",
		"2024-03-25 15:05:00+01", "2024-03-25 14:05:00 UTC", "20240325T140500Z", "2024/3/25 14:05", "2024.03.25 14:05",
		"25/03/2024 14:05", "3/25/2024 2:05 PM", "3/25/24, 2:05:00\u202fpm", "25.03.2024 14:05:00", "25.3.2024 14.05", "25-03-2024 14:05",
		"25-Mar-2024 14:05", "25 March 2024 at 14:05", "Mar 25, 2024 2:05 p.m.", "Monday, March 25th, 2024 14:05",
		"Mon, 25 Mar 2024 14:05:00 GMT", "Mon Mar 25 14:05:00 2024", "Mon Mar 25 14:05:00 UTC 2024",
		"2024-03-25 15:05:00 +0100 CET",
	} {
		file, err := read(t, "release\tprocessing\n"+text+"\t1s\n", "deadline=slack=0")
		if err != nil {
			t.Error(err)
		} else if got := file.Jobs[0].Release; got != want {
			t.Errorf("%s is %d seconds off", text, got-want)
		}
	}
}

func TestTimestamps(t *testing.T) {
	const doubtful = plainHeader + "01/02/1970,1h,01/03/1970\n"
	runReadCases(t, []readCase{
		{
			"a later row puts the day first", doubtful + "13/01/1970,1h,14/01/1970\n", "",
			"0(2678400,3600,5097600) 1(1036800,3600,1123200)", "day and month exchanged",
		},
		{
			"a later row puts the month first", doubtful + "01/13/1970,1h,01/14/1970\n", "",
			"0(86400,3600,172800) 1(1036800,3600,1123200)", "",
		},
		{"the user says which", doubtful, "date-order=mdy", "0(86400,3600,172800)", ""},
		{"dots put the day first", plainHeader + "02.01.1970,1h,03.01.1970\n", "", "0(86400,3600,172800)", ""},
		{"short years", plainHeader + "70/01/02,1h,70/01/03\n", "date-order=ymd", "0(86400,3600,172800)", ""},
		{"midnight and noon", plainHeader + "1970-01-01 12:00 AM,1h,1970-01-01 12:00 PM\n", "", "0(0,3600,43200)", ""},
		{"plain seconds", plainHeader + "1970-01-01,90,1970-01-01 24:00\n", "", "0(0,90,86400)", "read as seconds"},
		{"hours by the header", "release,processing_hours,deadline\n1970-01-01,1.5,1970-01-02\n", "", "0(0,5400,86400)", ""},
		{"minutes and seconds", plainHeader + "1970-01-01,1:30,1970-01-02\n", "time-unit=min", "0(0,90,86400)", ""},
		{"parts of a second", plainHeader + "1970-01-01 00:00:00.5,1s,1970-01-01 00:01\n", "", "0(5,10,600)", ""},
		{
			"the night that clocks go forward", plainHeader + "2024-03-31 01:00,1h,2024-03-31 03:00\n", "timezone=Europe/Berlin",
			"0(1711843200,3600,1711846800)", "",
		},
	})
	runFaultCases(t, []faultCase{
		{"doubt", doubtful, "skip-invalid=true", `in:2: column "release": "01/02/1970"…--date-order dmy`},
		{"both orders", plainHeader + "13/01/1970,1h,01/14/1970\n", "skip-invalid=true", "date order dmy"},
		{"no such day", plainHeader + "2023-02-29,1h,2023-03-02\n", "", "not a date of the calendar"},
		{"no such hour", plainHeader + "2023-02-01 25:00,1h,2023-03-02\n", "", `"2023-02-01 25:00" is not`},
		{"a zone's name", plainHeader + "2023-02-01 10:00 CST,1h,2023-03-02\n", "", `"CST"`},
		{"some with an offset", plainHeader + "2023-02-01 10:00Z,1h,2023-03-02 10:00\n", "", "--timezone"},
		{"a relative deadline", plainHeader + "2023-02-01 10:00,1h,2h\n", "", "deadlines are absolute"},
		{"a date for a length", plainHeader + "2023-02-01,2023-02-01,2023-03-02\n", "", "length of time"},
		{"a spreadsheet's empty date", plainHeader + "1899-12-30,1h,2023-03-02\n", "", "before 1970"},
	})
}

func TestTimesComeBackInTheFilesOwnTerms(t *testing.T) {
	for _, c := range []struct{ rows, release, json, length string }{
		{"7,90,100", "7", "7", "90"},
		{"0.25,1.5,2", "0.25", "0.25", "1.5"},
		{"8:30,1h,12:00", "08:30:00", `"08:30:00"`, "1h"},
		{"25.03.2024 14:05,5405,26.03.2024", "2024-03-25T14:05:00", `"2024-03-25T14:05:00"`, "1h30m5s"},
		{
			"2019-11-04 08:00-08:00,1m,2019-11-04 09:00-08:00\n2019-11-01 08:00-07:00,1m,2019-11-01 09:00-07:00",
			"2019-11-04T08:00:00-08:00", `"2019-11-04T08:00:00-08:00"`, "1m",
		},
	} {
		file := mustRead(t, plainHeader+c.rows, "")
		job := file.Jobs[0]
		got := [3]string{file.FormatTime(job.Release), string(file.JSONTime(job.Release)), file.FormatDuration(job.Processing)}
		if want := [3]string{c.release, c.json, c.length}; got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestAZoneNameNeedsItsZone(t *testing.T) {
	const text = plainHeader + "2024-11-03 01:30 PDT,1h,2024-11-03 1:30:00 AM PST\n"
	runReadCases(t, []readCase{{"its zone", text, "timezone=America/Los_Angeles", "0(1730622600,3600,1730626200)", ""}})
	runFaultCases(t, []faultCase{
		{"no zone", text, "", `ends in "PDT"…--timezone`},
		{"another zone", text, "timezone=Europe/Berlin", `ends in "PDT"`},
	})
}
