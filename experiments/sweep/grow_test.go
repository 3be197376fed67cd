package sweep_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/machmin/machmin/experiments/sweep"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

// wantGrown sweeps into out, which must keep that many runs, make only the others, and end as a fresh sweep does.
func (s *study) wantGrown(out string, kept int) {
	s.t.Helper()
	made := -1
	outcome := s.run(out, sweep.Options{Progress: func(int, int) { made++ }})
	if outcome.Resumed != kept || made != outcome.Runs-kept {
		s.t.Errorf("of %d runs %s kept %d and made %d; want %d kept", outcome.Runs, out, outcome.Resumed, made, kept)
	}
	s.wantFresh(out)
}

func (s *study) wantFresh(out string) {
	s.t.Helper()
	s.run("fresh", sweep.Options{Fresh: true})
	s.wantSameResults(out, "fresh")
}

func TestChangedSpecKeepsEveryRunThatIsTheSame(t *testing.T) {
	const plainRules = "[[policy]]\nkind = [\"edf\", \"llf\"]\n"
	for name, c := range map[string]struct {
		file, old, with string
		kept            int
	}{
		"more repeats":         {"spec.toml", "repeats = 3", "repeats = 5", 46},
		"fewer repeats":        {"spec.toml", "repeats = 3", "repeats = 1", 22},
		"a value in front":     {"spec.toml", "n = [10, 20]", "n = [5, 20, 10]", 46},
		"another value":        {"spec.toml", "load = 3", "load = 4", 10},
		"a moved range":        {"spec.toml", "from = 0.3, to = 0.4", "from = 0.4, to = 0.5", 34},
		"a geometric range":    {"spec.toml", "n = [10, 20]", "n = {from = 10, to = 40, times = 2}", 46},
		"a scalar to an axis":  {"spec.toml", "load = 3", "load = [2, 3.0]", 46},
		"a default to an axis": {"spec.toml", "load = 3", "load = 3\nburst = [1, 2]", 46},
		"an axis to a default": {"spec.toml", "factor = [1.5, 2]", "", 34},
		"another policy":       {"spec.toml", `["edf", "llf"]`, `["llf", "general", "edf"]`, 46},
		"a policy twice":       {"spec.toml", plainRules, plainRules + plainRules, 68},
		"given machines":       {"spec.toml", plainRules, plainRules + "on = \"log\"\nmachines = 2\n", 24},
		"reordered": {
			"spec.toml", "repeats = 3\n", "repeats = 3\n[[workload]]\nkind = \"unit\"\nn = 5\n[[policy]]\nkind = \"earlyfit\"\n", 46,
		},
		"a renamed workload": {"spec.toml", `name = "log"`, `name = "trace"`, 46},
		"a named policy":     {"spec.toml", "factor =", "name = \"Double, 2×\"\nfactor =", 46},
		"a renamed file":     {"spec.toml", "jobs.csv", "copy.csv", 46},
		"another reading":    {"spec.toml", "slack=1", "slack=2", 44},
		"a changed file":     {"jobs.csv", "0,2,3", "0,1,3", 42},
		"the seed":           {"spec.toml", "seed = 7", "seed = 8", 10},
		"the steps":          {"spec.toml", "seed = 7", "seed = 7\nsteps = 5", 0},
	} {
		t.Run(name, func(t *testing.T) {
			s := newStudy(t, mixed)
			s.write("copy.csv", jobsCSV)
			s.run("out", sweep.Options{})
			s.run("bare", sweep.Options{})
			must(t, os.Remove(s.path("bare/journal")))
			before := s.read(c.file)
			s.replace(c.file, c.old, c.with)
			s.wantGrown("out", c.kept)
			s.wantGrown("bare", c.kept)
			s.write(c.file, before)
			s.wantGrown("out", 46)
			s.wantGrown("bare", 46)
		})
	}
}

func TestWholeJobRunsAreTheSameBesideOthers(t *testing.T) {
	s := newStudy(t, "[[workload]]\nfile = \"log.swf\"\ndeadline = \"stretch=2\"\n[[policy]]\nkind = \"fcfs\"\nmachines = [4, 5]\n")
	s.write("log.swf", "1 0 0 10 3 -1 -1 3 20 -1 1 1 1 1 1 1 -1 -1\n"+
		"2 1 0 2 2 -1 -1 2 20 -1 1 1 1 1 1 1 -1 -1\n"+
		"3 1 0 0 2 -1 -1 2 20 -1 1 1 1 1 1 1 -1 -1\n")
	s.run("out", sweep.Options{})
	must(t, os.Remove(s.path("out/journal")))
	s.write("spec.toml", s.read("spec.toml")+aPolicy)
	s.wantGrown("out", 2)
}

func TestOnlyFreshDiscardsSpareRuns(t *testing.T) {
	s := newStudy(t, mixed)
	s.run("out", sweep.Options{})
	for _, kind := range []string{"general", "unit", "general"} {
		s.write("spec.toml", strings.Replace(aWorkload, "general", kind, 1)+aPolicy)
		s.run("out", sweep.Options{})
	}
	if lines := strings.Count(s.read("out/journal"), "\n"); lines != 48 {
		t.Errorf("the journal has %d lines, want one for each of the 48 runs made", lines)
	}
	s.run("out", sweep.Options{Fresh: true})
	s.write("spec.toml", mixed)
	s.wantGrown("out", 0)
}

// Each state is what a kill leaves after one more step of the rewrite.
func TestRewriteCanStopAfterAnyStep(t *testing.T) {
	grown := strings.Replace(mixed, "n = [10, 20]", "n = [20, 5]", 1)
	s := newStudy(t, mixed)
	s.run("old", sweep.Options{})
	must(t, os.CopyFS(s.path("new"), os.DirFS(s.path("old"))))
	s.write("spec.toml", grown)
	// A folder that is not empty cannot be removed, so the rewrite stops once the manifest is written.
	must(t, os.MkdirAll(s.path("new/failures.csv/in the way"), 0o755))
	if _, err := s.try("new", sweep.Options{}); err == nil {
		t.Fatal("the rewrite went on")
	}
	next, err := filepath.Glob(s.path("new/journal.next-*"))
	if must(t, err); len(next) != 1 {
		t.Fatalf("the new journals are %v", next)
	}
	steps := []string{filepath.Base(next[0]), "manifest.json"}
	for done := 1; done <= len(steps); done++ {
		for text, kept := range map[string]int{mixed: 46, grown: 28} {
			out := fmt.Sprint(done, "-", kept)
			must(t, os.CopyFS(s.path(out), os.DirFS(s.path("old"))))
			must(t, os.Remove(s.path(out+"/journal")))
			for _, name := range steps[:done] {
				s.write(out+"/"+name, s.read("new/"+name))
			}
			cells, err := sweep.ReadSummary(s.path(out))
			if must(t, err); len(cells) != []int{22, 16}[done-1] {
				t.Errorf("after step %d a reader sees %d cells", done, len(cells))
			}
			s.write("spec.toml", text)
			s.wantGrown(out, kept)
		}
	}
}

func TestEditedRunsFileIsNotTakenForRuns(t *testing.T) {
	s := newStudy(t, mixed)
	s.run("out", sweep.Options{})
	must(t, os.Remove(s.path("out/journal")))
	s.replace("out/runs.csv", ",opened,", ",reserved,")
	_, err := s.try("out", sweep.Options{})
	wantRefusal(t, err, "runs.csv:1: there is no column opened", "--fresh")
}

func TestShardsGrowAndHandOverTheirRuns(t *testing.T) {
	for _, count := range []int{3, 14} { // fewer than the instances, and more
		s := newStudy(t, mixed)
		sweepShards := func(folder string, wantKept, wantMerged int) {
			t.Helper()
			var names []string
			kept := 0
			for _, i := range rand.New(rand.NewPCG(1, uint64(wantKept))).Perm(count) {
				names = append(names, fmt.Sprintf(folder, i+1))
				kept += s.run(names[len(names)-1], shard(i+1, count)).Resumed
				names[len(names)-1] = s.path(names[len(names)-1])
			}
			outcome, err := sweep.Merge(t.Context(), names, s.path("merged"), sweep.Options{})
			if must(t, err); wantKept >= 0 && kept != wantKept || outcome.Resumed != wantMerged {
				t.Errorf("%d shards kept %d runs and their merge %d, want %d and %d", count, kept, outcome.Resumed, wantKept, wantMerged)
			}
			s.wantFresh("merged")
		}
		sweepShards("part%d", 0, 0)
		sweepShards("host%d/part", 0, 46)
		s.replace("spec.toml", "repeats = 3", "repeats = 4")
		sweepShards("part%d", 46, 46)
		sweepShards("host%d/part", -1, 58) // apart, they make again the runs that moved
		s.replace("spec.toml", "repeats = 4", "repeats = 1")
		sweepShards("part%d", 22, 22)
		s.replace("spec.toml", "repeats = 1", "repeats = 4")
		sweepShards("part%d", 58, 58)
	}
}

func TestDistributeMakesNoRunTwice(t *testing.T) {
	const text = "repeats = %d\n" + aWorkload + aFile + "[[policy]]\nkind = \"counted\"\nsize = {from = 5, to = %d}\n[slurm]\nshards = %d\n"
	s := newStudy(t, "")
	var made atomic.Int32
	params := []spec.Param{spec.Int("size", "", 5, 5, 9)}
	must(t, s.catalog.Policies.Add(policies.Entry{Name: "counted", Params: params, Online: func(v spec.Values) sim.Plan {
		made.Add(1)
		return sim.Plan{Rule: policies.EDF, Sizing: sim.Online, Machines: int(v.Int("size"))}
	}}))
	for _, step := range []struct{ repeats, largest, shards, forgets, made int }{
		{3, 7, 2, 2, 6}, {4, 7, 2, 0, 9}, {5, 7, 3, 0, 3}, {2, 7, 3, 0, 0}, {5, 9, 11, 0, 12}, {6, 9, 140, 0, 5},
	} {
		s.write("spec.toml", fmt.Sprintf(text, step.repeats, step.largest, step.shards))
		made.Store(0)
		_, err := s.experiment().Distribute(t.Context(), s.path("out"), &forgetful{study: s, forgets: step.forgets}, sweep.Options{})
		if (err != nil) != (step.forgets > 0) || int(made.Load()) != step.made {
			t.Fatalf("%+v: made %d runs (%v)", step, made.Load(), err)
		}
		if err == nil {
			s.wantFresh("out")
		}
	}
}

// A late launcher leaves its shards to Await, as when the submitter is killed.
type late struct {
	forgetful
	waiting *sweep.Launch
}

func (l *late) Launch(_ context.Context, launch sweep.Launch) error {
	l.waiting = &launch
	return nil
}

func (l *late) Await(ctx context.Context, _ string) error {
	if l.waiting == nil {
		return nil
	}
	return l.forgetful.Launch(ctx, *l.waiting)
}

func TestRunsOfAnEarlierSpecsTasksAreKept(t *testing.T) {
	s := newStudy(t, mixed)
	launcher := &late{forgetful: forgetful{study: s}}
	_, err := s.experiment().Distribute(t.Context(), s.path("out"), launcher, sweep.Options{})
	wantText(t, fmt.Sprint(err), "not finished")
	s.replace("spec.toml", "repeats = 3", "repeats = 2")
	outcome, err := s.experiment().Distribute(t.Context(), s.path("out"), launcher, sweep.Options{})
	if must(t, err); outcome.Resumed != 34 {
		t.Errorf("kept %d runs, want 34", outcome.Resumed)
	}
	s.write("spec.toml", mixed)
	s.wantGrown("out", 46)
}

func TestEditedScriptRemakesJustItsRuns(t *testing.T) {
	const rule = "def priority(job, w = 0): return job.deadline - w * job.remaining\n"
	s := newStudy(t, "repeats = 3\n"+aWorkload+`[[policy]]
kind = "script"
file = ["rule.star", "other.star"]
w = [0, 1]
[[policy]]
kind = ["edf", "double:of=script,file=rule.star,augment=4"]
`)
	s.write("rule.star", rule)
	s.write("other.star", rule+"# another\n")
	s.wantGrown("out", 0)
	m, err := sweep.ReadManifest(s.path("out"))
	if must(t, err); len(m.Inputs) != 2 || m.Inputs[0].Path != "rule.star" || m.Build != "" {
		t.Errorf("the inputs are %v, and the build %q", m.Inputs, m.Build)
	}
	s.write("rule.star", "def priority(job, w = 1): return job.deadline // (w - 1)\n")
	s.wantGrown("out", 9)
	failures := s.records("out/failures.csv")
	if wantText(t, failures[0]["error"], " rule.star:1"); len(failures) != 6 {
		t.Errorf("%d runs failed, want the 6 that divide by zero", len(failures))
	}
	worst, err := sweep.WorstRuns(t.Context(), s.path("out"), s.catalog)
	must(t, err)
	s.write("rule.star", rule)
	s.write("other.star", rule)
	stale, err := sweep.WorstRuns(t.Context(), s.path("out"), s.catalog)
	if must(t, err); worst[0].Jobs == nil || stale[0].Jobs != nil {
		t.Error("want a replay of a script only while it is unchanged")
	}
	s.wantGrown("out", 18)
}

func TestPolicySeedFollowsFromInstanceAndPolicy(t *testing.T) {
	seeds := func(top, policy string) (all []string) {
		const workloads = aWorkload + aFile + "[[workload]]\nkind = \"waves\"\n"
		s := newStudy(t, top+"repeats = 2\n"+workloads+"[[policy]]\nkind = \"random-double\"\n"+policy+aPolicy)
		s.run("out", sweep.Options{})
		for _, run := range s.records("out/runs.csv") {
			if (run["policy_seed"] == "") != (run["policy"] == "edf") {
				t.Errorf("%s has the seed %q", run["policy"], run["policy_seed"])
			} else if run["policy_seed"] != "" {
				all = append(all, run["policy_seed"])
			}
		}
		return all
	}
	plain := seeds("", "of = \"loose\"\n")
	if spelt := seeds("", "name = \"x\"\nalpha = [0.5]\nof = \"loose\"\n"); !slices.Equal(plain, spelt) {
		t.Errorf("another spelling changed the seeds from %v to %v", plain, spelt)
	}
	all := slices.Concat(plain, seeds("seed = 2\n", "of = \"loose\"\n"), seeds("", "of = \"loose\"\nalpha = 0.3\n"))
	if slices.Sort(all); len(slices.Compact(all)) != 12 {
		t.Errorf("different runs share a seed: %v", all)
	}
}
