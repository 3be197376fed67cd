package jobfile_test

import (
	"fmt"
	"math/big"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/machmin/machmin/sim"
)

// fuzzJobs wants an error that names the file, or valid jobs whose ids and times survive a schedule's round trip.
func fuzzJobs(f *testing.F, options []string, seeds ...string) {
	f.Helper()
	for i, seed := range seeds {
		f.Add(seed, uint8(i))
	}
	f.Fuzz(func(t *testing.T, text string, choice uint8) {
		file, err := read(t, text, options[int(choice)%len(options)])
		if err != nil {
			wantError(t, err, "in:")
			return
		}
		if err := sim.ValidateJobs(file.Jobs); err != nil {
			t.Fatal(err)
		}
		if len(file.Jobs) <= 1000 {
			roundTrip(t, file)
		}
	})
}

func FuzzCSV(f *testing.F) {
	fuzzJobs(f, []string{
		"", "skip-invalid=true", "rate=6.6;timezone=Europe/Berlin", "deadline=stretch=1.5",
		"deadline=slack=1h;time-unit=h", "deadline=observed",
	},
		"id,count,"+plainHeader+"=a,2,0,1.5,4\n\"b\nc\",1,1e1,2,\"1,000.5\"\n",
		"Title\r\nrelease;processing (min);deadline\r\n01/02/2024 8:00 PM;1,5;13/02/2024\r\n",
		plainHeader+"2024-03-31T01:00:00.5+01:00,2.25,31 Mar 2024 12:00\n",
		"release\tprocessing\n08:30\t1-02:03:04\n9:00\tPT1H\n",
		"\xff\xfer\x00e\x00",
		"release,processing,wait\n1,1h30m,2\n",
		"id,Date,in,out,kWh,due,cpus,run\n1,01/02/2024,08:00,09:30,5,45355.5,2,1:30\n2,,23:00,01:00,,1745000000,4,7\n",
		"queued,start,end,processing\n1745000000,1745000060,1745000660,10\n20240201,0,,\n")
}

// FuzzPlainRows wants the same from rows in a file's first block, which take the general way, as from later ones.
func FuzzPlainRows(f *testing.F) {
	for i, rows := range []string{
		"1,0,1,2,\n2,5,1,6,x\r\n7,0,1,2,\n007,1,1,2,\nb,0,1,2,\n1,0,1,2,\n", "1,0,1,2,\n2,0,3,2,\n,0,1,2,\n3,0,1,2",
		"1,1234567,12345678,123456789,\n2,09,1,1234567890123456,\n3,1/,1,9:,\n4,0,1,2,é\n",
		"1,0,1,2,\n#2,0,1,2,\n", "1,0,1,2,\nSum,0,2,4,\n", "1,0,1,2,\n2,0,1,5,4,\n3,0,1.5,2,\n", "1,0,1,2,\r2,0,1,9999999999999999999,\n",
	} {
		f.Add(rows, i%2 == 0)
		f.Add(rows, i%2 == 1)
	}
	f.Fuzz(func(t *testing.T, rows string, withIDs bool) {
		options := fmt.Sprintf("skip-invalid=true;ignore-ids=%v", !withIDs)
		outcome := func(remark string) string {
			file, err := read(t, "id,release,processing,deadline,note\n0,0,1,2,"+remark+"\n"+rows, options)
			if err != nil {
				return err.Error()
			}
			return fmt.Sprint(describe(file), file.SkipReasons(), file.Notes())
		}
		const fillsFirstBlock = 1<<16 - len("id,release,processing,deadline,note\n0,0,1,2,\n")
		if early, late := outcome(""), outcome(strings.Repeat("x", fillsFirstBlock)); early != late && !strings.Contains(rows, "\x00") {
			t.Errorf("early: %s\nlate:  %s", early, late)
		}
	})
}

// FuzzValue holds one cell against the standard library, wherever both can read it.
func FuzzValue(f *testing.F) {
	for _, text := range []string{"12.5e-1", "0.30000000000000004", "2024-03-25T14:05:09.25+05:30", "1h2m3.5s"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		file, err := read(t, "release,processing\n"+text+",1\n", "deadline=slack=0;decimal=point;timezone=UTC")
		if err != nil || len(file.Jobs) != 1 || len(text) > 40 || strings.ContainsAny(text, ",\r\n") {
			return
		}
		want := new(big.Rat)
		if instant, err := time.Parse(time.RFC3339, text); err == nil {
			want.Add(big.NewRat(instant.Unix(), 1), big.NewRat(int64(instant.Nanosecond()), 1e9))
		} else if length, err := time.ParseDuration(text); err == nil {
			want.SetFrac64(length.Nanoseconds(), 1e9)
		} else if _, err := strconv.ParseFloat(text, 64); err != nil || strings.Contains(text, "_") {
			return
		} else if _, ok := want.SetString(text); !ok {
			return
		}
		got := big.NewRat(file.Jobs[0].Release, file.Jobs[0].Processing) // the processing time is one unit
		if off := new(big.Rat).Sub(got, want); off.Abs(off).Cmp(big.NewRat(int64(len(text)), 1e6)) > 0 {
			t.Errorf("%q is read as %v, want %v", text, got, want)
		}
	})
}

func logOptions() []string {
	return []string{
		"deadline=observed", "deadline=requested;skip-invalid=true", "deadline=stretch=2;ignore-width=true", "deadline=slack=0.5",
	}
}

func FuzzSWF(f *testing.F) {
	fuzzJobs(f, logOptions(), "; UnixStartTime: 100\n"+swfRow("1 0 0 5 2 2 9 1")+swfRow("1 0.5 1 5 -1 1 9 2"),
		gzipped(f, swfRow("1 0 0 5 2 2 9 1")))
}

func FuzzSacct(f *testing.F) {
	fuzzJobs(f, logOptions(), sacctHeader+sacctJob+"6.0"+sacctJob,
		"JobIDRaw|Submit|ElapsedRaw|TimelimitRaw|AllocTRES|Comment\n5|60|30|2|cpu=2|a|b\n")
}

func FuzzSacctLayouts(f *testing.F) {
	fuzzJobs(f, []string{
		"deadline=observed;timezone=Europe/Berlin;skip-invalid=true", "deadline=slack=1;resource=gpu",
		"deadline-column=End;trim=true;from=20", "deadline=observed",
	},
		"JobID^|^SubmitLine^|^Submit^|^Eligible^|^Start^|^End^|^NCPUS\n5^|^a\n"+
			"b^|^2024-10-27T02:50:00^|^None^|^2024-10-27T02:10:00^|^2024-10-27T02:20:00^|^1\n",
		"JobID,Submit,Elapsed,AllocTRES,JobName,\n5,60,30,cpu=2,gres/gpu:a=2,a,b,\n",
		"JobID Submit End Elapsed NCPUS\n----- ------ --- ------- -----\n5         60  90   00:40     2\n",
		"Comment|JobID|Submit|Start|Elapsed|NCPUS|Constraints\na|b|5|60|70|30|1|c|d\n")
}

func FuzzPlannersTable(f *testing.F) {
	fuzzJobs(f, []string{
		"release-column=d+release;deadline-column=d+deadline;timezone=Europe/Berlin;skip-invalid=true",
		"deadline=observed;width-column=n;trim=true",
		"serial-dates=true;rate=7;trim=true", "where=s=a;from=2024-03-04;until=2025-01;skip-invalid=true", "",
		"time-unit=ns;deadline=requested",
	},
		"d,"+plainHeader+"2024-10-26,22:00,4:30:20,02:30\n2024-10-27,08:00,0:10:01,08:10\n", "release,start,end,n\n0,1.5,3,2\n",
		plainHeader+"45355.25,22 kWh,45355.3\n", "s,"+plainHeader+"a,1709539200000000000,9s,1709539210000000000\nb,,,\n",
		"Start Date,Start Time,End Date,End Time,kWh\n2024-03-04,08:00,2024-03-04,10:00,3\n", "release,processing_us,requested\n5,1,2000\n")
}

func FuzzBatsim(f *testing.F) {
	fuzzJobs(f, logOptions()[1:], batsimWorkload, strings.Replace(batsimWorkload, "w!2", `\u200b w\r2`, 1))
}

func FuzzSchedule(f *testing.F) {
	f.Add(scheduleHeader + "'=a#1,0,0,1\n=a#2,1,0.5,1.5\nb,0,1,2\n")
	f.Add(scheduleHeader + "=a,0,0,0.5\n=a,1,0.25,1.75\n")
	f.Fuzz(func(t *testing.T, text string) {
		file := mustRead(t, "id,count,"+plainHeader+"=a,2,0,1,2\nb,1,0,1,1e14\n", "")
		schedule, err := file.ReadSchedule(strings.NewReader(text), "s")
		if err := sim.ValidateJobs(file.Jobs); err != nil || file.FormatTime(file.Jobs[0].Deadline) != "2" {
			t.Fatalf("the jobs became %v", file.Jobs)
		}
		for _, slice := range schedule {
			if err != nil || slice.Job < 0 || int(slice.Job) >= len(file.Jobs) {
				t.Fatalf("got %v, %v", slice, err)
			}
		}
	})
}
