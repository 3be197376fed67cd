package cli_test

import (
	"encoding/json"
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/machmin/machmin/cli"
	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
	"github.com/machmin/machmin/workloads/jobfile"
)

// checkWidth allows only a command, on a line of its own, to pass 100 columns.
func checkWidth(t *testing.T, text string) {
	t.Helper()
	command := regexp.MustCompile(`^  (machmin|sacct) `)
	for line := range strings.SplitSeq(text, "\n") {
		if width := utf8.RuneCountInString(line); width > 100 && !command.MatchString(line) {
			t.Errorf("%d columns: %s", width, line)
		}
	}
}

func checkScreen(t *testing.T, text string, mostLines int) {
	t.Helper()
	if lines := strings.Count(text, "\n"); lines > mostLines || lines == 0 {
		t.Errorf("%d lines; want at most %d\n%s", lines, mostLines, text)
	}
	checkWidth(t, text)
}

func TestListHasOneLineForEachNameOnOneScreen(t *testing.T) {
	_, text, _ := machmin(t, "list")
	checkScreen(t, text, 100)
	_, asJSON, _ := machmin(t, "list", "--json")
	names := map[string]int{}
	for _, entries := range decode[map[string][]struct{ Name string }](t, asJSON) {
		for _, entry := range entries {
			names[entry.Name]++
		}
	}
	for name, want := range names {
		if got := strings.Count(text, "\n  "+name+" "); got != want {
			t.Errorf("%s has %d lines; want %d", name, got, want)
		}
	}
}

func TestHelpFitsAScreenAndPointsToTheInputFlags(t *testing.T) {
	for _, name := range commandNames(t) {
		_, help, _ := machmin(t, name, "--help")
		checkScreen(t, help, 55)
		_, offered, _ := machmin(t, "__complete", name, "--time")
		readsJobs := regexp.MustCompile(`Usage:\n.* JOBS`).MatchString(help)
		if readsJobs != strings.Contains(help, `"machmin help input"`) || readsJobs != strings.Contains(offered, "--time-unit\t") ||
			strings.Contains(help, "--time-unit") {
			t.Errorf("%s completes\n%s\nand has the help\n%s", name, offered, help)
		}
	}
	_, help, _ := machmin(t, "help", "input")
	checkScreen(t, help, 55)
	for _, key := range jobfile.Keys() {
		if !strings.Contains(help, "\n      --"+key.Name+" ") {
			t.Errorf("help input lacks --%s", key.Name)
		}
	}
}

func TestTextFitsAHundredColumns(t *testing.T) {
	const (
		cluster = " ../examples/planning/cluster.txt --deadline slack=1h"
		stays   = ` ../examples/planning/stays.csv --release-column arrival --deadline-column departure --processing-column "energy (kWh)"`
	)
	for _, command := range []string{
		"--help", "list --long", "run - --policy lff", "inspect" + cluster, "inspect" + stays, "opt" + stays + " --rate 11",
		"opt" + cluster + " --by Partition", "size" + cluster, "run" + cluster + " --policy agreeable-np-online",
		"compare" + cluster + " --all --policy double:of=common-deadline-np-lean,alpha=1/4 --policy common-deadline-np-lean:alpha=1/4",
		"duel waves --policy earlyfit", "search --policy edf --class loose --optimum 1 --budget 20", "gen agreeable:laxity=0",
		"opt testdata/inputs/sacct-no-header.txt", "sweep ../experiments/starter.toml --dry-run",
	} {
		_, out, errs := runInProcess(t, cli.Config{}, wordsOf(command)...)
		checkWidth(t, out+cli.OnTerminal(errs))
	}
}

func TestAnErrorInAPipeIsOneLine(t *testing.T) {
	_, _, errs := machmin(t, "opt", "testdata/inputs/sacct-no-header.txt")
	if strings.Count(errs, "\n") != 1 || len(errs) <= 100 {
		t.Errorf("want one long line, got\n%s", errs)
	}
}

func TestAWrappedMessageKeepsItsCommandWhole(t *testing.T) {
	for args, want := range map[string]string{
		"duel staircase --policy edf": " machmin gen staircase | machmin run - --policy SPEC\n",
		"opt testdata/inputs/sacct-no-header.txt": " sacct --allusers --allocations --duplicates --parsable2 --noconvert " +
			"--starttime now-30days --format=",
	} {
		if _, _, errs := machmin(t, strings.Fields(args)...); !strings.Contains(cli.OnTerminal(errs), want) {
			t.Errorf("%s does not print %q:\n%s", args, want, errs)
		}
	}
}

func TestTheLogKeepsAReplayCommandWhole(t *testing.T) {
	t.Chdir(t.TempDir())
	const study = "workload = [{kind = 'general', n = 2, load = 1.25, laxity = 2.5, p = 11, sizes = 'lognormal', arrivals = 'poisson'}]\n" +
		"policy = [{kind = 'mine', machines = 2}]\nrepeats = 1\n"
	if err := os.WriteFile("study.toml", []byte(study), 0o600); err != nil {
		t.Fatal(err)
	}
	_, _, log := runInProcess(t, withPolicy("mine", func(*sim.Pool) { panic("oops") }), "sweep", "study.toml", "--out", "out")
	if !regexp.MustCompile(`(?m)^  \S+ gen general:.* \| \S+ run - --policy mine --machines 2$`).MatchString(cli.OnTerminal(log)) {
		t.Errorf("no whole command in\n%s", log)
	}
}

// messyLog has wide jobs, a witness of many periods, and rows that are skipped for many reasons.
func messyLog() string {
	log := "id,plugged in at the depot,charging time (min),left the depot,cpus\n"
	for day := 10; day < 20; day++ {
		log += fmt.Sprintf("%d,2024-03-%[1]d 08:00,60,2024-03-%[1]d 09:00,3\n", day)
	}
	for i, row := range []string{
		"?,60,2024-03-01 09:00,1", ",60,2024-03-01 09:00,1", "2024-03-01 08:00,?,2024-03-01 09:00,1", "2024-03-01 08:00,60,?,1",
		"2024-03-01 08:00,,2024-03-01 09:00,1", "2024-03-01 08:00,60,,1", "2024-03-01 08:00,0,2024-03-01 09:00,1",
		"2024-03-01 08:00,60,2024-03-01 07:00,1", "2024-03-01 08:00,90,2024-03-01 09:00,1", "2024-03-01 08:00,60,2024-03-01 09:00,?",
		"2024-03-01 08:00,60,2024-03-01 09:00,0", "2024-03-01 08:00,60",
	} {
		log += fmt.Sprintf("%d,%s\n", i, row)
	}
	return log
}

func TestCompareFitsAScreenAndLosesNothing(t *testing.T) {
	t.Chdir(t.TempDir())
	var config cli.Config
	for i := range 12 {
		name := fmt.Sprintf("a-rule-with-a-rather-long-name-%d", i)
		config.Policies = append(config.Policies, policies.Entry{Name: name, Rule: func(spec.Values) sim.Rule { return policies.LLF }})
	}
	for _, input := range []struct{ text, flags string }{
		{"release,processing,deadline,count\n0,1,9,5\n3,1,9,10\n6,1,9,12\n", ""},
		{messyLog(), `--release-column "plugged in at the depot" --processing-column "charging time (min)" ` +
			`--deadline-column "left the depot" --width-column cpus --skip-invalid --trim`},
	} {
		if err := os.WriteFile("jobs.csv", []byte(input.text), 0o600); err != nil {
			t.Fatal(err)
		}
		compare := func(flag string) string {
			code, out, errs := runInProcess(t, config, wordsOf("compare jobs.csv "+input.flags+flag)...)
			if code != 0 {
				t.Fatalf("exit %d: %s", code, errs)
			}
			return out
		}
		text, all := compare(""), compare(" --all")
		checkScreen(t, text, 45)
		checkWidth(t, all)
		if !regexp.MustCompile(`\A(read .*\n( .*\n)*)?(doubt: .*\n)?The optimum is .*\n(Best .*\n){4}`).MatchString(text) {
			t.Errorf("the answer does not come first:\n%s", text)
		}
		result := decode[struct {
			Policies    []struct{ Policy string }
			SkipReasons []jobfile.SkipReason `json:"skip_reasons"`
		}](t, compare(" --json"))
		hidden := 0
		for _, row := range result.Policies {
			hasRow := regexp.MustCompile(`(?m)^` + regexp.QuoteMeta(row.Policy) + `\s+[\d-]`).MatchString
			if !hasRow(all) || !hasRow(text) && strings.Contains(text, ": "+row.Policy+", on ") {
				t.Errorf("%s lacks a row in\n%s\nor in\n%s", row.Policy, text, all)
			} else if !hasRow(text) {
				hidden++
			}
		}
		if !strings.Contains(text, fmt.Sprintf("--all shows %d more rows", hidden)) {
			t.Errorf("no word of the %d hidden rows:\n%s", hidden, text)
		}
		for _, reason := range result.SkipReasons {
			if !strings.Contains(all, reason.Reason) || !strings.Contains(text, "\nskipped ") {
				t.Errorf("no word of %q in\n%s\nor of skipped rows in\n%s", reason.Reason, all, text)
			}
		}
	}
}

func TestRunHasAKeyForEveryMeasure(t *testing.T) {
	_, out, _ := runInProcess(t, cli.Config{}, "run", "-", "--policy", "edf", "--json")
	keys := decode[map[string]json.RawMessage](t, out)
	for _, metric := range experiments.Metrics() {
		if keys[metric.Name] == nil {
			t.Errorf("the measure %s needs a field of that name in experiments.Figures", metric.Name)
		}
	}
}
