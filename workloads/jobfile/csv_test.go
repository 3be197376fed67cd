package jobfile_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/workloads/jobfile"
)

func TestFilesAsPeopleSaveThem(t *testing.T) {
	const clean = "id,release,processing,deadline\né,0,1.5,4\nb,1,2,3.5\n"
	var cases []readCase
	for name, text := range map[string]string{
		"clean":                clean,
		"gzip":                 gzipped(t, clean),
		"marked":               "\ufeff" + clean,
		"Windows-1252":         strings.ReplaceAll(clean, "é", "\xe9"),
		"CR":                   strings.ReplaceAll(clean, "\n", "\r"),
		"CR CR LF":             strings.ReplaceAll(clean, "\n", "\r\r\n"),
		"DOS end":              clean + "\x1a",
		"no last line end":     strings.TrimSpace(clean),
		"tabs":                 strings.ReplaceAll(clean, ",", "\t"),
		"aligned with spaces":  strings.ReplaceAll(clean, ",", "   "),
		"padded":               strings.ReplaceAll(clean, ",", " ,\u00a0"),
		"trailing delimiters":  strings.ReplaceAll(clean, "\n", ",,\n"),
		"semicolons":           "sep=;\nid;release;processing;deadline\né;0;1,5;4\nb;1;2;3,5\n",
		"quoted":               `"id", "release","processing","deadline"` + "\n" + `"é","0","1,5","4"` + "\nb,1,2,\"3,5\" \n",
		"headers":              "Deadline (s), ID ,Release Time [s],processingTime_s\n4,é,0,1.5\n3.5,b,1,2\n",
		"wrapped header":       "id,\"Release\ntime\",processing,deadline\né,0,1.5,4\nb,1,2,3.5\n",
		"title":                "\"Jobs, May\n\n,,,\nrelease processing deadline by day\n" + clean,
		"comment on columns":   "# id,release,processing,deadline\n" + clean,
		"comments":             "# id,release,processing,deadline\né,0,1.5,4\n# late, slow, old, odd, rare\n# one\nb,1,2,3.5\n",
		"empty rows":           "id,release,processing,deadline\n\n,,-,\né,0,1.5,4\n  \nb,1,2,3.5\n,,,\n",
		"joined":               "id,release,processing,deadline\né,0,1.5,4\n\ufeffid,release,processing,deadline\nb,1,2,3.5\n",
		"markdown":             "| id | release | processing | deadline |\n|---|---|---|---|\n| é | 0 | 1.5 | 4 |\n| b | 1 | 2 | 3.5 |\n",
		"other columns":        ",id,release,processing,deadline,note\n0,é,0,1.5,4,\"a, \"\"b\"\"\nc\"\n1,b,1,2,3.5,5\" disk\n",
		"spellings of numbers": "id,release,processing,deadline\né,-0.0,15e-1,+4.\nb,001,2.000000000,3.4999999999999996\n",
	} {
		cases = append(cases, readCase{name, text, "", "é(0,15,40) b(10,20,35)", ""})
	}
	runReadCases(t, cases)
}

func TestCSV(t *testing.T) {
	const loose = "release;processing;deadline\n"
	runReadCases(t, []readCase{
		{"no rows", plainHeader, "", "", ""},
		{"minutes beside hours", "release (h),processing (min),deadline\n0,20,1\n0,40m,1\n0,30,1\n", "",
			"0(0,333333,1000000) 1(0,666666,1000000) 2(0,500000,1000000)", "2 times with more than six decimals"},
		{"Unix milliseconds beside a duration", plainHeader + "1709280000000,1h,1709283600000\n", "",
			"0(1709280000000,3600000,1709283600000)", "read as milliseconds"},
		{"Unix milliseconds beside a rate", plainHeader + "1709280000000,5.5,1709283600000\n", "rate=11",
			"0(1709280000000,1800000,1709283600000)", "read as milliseconds"},
		{"dates without marks", plainHeader + "20240228,1,20240301\n", "", "0(20240228,1,20240301)", "if they are dates"},
		{
			"numbers, one like a date", plainHeader + "20240228,1,20240301\n20240231,1,20240301\n", "",
			"0(20240228,1,20240301) 1(20240231,1,20240301)", "",
		},
		{"the time of day apart", "release,at,processing,deadline\n1970-01-02,08:00,1:00:00,1970-01-03\n", "",
			"0(86400,3600,172800)", `column "at" may have their times of day`},
		{"a duration beside a date", plainHeader + "1970-01-02,1:00:00,1970-01-03\n", "", "0(86400,3600,172800)", ""},
		{"hours and minutes by the header", "release,processing (h:min),deadline\n1970-01-01,1:30,1970-01-02\n", "", "0(0,5400,86400)", ""},
		{
			"minutes and seconds by the header", "release [mm:ss],processing [mm:ss],deadline [mm:ss]\n0:30,1:30,75:00\n", "",
			"0(30,90,4500)", "",
		},
		{"a layout of three parts", "release,processing (hh:mm:ss),deadline\n1970-01-01,0:01:30,1970-01-02\n", "", "0(0,90,86400)", ""},
		{"a layout below the header", plainHeader + "date,hh:mm,date\n1970-01-01,1:30,1970-01-02\n", "", "0(0,5400,86400)", ""},
		{
			"a unit in front", "release,Minutes charged,deadline\n1970-01-01,90,1970-01-02\n",
			"processing-column=minutes charged", "0(0,5400,86400)", "",
		},
		{"the hour that repeats", plainHeader + "2024-10-27 02:30,1h,2024-10-27 04:00\n", "timezone=Europe/Berlin",
			"0(1729992600,3600,1729998000)", "may be an hour off; the first is read as 2024-10-27T02:30:00+01:00"},
		{"no bytes", "", "", "", "empty"},
		{"copies", "id,count," + plainHeader + "a,2,0,1,2\nb,,0,2,2\n", "", "a#1(0,1,2) a#2(0,1,2) b(0,2,2)", ""},
		{
			"copies beside ids like theirs", "id,count," + plainHeader + "a,2,0,1,2\na#1,1,0,2,2\n", "",
			"a##1(0,1,2) a##2(0,1,2) a#1(0,2,2)", "",
		},
		{"an id is no comment", "id," + plainHeader + "#7,0,1,2\n", "", "#7(0,1,2)", ""},
		{"a row made a comment", "id," + plainHeader + "#7,0,1,2\n8,0,1,2\n", "", "#7(0,1,2) 8(0,1,2)", "not as a comment"},
		{"ids ignored", "id," + plainHeader + "a,0,1,2\na,0,1,2\n", "ignore-ids=true", "0(0,1,2) 1(0,1,2)", ""},
		{"rows keep their numbers", plainHeader + "0,1,2\n0,3,2\n0,2,2\n", "skip-invalid=true", "0(0,1,2) 2(0,2,2)", "more work than fits"},
		{
			"a skipped row sets no tick", plainHeader + "0,1,2\n0,2.5,2\n0,NA,2\n", "skip-invalid=true", "0(0,1,2)",
			`{no value in column "processing" 1 4}`,
		},
		{
			"named columns", "Job,In,Work,Out\nx,0,1,2\n", "id-column=job;release-column=in;processing-column=work;deadline-column=out",
			"x(0,1,2)", "",
		},
		{"the limit", plainHeader + "0,1152921504606846976,1152921504606846976\n", "", "0(0,1152921504606846976,1152921504606846976)", ""},
		{"six places", plainHeader + "1,1,2\n0,0.000001,1\n", "", "0(1000000,1000000,2000000) 1(0,1,1000000)", ""},
		{
			"thirds", plainHeader + "0.66666667,0.66666667,1.33333334\n", "", "0(666667,666667,1333334)",
			"3 times with more than six decimals",
		},
		{"a tiny time", plainHeader + "0,0.0000001,1\n", "", "0(0,1,1000000)", "rounded"},
		{"thousands", plainHeader + "\"1,000\",1 000,\"2,000.5\"\n", "", "0(10000,10000,20005)", ""},
		{"thousands alone", plainHeader + "\"1,000\",5,\"2,000\"\n", "", "0(1000,5,2000)", `"1,000" is read as 1000`},
		{"a later row shows thousands", loose + "1.000;1;2.000\n0;0,5;1\n", "", "0(10000,10,20000) 1(0,5,10)", ""},
		{"a later row shows decimals", loose + "1.000;1;2.000\n0;0.5;1\n", "", "0(10,10,20) 1(0,5,10)", ""},
		{"commas go with semicolons", loose + "0;1,234;2\n", "", "0(0,1234,2000)", `"1,234" is read as 1.234`},
		{"the user says which mark", loose + "0;1.234;2000\n", "decimal=comma", "0(0,1234,2000)", ""},
		{"stretch rounds to the last tick", "release,processing\n0,1\n0,0.1\n", "deadline=stretch=1.25", "0(0,10,13) 1(0,1,2)", ""},
		{"slack", "release,processing\n5,1\n", "deadline=slack=2.5", "0(50,10,85)", ""},
		{"slack in hours", "release,processing\n5,1\n", "deadline=slack=1h;time-unit=min", "0(5,1,66)", ""},
		{"observed", "release,wait,processing\n5,2,1\n", "deadline=observed", "0(5,1,8)", ""},
		{"observed from the start", "release,start,processing\n5,7,1\n", "deadline=observed", "0(5,1,8)", ""},
		{"requested", "release,processing,requested\n5,2,1\n5,2,3\n", "deadline=requested", "0(5,2,7) 1(5,2,8)", ""},
		{"a rule over deadlines", plainHeader + "0,2,1\n", "deadline=stretch=2", "0(0,2,4)", "takes the place"},
		{
			"rate", plainHeader + "0,6.656,3600\n0,0.001,9\n0,1.00000001,600\n", "rate=6.656;time-unit=s",
			"0(0,3600,3600) 1(0,1,9) 2(0,541,600)", "",
		},
		{"rate keeps all decimals", plainHeader + "0,1.0000001,9000\n", "rate=1;time-unit=s", "0(0,3601,9000)", ""},
		{"rate then stretch", "release,processing\n0,1\n", "rate=7;deadline=stretch=2;time-unit=min", "0(0,9,18)", ""},
		{"units of headers", "release (h),processing (min),deadline (h)\n1,90,3\n", "", "0(10,15,30)", ""},
		{"one unit for all", "release,processing (min),deadline\n1,90,300\n", "", "0(1,90,300)", "as minutes"},
		{"Unix times", "release,processing (min),deadline\n1700000000,1,1700000060\n", "", "0(1700000000,60,1700000060)", "as seconds"},
		{"a line of units", plainHeader + "[h],min,[h]\n1,90,3\n", "", "0(10,15,30)", ""},
		{"totals", "id," + plainHeader + "a,0,1,2\nb,1,2,4\nTotal,1,3,6\n", "", "a(0,1,2) b(1,2,4)", ""},
		{"a total of one column", plainHeader + "0,1,2\nTotal:,1,\n", "", "0(0,1,2)", ""},
		{"a job called sum", "id," + plainHeader + "a,0,1,2\nb,0,1,2\nsum,1,3,6\n", "", "a(0,1,2) b(0,1,2) sum(1,3,6)", "read as a job"},
		{
			"Unix times beside milliseconds", "release,processing_ms,deadline\n1700000000,500,1700000060\n", "",
			"0(17000000000,5,17000000600)", "as seconds",
		},
		{"lost digits", plainHeader + "1.7E+12,1,1.8E+12\n", "", "0(1700000000000,1,1800000000000)", "lost digits"},
		{
			"bzip2",
			"\x42\x5a\x68\x39\x31\x41\x59\x26\x53\x59\xf8\x32\xdc\x99\x00\x00\x0e\xd9\x80\x00\x10\x00\x04\x70\x00\x2e" +
				"\xa5\xd8\x00\x20\x00\x31\x43\x4d\x30\x00\x44\x69\xb4\x99\x34\xc9\xa3\x04\x0e\x81\x48\xca\x4d\xa6\xfb\x57" +
				"\x43\x41\xd7\xc5\xb7\x8b\x86\x6f\x8b\xb9\x22\x9c\x28\x48\x7c\x19\x6e\x4c\x80",
			"", "0(0,1,2)", "",
		},
		{"times of day", plainHeader + "08:00,1:30,5:15 PM\n", "", "0(28800,5400,62100)", ""},
	})
}

func TestCSVFaults(t *testing.T) {
	const ids = "id," + plainHeader
	many := plainHeader + strings.Repeat("0,0,1\n", 8)
	packed := gzipped(t, plainHeader+strings.Repeat("0,1,2\n", 50))
	runFaultCases(t, []faultCase{
		{"several", plainHeader + "0,x,2\n\n5,1,3\n0,3,2\n-1,1,2\n", "",
			`in:2: column "processing": "x" is not…in:4: deadline 3 is before release 5` +
				"…in:5: processing 3 does not fit…in:6: release -1 is negative…--skip-invalid"},
		{"more than are shown", many, "", "in:6: processing 0 is not positive\nand 3 more"},
		{
			"missing columns", "A title\narrival,kWh,dedline\n1,2,3\n", "",
			`in:2: no column "release"…"arrival", "kWh", "dedline"…--release-column…--processing-column…--deadline-column`,
		},
		{"no header", "0,1,2\n", "", "must name the columns"},
		{"a column twice", "Release,release ,RELEASE,processing,deadline\n", "release-column=RElease", "columns 1 and 2"},
		{"unquoted decimal commas", plainHeader + "0,1,5,4\n", "", "in:2: 4 fields, but the header has 3"},
		{"a shift into an empty column", "release,processing,deadline,note\n0,1,4,\n0,1,5,4,\n", "", "in:3: 5 fields"},
		{"a header of two words between spaces", "job id release processing deadline rank\na 0 1 5 7\n", "", "in:2: 5 fields"},
		{"a short row", plainHeader + "0,1\n", "", `in:2: column "deadline": "" has no value`},
		{"an open quote", ids + "\"a,0,1,2\nb,0,1,2\n", "", "in:2: a quote opens"},
		{"a quote that swallows rows", ids + "\"a,0,1,2\n\"b,0,1,2\n", "", "in:2: a quote opens"},
		{"repeated ids", ids + "1,0,1,2\n2,0,1,2\n1,0,1,2\n", "skip-invalid=true", `in:4: id "1" is repeated from line 2`},
		{"an id twice in a row", ids + "a,0,1,2\na,0,1,2\n", "", `in:3: id "a" is repeated from line 2`},
		{"no id", ids + ",0,1,2\n", "", `in:2: column "id" is empty`},
		{"a fraction of a copy", "count," + plainHeader + "1.5,0,1,2\n", "", "is not a whole number"},
		{"too many copies", "count," + plainHeader + "15000000,0,1,2\n15000000,0,1,2\n", "skip-invalid=true", "in:3: …limit of 20 million"},
		{"a vast count", "count," + plainHeader + "1e30,0,1,2\n", "skip-invalid=true", "limit of 20 million"},
		{"a vast time", plainHeader + "0,1,1152921504606846977\n", "skip-invalid=true", "in:2: …limit of 2^60"},
		{"a vast exponent", plainHeader + "0,1,1e9999\n", "skip-invalid=true", "limit of 2^60"},
		{"parts that add up past the limit", plainHeader + "0,1e18,1900000000000w13000000000000d\n", "", "limit of 2^60"},
		{"decimals that overflow", plainHeader + "0,1,200000000000000000\n0,0.5,1\n", "", "in:2: …a tick 0.1"},
		{"a stretch that overflows", "release,processing\n0,1000000000000000000\n", "deadline=stretch=1000", "limit of 2^60"},
		{"a long line", plainHeader + "0,1,2\n" + strings.Repeat("1", 1<<20+1), "", "in:3: …limit of 1 MB"},
		{
			"a doubtful mark", "release;processing;deadline\n0;1.234;5\n", "skip-invalid=true",
			`in:2: column "processing": "1.234"…--decimal`,
		},
		{"two marks", "release;processing;deadline\n0;1,5;5\n0;1.5;5\n", "skip-invalid=true", "in:3: …decimal mark ','"},
		{"a doubtful clock", plainHeader + "0,1:30,9000\n", "", "minutes and seconds…--time-unit"},
		{"serial dates", plainHeader + "45352.25,3600,45352.75\n", "", "serial dates"},
		{"nothing readable", plainHeader + "a,b,c\n", "skip-invalid=true", "no job is left"},
		{"a cut-off gzip", packed[:len(packed)-6], "skip-invalid=true", "cut off"},
		{"a damaged gzip", packed[:len(packed)-6] + "\x00\x00\x00\x00\x00\x00", "", "damaged"},
		{"a cut-off workbook", "PK\x03\x04rest", "", "damaged or cut off"},
		{"two sources of deadlines", plainHeader, "deadline=observed;deadline-column=due", "give one"},
	})
}

func TestDurations(t *testing.T) {
	for text, seconds := range map[string]int{
		"1h30m": 5400, "1.5h": 5400, "1,5 h": 5400, "90 min": 5400, "1 hour, 30 minutes": 5400, "01:30:00": 5400, "PT1H30M": 5400,
		"1-02:03:04": 93784, "1 day, 2:03:04": 93784, "1 days 02:03:04": 93784, "P1DT2H3M4S": 93784, "26:03:04": 93784,
		"1-02:03": 93780, "2000ms": 2, "1w": 604800,
	} {
		file := mustRead(t, fmt.Sprintf("release,processing\n0,%q\n", text), "deadline=slack=0")
		if got := file.Jobs[0].Processing; got != int64(seconds) {
			t.Errorf("%s is %d seconds, want %d", text, got, seconds)
		}
	}
	for _, text := range []string{"1h30", "30m1h", "1:75:00", "P1M", "h", "1,000 s", "1y", "1:2:3:4", "0x10", "Inf"} {
		if file, err := read(t, fmt.Sprintf("release,processing\n0,%q\n", text), "deadline=slack=0"); err == nil {
			t.Errorf("%s is read as %s", text, describe(file))
		}
	}
}

func TestOptionsAreCheckedWhenSet(t *testing.T) {
	for _, c := range [][3]string{
		{"dedline", "observed", `did you mean "deadline"`},
		{"deadline", "obsreved", `did you mean "observed"`},
		{"deadline", "stretch=0.5", "at least 1"},
		{"deadline", "slack=-1h", "not negative"},
		{"deadline", "slack", "needs a duration"},
		{"format", "xlsx", "csv, tasks, swf, sacct, batsim"},
		{"rate", "0", "positive"},
		{"time-unit", "years", "ms, s, min"},
		{"timezone", "Local", "Europe/Berlin"},
		{"skip-invalid", "maybe", "true or false"},
	} {
		var opts jobfile.Options
		wantError(t, opts.Set(c[0], c[1]), c[2])
		if opts != (jobfile.Options{}) {
			t.Errorf("a refused %s left %+v", c[0], opts)
		}
	}
}

func TestJoinedFilesWithOtherColumnsAreRefused(t *testing.T) {
	const message = "in:3: this header has its columns in other places than the one on line 1"
	runFaultCases(t, []faultCase{
		{"reordered", plainHeader + "0,2,3\nProcessing,Release,Deadline\n1,2,5\n", "skip-invalid=true", message},
		{"one more in front", plainHeader + "0,2,3\nid," + plainHeader + "1,2,5,9\n", "skip-invalid=true", message},
		{"sacct", "JobID|Submit|Elapsed|Timelimit|NCPUS\n1|2024-03-01T08:00:00|00:10:00|01:00:00|1\n" +
			"JobID|Submit|Timelimit|Elapsed|NCPUS\n2|2024-03-01T08:00:00|01:00:00|00:10:00|1\n", "deadline=requested", message},
	})
}

// Past the first block, plain rows take the short way.
func TestLongPlainFile(t *testing.T) {
	const rows = 9000
	text := []byte("id," + plainHeader)
	id := func(row int) string {
		if row%1000 == 999 && row > 6000 {
			return fmt.Sprint("x", row)
		}
		return fmt.Sprint(row + row/5000)
	}
	for row := range rows {
		text = fmt.Appendf(text, "%s,%d,%d,%d\n", id(row), row*row*row, row+1, 2*row*row*row+1)
	}
	file := mustRead(t, string(text), "")
	for row := range int64(rows) {
		want := sim.Job{Release: row * row * row, Processing: row + 1, Deadline: 2*row*row*row + 1}
		if got := file.ID(sim.JobID(row)); file.Jobs[row] != want || got != id(int(row)) {
			t.Fatalf("row %d is %s%v", row, got, file.Jobs[row])
		}
	}
	if got := mustRead(t, string(text), "ignore-ids=true").ID(rows - 1); got != "8999" {
		t.Errorf("without ids, the last row is %s", got)
	}
	_, err := read(t, string(text)+"x8999,0,1,2\n", "")
	wantError(t, err, "in:9002: …repeated from line 9001")
}
