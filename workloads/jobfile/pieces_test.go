package jobfile_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/machmin/machmin/workloads/jobfile"
)

func TestJobsInPieces(t *testing.T) {
	first, other := swfRow("7 10 5 1 1 1 20 2"), swfRow("8 11 0 1 1 1 20 1")
	const observed, sacct = "deadline=observed", "JobID|Submit|Start|End|Suspended|AllocTRES\n"
	runReadCases(t, []readCase{
		{"SWF", first + other + swfRow("7 -1 4 2 -1 -1 20 2") + swfRow("7 -1 3 9 1 1 20 4"), observed, "7(10,12,34) 8(11,1,12)", ""},
		{"the submit time again", first + swfRow("7 10 8 2 1 1 20 3"), observed, "7(10,3,20)", ""},
		{"another width", first + swfRow("7 -1 4 2 2 2 20 3"), observed, "7(10,1,16) 7~2#1(16,2,22) 7~2#2(16,2,22)", "repeated"},
		{"no first piece", other + swfRow("7 -1 4 2 1 1 20 3"), observed, "8(11,1,12)", "unknown submit time"},
		{"suspended", sacct + "5|10|20|100|00:00:30|cpu=1\n", observed, "5(10,50,100)", ""},
		{
			"shares of a GPU", sacct + "5|10|20|30|0|gres/gpu=1,gres/shard=0\n6|10|20|30|0|gres/shard:a100=2\n7|10|20|30|0|gres/mps=0\n",
			observed + ";resource=gpu", "5(10,10,30)", "gres/mps) 1 3}",
		},
	})
	runFaultCases(t, []faultCase{{"a rounded count", sacct + "5|10|20|30|0|cpu=1.27K\n", observed, "--noconvert"}})
}

func TestWholeJobsOfLogs(t *testing.T) {
	const sacct = "JobID|Submit|Start|End|ElapsedRaw|NCPUS\n"
	night := func(day string) string {
		return fmt.Sprintf("1|%[1]sT00:00:00|%[1]sT00:00:00|%[1]sT05:00:00|14400|2\n"+
			"2|%[1]sT00:00:00|%[1]sT00:00:00|%[1]sT01:00:00|3600|1\n", day)
	}
	for _, c := range []struct{ text, want string }{
		{sacct + "7+0|10|20|30|10|8\n9|10|40|45|5|1\n7+1|10|20|32|12|4\n", "[12 1] 12 7+0(10,12,32) 9(10,5,45)"},
		{sacct + "7+0|10|10|20|10|1\n7+0|30|30|40|10|1\n7+1|10|10|20|10|2\n7+1|30|30|40|10|2\n", "[3 3] 3 7+0(10,10,20) 7+0~2(30,10,40)"},
		{sacct + "1|10|10|50|20|9\n2|20|20|40|20|8\n", "[9 8] 9 1(10,20,50) 2(20,20,40)"},
		{swfRow("1 0 0 5 4 4 9 2") + swfRow("1 -1 5 5 4 4 9 3") + swfRow("2 5 0 5 4 4 9 1"), "[4 4] 4 1(0,10,15) 2(5,5,10)"},
		{sacct + night("2024-03-30"), "[2 1] 2 "},
		{sacct + night("2024-03-31"), "[2 1] 3 "}, // the clocks went forward, and nothing was suspended
	} {
		whole, err := readUnsplit(t, c.text, jobfile.Options{Deadline: "observed"}).Whole()
		if err != nil {
			t.Fatal(err)
		}
		if got := fmt.Sprint(whole.Widths, whole.ObservedPeak, " ", describe(whole.File)); !strings.HasPrefix(got, c.want) {
			t.Errorf("%s\ngives %s\n want %s", c.text, got, c.want)
		}
	}
}

func TestStrayQuotesAndErrorValues(t *testing.T) {
	const header = "note,release,processing,deadline\n"
	runReadCases(t, []readCase{{"an address", header + "\"Depot\n1 Main St, 2, 3\",0,1,2\n", "", "0(0,1,2)", ""}})
	runFaultCases(t, []faultCase{
		{"two quotes", header + "\"5 inch,0,1,2\n7 inch\",0,1,2\n", "", "in:2: a quote opens…line 3"},
		{"an error value", header + "a,0,1,2\n#DIV/0!,#NAME?,#N/A,#N/A\n", "", `in:3: …"#NAME?"`},
	})
}
