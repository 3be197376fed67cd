package jobfile_test

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/workloads/jobfile"
)

const sites = "site,kind," + plainHeader +
	"North,AC,1970-01-01 00:00,1m,1970-01-01 01:00\n" +
	"South,DC,1970-01-02 00:00,1m,1970-01-02 01:00\n" +
	"site,kind," + plainHeader +
	"North,DC,1970-01-03 00:00,1m,1970-01-03 01:00\n" +
	"West,AC,1970-01-04 00:00,soon,1970-01-04 01:00\n"

func TestFilters(t *testing.T) {
	const first, second, third = "0(0,60,3600)", "1(86400,60,90000)", "2(172800,60,176400)"
	const offsets = plainHeader + "2024-03-04 23:00-08:00,1m,2024-03-06 00:00-08:00\n2024-03-05 01:00-08:00,1m,2024-03-06 00:00-08:00\n"
	log := "; UnixStartTime: 843480031\n; TimeZoneString: Europe/Stockholm\n" + swfRow("1 28 0 1 1 1 1 1") + swfRow("2 29 0 1 1 1 1 0")
	runReadCases(t, []readCase{
		{"one value", sites, "where=site=North", first + " " + third, ""},
		{"two columns", sites, "where=Site = North;where=kind=DC", third, ""},
		{"two values", sites, "where=site=North;where=site=South", first + " " + second + " " + third, ""},
		{"another case", "s," + plainHeader + "a,0,1,2\nA,0,1,2\n", "where=s=a", "0(0,1,2)", `rows with "A" in column "s" are left out`},
		{"half open", sites, "from=1970-01-02;until=1970-01-03", second, ""},
		{"a month", sites, "from=1970-01;until=1970-01-01T00:01", first, ""},
		{"the rows' own clocks", offsets, "from=2024-03-05", "1(1709629200,60,1709712000)", ""},
		{"an offset", offsets, "until=2024-03-05T08:00Z", "0(1709622000,60,1709712000)", ""},
		{"numbers", plainHeader + "1,1,9\n2,1,9\n", "from=1.5", "1(2,1,9)", ""},
		{
			"Unix times", plainHeader + "1709510399000,1,1709510399001\n1709510400000,1,1709510400001\n", "from=2024-03-04",
			"1(1709510400000,1,1709510400001)", "",
		},
		{"a log's dates", log, "deadline=observed;from=1996-09-23 14:01", "2(29,1,30)", ""},
		{"a log's durations", log, "deadline=observed;until=29s", "1(28,1,29)", ""},
		{"a log's fields", log, "deadline=observed;where=status=0", "2(29,1,30)", ""},
		{"Batsim", batsimWorkload, "deadline=slack=0;where=profile=twice", "w!2(1,8,9)", ""},
	})
	runFaultCases(t, []faultCase{
		{"no such value", sites, "where=site=North;where=site=Suoth", `no row has "Suoth"…"South", "West"…the nearest is "South"`},
		{"no such column", sites, "where=place=North", `no column "place"…--where`},
		{"never together", sites, "where=site=South;where=kind=AC", "no job is left: left out 4 rows"},
		{"an empty period", sites, "from=2000-01-01", "no job is left…from 1970-01-01T00:00:00 to 1970-01-04T00:00:00"},
		{"a number for a date", sites, "from=1970", "is no date"},
		{"a date for a number", plainHeader + "1,1,9\n", "from=2024-03-04", "the releases have none"},
		{"a doubtful date", sites, "from=01/02/1970", "write it as 2024-02-01"},
	})
}

func TestGroups(t *testing.T) {
	groups, err := jobfile.ReadGroups(strings.NewReader(sites), "in", jobfile.Options{SkipInvalid: true}, "site")
	if err != nil || len(groups) != 2 || groups[0].Name != "North" || groups[1].Name != "South" {
		t.Fatalf("got %v, %v", groups, err)
	}
	for _, group := range groups {
		if got, want := describe(group.File), describe(mustRead(t, sites, "where=site="+group.Name)); got != want {
			t.Errorf("%s has %s, but alone %s", group.Name, got, want)
		}
		if notes := fmt.Sprint(group.File.Notes()); !strings.Contains(notes, `no answer for "West"`) {
			t.Errorf("the notes are %s", notes)
		}
	}
	days := "day," + plainHeader + "Mon,08:00,1h,10:00\nTue,08:00,1h,10:00\n"
	if groups, err = jobfile.ReadGroups(strings.NewReader(days), "in", jobfile.Options{}, "day"); len(groups) != 2 {
		t.Errorf("times of day, by day: %v", err)
	}
}

func TestAccount(t *testing.T) {
	got := mustRead(t,
		"site,Release,work (min),deadline\nA,1970-01-01 01:00,90,1970-01-01 02:00\nB,,,\nA,,,\nA,1970-01-01 00:30,5,1970-01-01 01:00\n",
		"processing-column=work;where=site=A;trim=true;skip-invalid=true").Account()
	want := jobfile.Account{
		Format: "csv", Rows: 3, Span: sim.Interval{Start: 1800, End: 7200},
		Columns: []jobfile.ColumnUse{
			{"release", "Release", "timestamps"}, {"processing", "work (min)", "minutes"}, {"deadline", "deadline", "timestamps"},
		},
		Doubts:  []string{"2 of 3 rows are skipped or trimmed, so the answer may be far too low"},
		Skipped: []jobfile.SkipReason{{`no value in column "Release"`, 1, 4}},
		Trimmed: []jobfile.SkipReason{{"more work than fits between release and deadline", 1, 2}},
		LeftOut: []jobfile.SkipReason{{"not chosen by --where", 1, 3}},
	}
	if !reflect.DeepEqual(got, want) || got.Share(1) != 1.0/3 {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
}
