package jobfile_test

import (
	"fmt"
	"strings"
	"testing"
)

// swfRow takes the id, submit, wait, run, allocated and requested processors, requested time and status.
func swfRow(fields string) string {
	f := strings.Fields(fields)
	return fmt.Sprintf("%s %s %s %s %s -1 -1 %s %s -1 %s 1 1 -1 -1 -1 -1 -1\n", f[0], f[1], f[2], f[3], f[4], f[5], f[6], f[7])
}

func TestSWF(t *testing.T) {
	one := swfRow("7 10 5 3 1 1 20 1")
	runReadCases(t, []readCase{
		{"observed", "; Note: a log\n" + one, "deadline=observed", "7(10,3,18)", ""},
		{"stretch", one, "deadline=stretch=1.5", "7(10,3,15)", ""},
		{"slack", gzipped(t, one), "deadline=slack=1h", "7(10,3,3613)", ""},
		{"requested", one + swfRow("8 10 5 30 1 1 20 1"), "deadline=requested", "7(10,3,30) 8(10,30,40)", ""},
		{"comments alone", "; Version: 2.2\n", "deadline=observed", "", ""},
		{
			"tabs, names, more columns", "JobID\tSubmit\tWait\tRun\tNCPUS\r\n" +
				strings.NewReplacer(" ", "\t", "\n", "\tx\r\n").Replace(one), "deadline=observed", "7(10,3,18)", "",
		},
		{"commas", strings.ReplaceAll(one, " ", ","), "deadline=observed", "7(10,3,18)", ""},
		{"decimals", swfRow("7 0.5 -0.0 1.250 1.0 1 -1.0 1"), "deadline=observed", "7(50,125,175)", ""},
		{"requested processors", swfRow("7 10 5 3 -1 2 20 1"), "deadline=observed", "7#1(10,3,18) 7#2(10,3,18)", "lower bound"},
		{"width ignored", swfRow("7 10 5 3 1000000000 2 20 1"), "deadline=observed;ignore-width=true", "7(10,3,18)", ""},
		{
			"skips", one + swfRow("8 -1 5 3 1 1 20 1") + swfRow("9 1 5 0 1 1 20 1") + swfRow("10 1 5 3 0 -1 20 1") +
				swfRow("11 1 -1 3 1 1 20 1"),
			"deadline=observed", "7(10,3,18)",
			"submit time 1 2}{no positive run time 1 3}{no positive number of processors 1 4}{no wait time 1 5}",
		},
		{
			"pieces", one + swfRow("7 10 5 1 1 1 20 2") + swfRow("7 -1 4 2 1 1 20 3"), "deadline=observed", "7(10,3,18)",
			"a piece of a job that another row has whole 2 2",
		},
		{
			"pieces apart", swfRow("7 10 5 1 1 1 20 2") + swfRow("8 10 5 1 1 1 20 3") + one + swfRow("7 -1 4 2 1 1 20 3"),
			"deadline=observed", "8(10,1,16) 7(10,3,18)", "whole 2 1",
		},
		{"repeated ids", one + swfRow("7 11 5 3 1 1 20 1"), "deadline=observed", "7(10,3,18) 7~2(11,3,19)", `first "7" on line 2`},
	})
	runFaultCases(t, []faultCase{
		{"no rule", one, "", "holds no deadlines…--deadline RULE"},
		{"a cut row", one + "8 10 5 3", "deadline=observed", "in:2: 4 fields"},
		{"a word", one + swfRow("8 10 5 soon 1 1 20 1"), "deadline=observed", `in:2: column 4 (run time): "soon"`},
		{"a billion processors", swfRow("7 10 5 3 1000000000 2 20 1"), "deadline=observed", "in:1: …20 million…--ignore-width"},
		{"no waits at all", swfRow("7 10 -1 3 1 1 20 1"), "deadline=observed", "no job is left…stretch=2"},
		{"a flag for CSV", one, "deadline=observed;rate=2;format=swf", "--rate is for CSV"},
		{"not SWF", "a,b\n", "deadline=observed;format=swf", "18 numbers"},
	})
}

func TestSWFHeaderGivesDates(t *testing.T) {
	file := mustRead(t, "; UnixStartTime: 843480031\n; TimeZoneString: Europe/Stockholm\n"+swfRow("1 60 0 1 1 1 1 1"), "deadline=observed")
	if own, date := file.FormatTime(60), file.Date(60); own != "60" || date != "1996-09-23T14:01:31+02:00" {
		t.Errorf("got %s and %s", own, date)
	}
}

const (
	sacctHeader = "JobID|JobName|Submit|Start|End|Elapsed|AllocCPUS|ReqCPUS|Timelimit|State\n"
	sacctJob    = "5|fit|1970-01-01T00:01:00|1970-01-01T00:02:00|1970-01-01T00:02:30|00:00:30|1|1|1-00:00:00|COMPLETED\n"
)

func TestSacct(t *testing.T) {
	with := func(replacements ...string) string {
		return sacctHeader + strings.NewReplacer(replacements...).Replace(sacctJob)
	}
	const observed, job = "deadline=observed", "5(60,30,150)"
	runReadCases(t, []readCase{
		{"observed", with(), observed, job, ""},
		{"requested", with(), "deadline=requested", "5(60,30,86460)", ""},
		{"steps", with() + strings.Replace(sacctJob, "5|", "5.batch|", 1), observed, job, "steps"},
		{
			"arrays", with("5|fit", "5_1|fit") + "5_[2-9]|fit|1970-01-01T00:01:00|Unknown|Unknown|00:00:00|0|1|UNLIMITED|PENDING\n",
			observed, "5_1(60,30,150)", "no positive run time",
		},
		{"running", with("1970-01-01T00:02:30", "Unknown", "COMPLETED", "RUNNING"), observed, job, "had not ended"},
		{
			"no limit", with() + "6" + strings.Replace(sacctJob, "1-00:00:00", "Partition_Limit", 1), "deadline=requested",
			"5(60,30,86460)", "no requested time",
		},
		{"minutes and seconds", with("00:00:30", "00:30"), observed, job, ""},
		{"requested processors", with("|1|1|", "|0|2|"), observed, "5#1(60,30,150) 5#2(60,30,150)", "lower bound"},
		{"a name with a bar", with("fit", "a|b"), observed, job, ""},
		{"a name with a quote", with("fit", `"a`), observed, job, ""},
		{"--parsable", strings.ReplaceAll(with(), "\n", "|\n"), observed, job, ""},
		{"padded names", strings.ReplaceAll(sacctHeader, "|", " | ") + sacctJob, observed, job, ""},
		{"--delimiter", strings.ReplaceAll(with(), "|", ";"), observed, job, ""},
		{"joined periods", with() + with(), observed, job, "same job and start"},
		{
			"raw fields", "JobIDRaw|Submit|ElapsedRaw|TimelimitRaw|AllocTRES\n5|60|30|2|billing=4,cpu=1,mem=2G\n",
			"deadline=requested", "5(60,30,180)", "",
		},
		{"no Elapsed", "JobID|Submit|Start|End|NCPUS\n5|60|120|150|1\n", observed, job, ""},
		{
			"a command of several lines", "JobID|Submit|Start|End|NCPUS|SubmitLine\n5|60|120|150|1|sbatch --wrap a | b\nsleep 3 | c\n",
			observed, job, "",
		},
	})
	runFaultCases(t, []faultCase{
		{"no rule", with(), "", "holds no deadlines"},
		{
			"default fields", "JobID|JobName|Partition|Account|AllocCPUS|State|ExitCode\n", observed,
			`no column Submit, Elapsed, Start…"Partition"…--format=`,
		},
		{"--noheader", sacctJob, observed, "must name the columns"},
		{"aligned", "JobID   Submit  Elapsed NCPUS\n----- ------- ---- ---\n5 60 30 1\n", observed, "--parsable2"},
		{"a cut row", with() + "6|fit|1970-01-01T00:01:00|1970-01-0", observed, "in:3: 4 fields"},
		{"a bad time", with("00:00:30", "0:99:30"), observed, `in:2: column "Elapsed": "0:99:30"`},
		{"relative times", with("1970-01-01T00:01:00", "23:59:00"), observed, "SLURM_TIME_FORMAT"},
		{"a rounded count", with("|1|1|", "|1.17K|1|"), observed, "--noconvert"},
	})
	if file := mustRead(t, with("|1|1|", "|2K|1|"), observed); len(file.Jobs) != 2048 {
		t.Errorf("2K processors make %d jobs", len(file.Jobs))
	}
}

const batsimWorkload = `{"nb_res": 4, "jobs": [
 {"id": 1, "subtime": 0.5, "res": 2, "walltime": 10, "profile": "d"},
 {"id": "w!2", "subtime": 1, "res": 1, "profile": "twice", "extra_data": {"a": [1]}},
 {"id": 3, "subtime": 1, "res": 1, "walltime": 5, "profile": "mpi"}
], "profiles": {
 "d": {"type": "delay", "delay": 2},
 "twice": {"type": "SequentialCompositionProfile", "repeat": 2, "seq": ["d", "d"]},
 "mpi": {"type": "parallel", "cpu": [5e6], "com": [0]}
}}`

func TestBatsim(t *testing.T) {
	with := func(replacements ...string) string {
		return strings.NewReplacer(replacements...).Replace(batsimWorkload)
	}
	const slack, jobs = "deadline=slack=0", "1#1(5,20,25) 1#2(5,20,25)"
	runReadCases(t, []readCase{
		{"profiles", with(), slack, jobs + " w!2(10,80,90)", "{a profile that states no run time 1 4}"},
		{"requested", gzipped(t, "\ufeff"+with()), "deadline=requested", "1#1(5,20,105) 1#2(5,20,105)", "{no requested time 1 3}"},
		{"nb", with(`"repeat": 2`, `"nb": 3`), slack, jobs + " w!2(10,120,130)", "lower bound"},
		{
			"a part that fails ends the sequence", with(`"delay": 2`, `"delay": 2, "ret": 1`, `["d", "d"]`, `["d", "mpi"]`), slack,
			jobs + " w!2(10,20,30)", "lower bound",
		},
		{
			"a sequence fails at its end", with(`"repeat": 2`, `"repeat": 2, "ret": 1`, `"type": "parallel"`,
				`"type": "composed", "nb": 5, "seq": ["twice", "d"]`), slack, jobs + " w!2(10,80,90) 3(10,80,90)", "lower bound",
		},
		{"a cycle", with(`["d", "d"]`, `["twice"]`), slack, jobs, "no run time 2 3"},
		{"one long line", with("\n", strings.Repeat(" ", 400_000)), slack, jobs + " w!2(10,80,90)", "lower bound"},
		{
			"many decimals", with("0.5", "0.123456789", `"res": 2`, `"res": 1`), slack,
			"1(123457,2000000,2123457) w!2(1000000,8000000,9000000)", "rounded",
		},
	})
	runFaultCases(t, []faultCase{
		{"observed", with(), "deadline=observed", "no wait time"},
		{"cut off", batsimWorkload[:100], slack, "cut off"},
		{"syntax", with(`"res": 1, "walltime"`, `"res": 1 "walltime"`), slack, "in:4: "},
		{"an unknown profile", with(`"profile": "d"`, `"profile": "e"`), slack, `in:2: column "profile": "e"`},
		{"no subtime", with(`"subtime": 0.5,`, ""), slack, `in:2: column "subtime"`},
		{"a bad delay", with(`"delay": 2`, `"delay": "long"`), slack, `in:6: …"long"`},
		{"a list", `[{"release": 0}]`, "", `no column "processing"; the headers are "release"`},
		{"below a comment", "# made by hand\n\n{\n\"jobs\": []}", slack, "in:3: JSON starts on this line…nothing above it"},
		{"other JSON", `{"a": 1}`, slack + ";format=batsim", `no list "jobs"`},
		{"a value past the limit", with(`"w!2"`, `"`+strings.Repeat("w", 3<<20)+`"`), slack, "in:3: …the limit of 1 MB"},
		{"two documents", with() + with(), slack, "more follows"},
	})
}

func TestARunInJoinedSacctOutputsCountsOnce(t *testing.T) {
	const (
		header  = "JobID|Submit|Start|Elapsed|NCPUS|State\n"
		pending = "7|1970-01-01T00:00:00|Unknown|00:00:00|1|PENDING\n"
		running = "7|1970-01-01T00:00:00|1970-01-01T00:01:00|00:10:00|1|RUNNING\n"
		ended   = "7|1970-01-01T00:00:00|1970-01-01T00:01:00|00:30:00|1|COMPLETED\n"
	)
	for _, rows := range []string{pending + running + header + ended, ended + header + running + pending} {
		file := mustRead(t, header+rows, "deadline=observed")
		if got := describe(file); got != "7(0,1800,1860)" || file.Skipped() != 2 || len(file.Notes()) != 0 {
			t.Errorf("jobs are %s, with %d skipped and the notes %q", got, file.Skipped(), file.Notes())
		}
	}
}
