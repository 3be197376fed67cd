//go:build unix

package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"github.com/machmin/machmin/experiments/sweep"
)

// The mock tools keep each cluster's queue in a file, and note their calls. A job leaves
// the queue once it has been asked for by id, unless the file "stuck" is there.
const (
	mockStart = `#!/bin/sh
cd "$MOCK" || exit 9
clusters=${SLURM_CLUSTERS:-local} id= header=yes
for word; do case $word in
	--clusters=*) clusters=${word#*=} named=yes ;; --jobs=*) id=${word#*=} ;; --noheader) header= ;; --chdir=*) dir=${word#*=} ;;
esac; done
enqueue() { printf '42|1-3|PENDING|%s|%s\n' "${2:-Priority}" "$dir" >>"queue-$1"; }
echo "${0##*/} on $clusters$SBATCH_WAIT$SQUEUE_STATES$SCANCEL_PARTITION" >>calls
`
	mockSqueue = `[ -e down ] && { echo 'slurm_load_jobs error: Unable to contact slurm controller' >&2; exit 1; }
IFS=,
for cluster in $clusters; do
	[ "$named" ] && [ "$header" ] && echo "CLUSTER: $cluster"
	[ "$header" ] && echo 'ARRAY_JOB_ID|ARRAY_TASK_ID|STATE|REASON|WORK_DIR'
	if [ -e "queue-$cluster" ]; then
		cat "queue-$cluster"
		[ "$id" ] && [ ! -e stuck ] && rm "queue-$cluster"
	elif [ "$id" ]; then
		echo 'slurm_load_jobs error: Invalid job id specified' >&2; exit 1
	fi
done
exit 0`
	timedOut = "echo 'sbatch: error: Batch job submission failed: Socket timed out on send/recv operation' >&2; exit 1"
)

type site struct {
	t         *testing.T
	mock, dir string
	log       bytes.Buffer
}

func newSite(t *testing.T, sbatch string) *site {
	s := &site{t: t, mock: t.TempDir(), dir: filepath.Join(t.TempDir(), "a|b\nc")}
	s.must(os.Mkdir(s.dir, 0o777))
	for tool, body := range map[string]string{"sbatch": sbatch, "squeue": mockSqueue, "scancel": "", "scontrol": ""} {
		s.write(s.mock, tool, mockStart+body+"\n")
	}
	t.Setenv("MOCK", s.mock)
	t.Setenv("PATH", s.mock+":"+os.Getenv("PATH"))
	t.Setenv("SBATCH_CLUSTERS", "")
	t.Setenv("SLURM_CLUSTERS", "")
	return s
}

func (s *site) must(err error) {
	s.t.Helper()
	if err != nil {
		s.t.Fatal(err)
	}
}

func (s *site) write(dir, name, text string) {
	s.must(os.WriteFile(filepath.Join(dir, name), []byte(text), 0o755))
}

func (s *site) read(dir, name string) string {
	text, _ := os.ReadFile(filepath.Join(dir, name))
	return string(text)
}

func (s *site) want(text string, parts ...string) {
	s.t.Helper()
	for _, part := range parts {
		if absent, negated := strings.CutPrefix(part, "no "); strings.Contains(text, absent) == negated {
			s.t.Errorf("want %q in:\n%s", part, text)
		}
	}
}

// wantCalls checks the calls since it last did.
func (s *site) wantCalls(parts ...string) {
	s.t.Helper()
	s.want(s.read(s.mock, "calls"), parts...)
	s.write(s.mock, "calls", "")
}

func (s *site) wantSettled() {
	s.t.Helper()
	if left := s.read(s.dir, jobFile) + s.read(s.dir, submittingFile); left != "" {
		s.t.Errorf("the folder still records %q", left)
	}
}

// start is a launcher whose context ends, as by Ctrl-C, when it logs the text.
func (s *site) start(stopAt string) (context.Context, *Launcher) {
	ctx, stop := context.WithTimeout(s.t.Context(), time.Minute)
	s.t.Cleanup(stop)
	s.log.Reset()
	log := zerolog.New(&s.log).Hook(zerolog.HookFunc(func(_ *zerolog.Event, _ zerolog.Level, message string) {
		if stopAt != "" && strings.Contains(message, stopAt) {
			stop()
		}
	}))
	l, err := New(sweep.SlurmSettings{}, Options{Log: log})
	s.must(err)
	l.lateArrival = 300 * time.Millisecond
	return ctx, l
}

func (s *site) launch(stopAt string) error {
	ctx, l := s.start(stopAt)
	return l.Launch(ctx, sweep.Launch{Dir: s.dir, Count: 3, Shards: []int{1, 2, 3}})
}

func (s *site) await(stopAt string) error {
	ctx, l := s.start(stopAt)
	return l.Await(ctx, s.dir)
}

func TestTheJobsClusterIsAskedAndNoOther(t *testing.T) {
	for _, variable := range []string{"SBATCH_CLUSTERS", "SLURM_CLUSTERS"} {
		s := newSite(t, "enqueue north; echo '42;north'")
		t.Setenv(variable, "north")
		s.write(s.mock, "stuck", "")
		s.want(fmt.Sprint(s.launch("tasks are waiting")), "canceled")
		s.wantCalls("scontrol on north", "squeue on north", "scancel on north", "no squeue on local", "no scancel on local")

		t.Setenv(variable, "south")
		s.want(fmt.Sprint(s.await("tasks are waiting")), "canceled")
		s.wantCalls("squeue on north", "scancel on north", "no south", "no local")
	}
}

func TestTheFirstReleasesJobFileOpens(t *testing.T) {
	for _, cluster := range []string{"local", "north"} {
		s := newSite(t, "")
		t.Setenv("SLURM_CLUSTERS", "north")
		s.write(s.dir, jobFile, "42\n")
		s.write(s.mock, "stuck", "")
		s.write(s.mock, "queue-local", "42|1|RUNNING|None|/elsewhere\n")
		s.write(s.mock, "queue-north", "42|1|RUNNING|None|/elsewhere\n")
		s.write(s.mock, "queue-"+cluster, "42|1|PENDING|Priority|"+s.dir+"\n")
		s.want(fmt.Sprint(s.await("tasks are waiting")), "canceled")
		s.wantCalls("scancel on " + cluster)
	}
}

func TestAnotherJobWithTheSameIDIsLeftAlone(t *testing.T) {
	s := newSite(t, "")
	s.write(s.dir, jobFile, "42;north\n")
	s.write(s.mock, "queue-north", "42|1|PENDING|Priority|"+s.dir+"2\n")
	s.must(s.await("waiting"))
	s.wantCalls("no scancel")
	s.wantSettled()
}

func TestVariablesThatHideAJobAreDropped(t *testing.T) {
	s := newSite(t, "enqueue local; echo 42")
	s.write(s.mock, "sbatch", "#!/bin/sh\nunset SQUEUE_STATES SCANCEL_PARTITION\n"+s.read(s.mock, "sbatch"))
	for _, tool := range []string{"squeue", "scancel", "scontrol"} {
		s.write(s.mock, tool, "#!/bin/sh\nunset SBATCH_WAIT\n"+s.read(s.mock, tool))
	}
	for _, variable := range []string{"SBATCH_WAIT", "SQUEUE_STATES", "SCANCEL_PARTITION"} {
		t.Setenv(variable, "leaked")
	}
	s.want(fmt.Sprint(s.launch("tasks are waiting")), "canceled")
	s.wantCalls("sbatch", "squeue", "scancel", "no leaked")
}

func TestAnArrayIsFoundThoughSbatchFailed(t *testing.T) {
	for name, end := range map[string]string{"timeout": timedOut, "kill": "kill -9 $$", "wrapper": "exit 124", "silence": ""} {
		t.Run(name, func(t *testing.T) {
			s := newSite(t, "enqueue south; "+end)
			t.Setenv("SBATCH_CLUSTERS", "south,north")
			s.write(s.mock, "queue-north", "7|N/A|RUNNING|None|"+s.dir+"\n") // a shell that was started in the folder
			s.must(s.launch(""))
			s.want(s.log.String(), `"job":"42;south"`, "no 7;north")
			s.wantSettled()
		})
	}
}

func TestAnArrayThatArrivesLateIsFound(t *testing.T) {
	s := newSite(t, timedOut)
	s.write(s.mock, "squeue", mockStart+`[ -e asked ] || { touch asked; exit; }; [ "$id" ] || cat queue`)
	s.write(s.mock, "queue", "42|1|RUNNING|None|"+s.dir+"\n")
	ctx, l := s.start("")
	l.lateArrival = time.Minute
	s.must(l.Launch(ctx, sweep.Launch{Dir: s.dir, Count: 1, Shards: []int{1}}))
}

func TestTheNextStartLooksForTheArray(t *testing.T) {
	s := newSite(t, timedOut)
	t.Setenv("SBATCH_CLUSTERS", "north")
	s.want(fmt.Sprint(s.launch("")), "Socket timed out", "not found in the queue")

	t.Setenv("SBATCH_CLUSTERS", "")
	s.write(s.mock, "queue-north", "42|1|PENDING|Priority|"+s.dir+"\n")
	s.write(s.mock, "down", "")
	s.want(fmt.Sprint(s.await("")), "cannot tell whether an earlier start submitted")
	s.must(os.Remove(filepath.Join(s.mock, "down")))
	s.must(s.await(""))
	s.want(s.log.String(), "waiting for the job array of an earlier start", "42;north")
	s.wantSettled()
}

func TestASubmissionIsMarkedBeforeSbatchRuns(t *testing.T) {
	s := newSite(t, `[ -e "$dir/submitting" ] && echo 42`)
	s.must(s.launch(""))
	s.wantSettled()
	s.write(s.dir, submittingFile, "\n")
	s.must(s.await(""))
	s.wantSettled()
}

func TestCtrlCEndsAnSbatchThatHangs(t *testing.T) {
	s := newSite(t, "enqueue local; exec sleep 60")
	ctx, l := s.start("")
	ctx, stop := context.WithCancel(ctx)
	go func() {
		for s.read(s.mock, "queue-local") == "" && ctx.Err() == nil {
			time.Sleep(time.Millisecond)
		}
		stop()
	}()
	if err := l.Launch(ctx, sweep.Launch{Dir: s.dir, Count: 1, Shards: []int{1}}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	s.wantCalls("scancel on local")
}

func TestARefusalIsFinal(t *testing.T) {
	s := newSite(t, "echo 'sbatch: error: Batch job submission failed: Invalid partition name specified' >&2; exit 1")
	s.want(fmt.Sprint(s.launch("")), "Invalid partition")
	s.wantCalls("no squeue")
	s.wantSettled()
}

func TestAWaitIsExplainedOnce(t *testing.T) {
	for meaning, reasons := range map[string][]string{
		"can never start as": {
			"PartitionTimeLimit", "DependencyNeverSatisfied", "QOSMaxWallDurationPerJobLimit", "AssocMaxMemPerNode", "QOSMinGRES",
		},
		"start, unless": {"PartitionNodeLimit"},
		"are held":      {"JobHeldAdmin", "launch failed requeued held"},
		"are waiting": {
			"Resources", "Dependency", "QOSMaxNodePerUserLimit", "AssocMaxJobsLimit", "ReqNodeNotAvail, UnavailableNodes:n[1-3]",
		},
	} {
		var sbatch string
		for _, reason := range reasons {
			sbatch += strings.Repeat("enqueue local '"+reason+"';", 2)
		}
		s := newSite(t, sbatch+"enqueue local None; echo 42")
		s.must(s.launch(""))
		if s.want(s.log.String(), append(reasons, "no None")...); strings.Count(s.log.String(), meaning) != len(reasons) {
			t.Errorf("want %q %d times in:\n%s", meaning, len(reasons), &s.log)
		}
	}
}
