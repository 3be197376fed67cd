package cli_test

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/machmin/machmin/cli"
	"github.com/machmin/machmin/workloads/jobfile"
)

// wordsOf splits a printed command, whose words may be in either kind of quotes.
func wordsOf(command string) (words []string) {
	for _, word := range regexp.MustCompile(`"([^"]*)"|'([^']*)'|(\S+)`).FindAllStringSubmatch(command, -1) {
		words = append(words, word[1]+word[2]+word[3])
	}
	return words
}

// followMessages acts as someone who knows no flag: it starts with opt, and types each command that is printed until one is
// compare. It changes only a guessed rate, which such a user knows. It returns the arguments of that last command.
func followMessages(t *testing.T, path, rate string) []string {
	args := []string{"opt", path}
	for range 4 {
		_, out, errs := machmin(t, args...)
		next := regexp.MustCompile(`(?m)(?:^  |run: )machmin (.*)$`).FindStringSubmatch(out + errs)
		if next == nil {
			t.Fatalf("%q leads nowhere:\n%s%s", args, out, errs)
		}
		if args = wordsOf(next[1]); args[0] == "compare" {
			return args[1:]
		}
		if guess := regexp.MustCompile(`--rate (\S+) is a guess`).FindString(out); guess != "" {
			args[slices.Index(args, "--rate")+1] = rate
		}
	}
	t.Fatal("no end in sight at", args)
	return nil
}

// The made-up exports hold the same six stays, or the same five jobs, in the shapes of real ones.
func TestTheMessagesAloneLeadToTheRightJobs(t *testing.T) {
	const stays = "0,180,240\n15,150,195\n30,210,270\n50,90,590\n870,240,1350\n1480,30,1540\n"
	const builds = "0,120,120\n5,60,70\n30,45,165\n60,30,100\n240,240,482\n"
	paths, err := filepath.Glob("testdata/exports/*")
	if err != nil || len(paths) == 0 {
		t.Fatal("no exports", err)
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			want, jobs := builds, 5
			if strings.Contains(path, "charging") {
				want, jobs = stays, 6
			} else if strings.Contains(path, "cluster") {
				jobs = 31
			}
			args := followMessages(t, path, "7")
			if got := minutesOf(t, args); got != want {
				t.Errorf("%q reads\n%swant\n%s", args, got, want)
			}
			_, out, _ := machmin(t, append([]string{"opt", "--json"}, args...)...)
			if got := decode[inputAnswer](t, out); got.Jobs != jobs {
				t.Errorf("%q gives %d jobs; want %d", args, got.Jobs, jobs)
			}
		})
	}
}

// minutesOf lists each row's release, processing time and deadline, in minutes from the first release.
func minutesOf(t *testing.T, args []string) (lines string) {
	options := jobfile.Options{Unsplit: true}
	for i := 1; i < len(args); i += 2 {
		if err := options.Set(args[i][2:], args[i+1]); err != nil {
			t.Fatal(err)
		}
	}
	file, err := jobfile.Open(args[0], options)
	if err != nil {
		t.Fatal(err)
	}
	ticksIn := func(length string) (ticks int64) {
		for ticks = 60; ticks < 1e9 && file.FormatDuration(ticks) != length; ticks *= 10 {
		}
		return ticks
	}
	minute, first := min(ticksIn("1m"), ticksIn("60")), file.Jobs[0].Release
	for _, job := range file.Jobs {
		in := func(ticks int64) float64 { return float64(ticks) / float64(minute) }
		lines += fmt.Sprintf("%v,%v,%v\n", in(job.Release-first), in(job.Processing), in(job.Deadline-first))
	}
	return lines
}

func TestTheMessagesAloneLeadThroughTheExamplesAndPublicLogs(t *testing.T) {
	const stays = "--release-column arrival --processing-column energy (kWh) --deadline-column departure --rate 7 --trim"
	charging := strings.NewReplacer("energy", "delivered_energy", " --trim", "").Replace(stays)
	wanted := map[string]string{
		"../examples/planning/stays.csv":   stays,
		"../examples/planning/cluster.txt": "--deadline observed",
	}
	if data := os.Getenv("MACHMIN_DATA"); data != "" {
		wanted[data+"/ev/acn-caltech-2019-05-01_2019-08-31.csv.gz"] = charging
		wanted[data+"/ev/acn-jpl-2019-05-01_2019-08-31.csv.gz"] = charging
		wanted[data+"/sacct/slurm2sql-1.txt"] = "--deadline observed"
		wanted[data+"/swf/KTH-SP2-1996-2.1-cln.swf.gz"] = "--deadline observed"
		wanted[data+"/swf/NASA-iPSC-1993-3.1-cln.swf.gz"] = "--deadline slack=1h" // it has no waits
		wanted[data+"/batsim/test_batsim_paper_workload_seed1.json"] = "--deadline slack=1h"
	}
	for path, want := range wanted {
		if got := strings.Join(followMessages(t, path, "7")[1:], " "); got != want {
			t.Errorf("%s leads to\n%s\nwant\n%s", path, got, want)
		}
	}
}

func TestInspectReadsAPipeAsOftenAsItNeeds(t *testing.T) {
	var out strings.Builder
	text := "\"Plugged\nin\",Left,Charging (min)\n" + strings.Repeat("2024-03-04 08:00,2024-03-04 09:00,30\n", 10_000)
	streams := cli.Streams{In: io.MultiReader(strings.NewReader(text)), Out: &out, Err: io.Discard}
	code := cli.Run(t.Context(), cli.Config{}, []string{"inspect", "-"}, streams)
	const want = `most likely reads the file:
  machmin inspect - --release-column "Plugged in" --processing-column "Charging (min)" --deadline-column Left`
	if code != 2 || !strings.Contains(out.String(), want) {
		t.Errorf("exit %d\n%s", code, &out)
	}
}
