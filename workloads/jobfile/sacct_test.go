package jobfile_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

func TestSacctTimes(t *testing.T) {
	const header, observed = "JobID|Submit|Eligible|Start|End|Elapsed|NCPUS\n", "deadline=observed"
	const autumn = "JobID|Submit|Start|End|Elapsed|NCPUS\n5|2024-10-27T%s:00|2024-10-27T%s:00|%s|%s:00|1\n"
	const berlin = observed + ";timezone=Europe/Berlin" // 02:00 is first 1729987200, and then 1729990800
	runReadCases(t, []readCase{
		{"eligible", header + "5|10|60|70|100|00:30|1\n", "deadline=slack=5s", "5(60,30,95)", ""},
		{"never eligible", header + "5|10|Unknown|70|100|00:30|1\n", observed, "5(10,30,100)", ""},
		{"eligible after the start", header + "5|10|80|70|100|00:30|1\n", observed, "5(70,30,100)", ""},
		{"suspended", header + "5|10|60|70|500|00:30|1\n", observed, "5(60,30,500)", ""},
		{"requeued", header + "5|10|10|10|20|00:10|1\n5|20|30|40|50|00:10|1\n", observed, "5(10,10,20) 5~2(30,10,50)", "repeated"},
		{
			"a column flag", header + "5|10|60|70|100|00:30|2\n5.0|70|70|70|100|00:30|2\n", observed + ";release-column=Submit",
			"5#1(10,30,100) 5#2(10,30,100)", "steps",
		},
		{
			"a column of deadlines", header + "5|10|60|70|100|00:30|2\n", "deadline-column=End",
			"5#1(60,30,100) 5#2(60,30,100)", "lower bound",
		},
		{
			"a table with like names", "job_id,submit,end,elapsed\n5.5,1,9,2\n",
			"release-column=submit;deadline-column=end;processing-column=elapsed", "0(1,2,9)", "",
		},
		{
			"a start after the change", fmt.Sprintf(autumn, "02:50", "02:10", "Unknown", "01:00"), berlin,
			"5(1729990200,3600,1729995000)", "repeats",
		},
		{
			"an end after the change", fmt.Sprintf(autumn, "02:10", "02:40", "2024-10-27T02:10:00", "00:30"), berlin,
			"5(1729987800,1800,1729991400)", "repeats",
		},
		{
			"an end before the change", fmt.Sprintf(autumn, "01:10", "01:40", "2024-10-27T02:10:00", "00:30"), berlin,
			"5(1729984200,1800,1729987800)", "repeats",
		},
		{
			"the same without a zone", fmt.Sprintf(autumn, "02:50", "02:10", "2024-10-27T02:40:00", "00:30"), observed,
			"5(1729997400,1800,1730000400)", "--timezone",
		},
	})
	runFaultCases(t, []faultCase{
		{
			"dates alone", header + "5|2023-03-04|2023-03-04|2023-03-04|2023-03-04|00:30|1\n",
			observed + ";skip-invalid=true", "SLURM_TIME_FORMAT",
		},
		{"relative", header + "5|Ystday 10:00|Ystday 10:00|25 Apr 10:00|10:00:00|00:30|1\n", observed, "SLURM_TIME_FORMAT"},
		{"steps alone", header + "5.0|10|60|70|100|00:30|1\n", observed, "no job is left…step"},
		{"a rate", header, observed + ";rate=2", "--rate is for CSV"},
	})
}

func TestSacctResources(t *testing.T) {
	const text = "JobID|Submit|Elapsed|AllocTRES|ReqTRES\n" +
		"1|10|5|cpu=3,gres/gpu:a100=1,gres/gpu=1,gres/gpumem=40G,node=1|\n" +
		"2|10|5|cpu=1,gres/gpu:a100=1,gres/gpu:v100=1,node=1|\n" +
		"3|10|5|cpu=1,gres/gpuutil=0,node=2|cpu=1,gres/gpu=1\n"
	for resource, want := range map[string]string{"cpu": "1#1 1#2 1#3 2 3 ", "gpu": "1 2#1 2#2 ", "node": "1 2 3#1 3#2 "} {
		file := mustRead(t, text, "deadline=slack=0;resource="+resource)
		if got := strings.ReplaceAll(describe(file)+" ", "(10,5,15)", ""); got != want || file.Skipped() != 0 {
			t.Errorf("%s: got %s, with %d skipped", resource, got, file.Skipped())
		}
	}
	runReadCases(t, []readCase{
		{
			"before Slurm 20", "JobID|Submit|Elapsed|NCPUS|AllocGRES\n1|10|5|8|gpu:k80:2\n", "deadline=slack=0;resource=gpu",
			"1#1(10,5,15) 1#2(10,5,15)", "lower bound",
		},
		{
			"commas between the fields too", strings.ReplaceAll(text, "|", ","), "deadline=slack=0;resource=node;until=11;where=JobID=3",
			"3#1(10,5,15) 3#2(10,5,15)", "shared",
		},
	})
	runFaultCases(t, []faultCase{
		{"no field", sacctHeader + sacctJob, "deadline=slack=0;resource=gpu", "no column AllocTRES"},
		{"a table", plainHeader, "resource=gpu", "--width-column"},
	})
}

func TestAlignedSacct(t *testing.T) {
	aligned := func(rows ...[]any) (text string) {
		for _, cells := range append([][]any{
			{"JobID", "JobName", "Submit", "Elapsed", "TimelimitR", "AllocTRES", "State"},
			{"------------", "----------", "----------", "----------", "----------", "----------", "----------"},
		}, rows...) {
			text += fmt.Sprintf("%-12s %10s %10s %10s %10s %10s %10s \n", cells...)
		}
		return text
	}
	job := []any{"5", "a b", "60", "00:00:30", "2", "cpu=1", "CANCELLED+"}
	runReadCases(t, []readCase{
		{
			"blanks and empty cells", aligned(job, []any{"5.extern.ab+", "", "60", "00:00:30", "", "billing=1+", ""}),
			"deadline=requested", "5(60,30,180)", "steps",
		},
		{"joined", aligned(job) + aligned(job), "deadline=requested", "5(60,30,180)", "same job"},
	})
	runFaultCases(t, []faultCase{
		{
			"a cut width", aligned([]any{"5", "a", "60", "00:00:30", "2", "billing=1+", ""}),
			"deadline=requested;skip-invalid=true", "cut short…--parsable2",
		},
		{
			"a cut id, perhaps a step's", aligned([]any{"12345678_10+", "batch", "60", "00:00:30", "", "cpu=1", ""}),
			"deadline=requested", "cut short",
		},
	})
}

// Whatever the order of the fields, the delimiter, and the users' text, the jobs are the same.
func TestSacctWithFreeText(t *testing.T) {
	texts := []string{"", "run", "a|b", `"a`, "x | y\nz", "one\n\ntwo | three\nfour", "intel|amd|knl", "a,b;c", "7"}
	for seed := range uint64(400) {
		random := rand.New(rand.NewPCG(seed, 2))
		delimiter := []string{"|", ";", ",", "^|^", "\t", "@@"}[random.IntN(6)]
		fields := []string{"JobID", "Submit", "Start", "Elapsed", "AllocCPUS", "JobName", "SubmitLine", "State"}
		shuffled := fields[seed%2:]
		random.Shuffle(len(shuffled), func(i, j int) { shuffled[i], shuffled[j] = shuffled[j], shuffled[i] })
		end := []string{"\n", delimiter + "\n"}[random.IntN(2)]
		text := strings.Join(fields, delimiter) + end
		for id := range 3 {
			cells := map[string]string{
				"JobID": fmt.Sprint(100 + id), "Submit": "1970-01-01T00:01:00", "Start": "1970-01-01T00:02:00",
				"Elapsed": "00:00:30", "AllocCPUS": "1",
				"JobName": texts[random.IntN(4)], "SubmitLine": texts[random.IntN(len(texts))], "State": "CANCELLED by 1",
			}
			var row []string
			for _, field := range fields {
				row = append(row, cells[field])
			}
			text += strings.Join(row, delimiter) + end
		}
		if file, err := read(t, text, "deadline=observed"); err != nil {
			t.Fatalf("seed %d: %v in\n%s", seed, err, text)
		} else if got := describe(file); got != "100(60,30,150) 101(60,30,150) 102(60,30,150)" {
			t.Fatalf("seed %d: %s from\n%s", seed, got, text)
		}
	}
}

func TestOtherFormatsAreNamed(t *testing.T) {
	const observed = "deadline=observed"
	runFaultCases(t, []faultCase{
		{"--noheader", "5|1970-01-01T00:01:00|00:00:30|1\n", observed, "--noheader…--allusers…--duplicates…--starttime…Eligible"},
		{"aligned without a header", "5          2024-03-04T00:00:00   01:00:00    8 \n", observed + ";format=sacct", "--noheader"},
		{"default fields without a header", "5       job   batch   acct    4  COMPLETED      0:0 \n", "", "--noheader"},
		{"--json", `{"jobs": [{"job_id": 1, "tres": {}}], "meta": {"slurm": {}}}`, "", "--json…--parsable2"},
		{"--yaml", "meta:\n  plugin:\n    type: x\n", "", "--yaml"},
		{"PBS", "03/04/2024 10:00:01;Q;1.head;queue=work\n", observed, "PBS…--width-column"},
		{"Grid Engine", "# Version: 8.1.9\nall.q:n1:g:u:job:7:sge:0:1709539200:1709539260:1709542860:0:0:3600\n", observed, "Grid Engine"},
		{"qacct", strings.Repeat("=", 62) + "\nqname        all.q\nhostname     n1\n", observed, "Grid Engine"},
		{"LSF", `"JOB_FINISH" "10.1" 1709542860 7 1000` + "\n", observed, "LSF"},
		{"a table without a header", "1,2024-03-04T00:00:00,01:00:00\n", "", "this line holds values"},
	})
}
