package optimum_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/machmin/machmin/optimum"
	"github.com/machmin/machmin/optimum/internal/oracle"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/workloads"
)

// checkedBracket solves the jobs, and verifies the schedule of the upper end.
func checkedBracket(t testing.TB, jobs []sim.Job, steps int64) *optimum.Bracket {
	t.Helper()
	bracket, err := optimum.NonPreemptive(t.Context(), jobs, optimum.Budget{Steps: steps})
	if err != nil {
		t.Fatal(err)
	}
	if err := bracket.Schedule.Check(jobs, false); err != nil {
		t.Fatal(err)
	}
	if used := bracket.Schedule.Machines(); used != bracket.Upper || bracket.Lower > used {
		t.Fatalf("the schedule uses %d machines, but the bracket is [%d, %d]", used, bracket.Lower, bracket.Upper)
	}
	return bracket
}

func TestNonPreemptiveAgreesWithBruteForce(t *testing.T) {
	for seed := range uint64(10_000) {
		jobs := oracle.Random(seed, int(seed%11))
		bracket := checkedBracket(t, jobs, optimum.DefaultSteps)
		if want := oracle.Optimum(jobs); bracket.Lower != want || bracket.Upper != want || bracket.Stopped != optimum.Solved {
			t.Fatalf("%v: got [%d, %d], %s; want %d", jobs, bracket.Lower, bracket.Upper, bracket.Stopped, want)
		}
	}
}

func generated(t testing.TB, spec string, seed uint64) workloads.Instance {
	t.Helper()
	choice, err := workloads.Builtin().Choose(spec)
	if err != nil {
		t.Fatal(err)
	}
	instance, err := choice.Generate(seed)
	if err != nil {
		t.Fatal(err)
	}
	return instance
}

func TestEveryBudgetBracketsTheOptimum(t *testing.T) {
	for i, jobs := range oracle.Instances(3000, nil) {
		bracket := checkedBracket(t, jobs, 1+int64(i%300))
		if want := oracle.Optimum(jobs); bracket.Lower > want || bracket.Upper < want {
			t.Fatalf("%v: [%d, %d] misses %d", jobs, bracket.Lower, bracket.Upper, want)
		}
		if err := optimum.CheckWitness(jobs, bracket.Witness, bracket.Preemptive); err != nil || bracket.Preemptive > bracket.Lower {
			t.Fatalf("%v: preemptive optimum %d, lower bound %d: %v", jobs, bracket.Preemptive, bracket.Lower, err)
		}
	}
}

func TestSweepSizedInstancesAreExact(t *testing.T) {
	for _, class := range sim.Classes() {
		for _, load := range []int{3, 8, 30} {
			spec := fmt.Sprintf("%s:n=40,load=%d", class, load)
			for seed := range uint64(40) {
				if bracket := checkedBracket(t, generated(t, spec, seed).Jobs, optimum.DefaultSteps); !bracket.Exact() {
					t.Errorf("%s, seed %d: [%d, %d]", spec, seed, bracket.Lower, bracket.Upper)
				}
			}
		}
	}
}

// The machines of a packed instance are never idle, so a bound that is at all too strong shows.
func TestPackedInstancesKeepTheirOptimum(t *testing.T) {
	for _, class := range sim.Classes() {
		for _, size := range []string{"m=2,n=24", "m=5,n=60,laxity=0.3", "m=3,n=400,laxity=0.2", "m=6,n=1000", "m=4,n=300,p=1000000"} {
			spec := fmt.Sprintf("packed:class=%s,%s", class, size)
			for seed := range uint64(2) {
				instance := generated(t, spec, seed)
				bracket := checkedBracket(t, instance.Jobs, 3_000_000)
				if bracket.Lower != instance.KnownOptimum || bracket.Upper > instance.KnownOptimum+1 {
					t.Errorf("%s, seed %d: [%d, %d], planted %d", spec, seed, bracket.Lower, bracket.Upper, instance.KnownOptimum)
				}
			}
		}
	}
}

// Small instances in a row, joined by one short job that has all the time it wants and
// finds a gap, make a long part whose optimum is the largest of theirs.
func TestLongInstanceNeedsWhatItsWorstRegionNeeds(t *testing.T) {
	const spacing = 1000
	pieces := oracle.Instances(3000, func(jobs []sim.Job) bool { return len(jobs) >= 8 && jobs[0].Deadline < spacing })
	byOptimum := map[int][][]sim.Job{}
	for _, piece := range pieces {
		machines := oracle.Optimum(piece)
		byOptimum[machines] = append(byOptimum[machines], piece)
	}
	for want := 2; want <= 5; want++ {
		for seed, worst := range byOptimum[want][:25] {
			row := append(slices.Clone(byOptimum[want-1][:min(60, len(byOptimum[want-1]))]), worst)
			rand.New(rand.NewPCG(uint64(seed), 0)).Shuffle(len(row), reflect.Swapper(row))
			jobs := []sim.Job{{Processing: 1, Deadline: spacing * int64(len(row))}}
			for i, piece := range row {
				for _, job := range piece {
					job.Release, job.Deadline = job.Release+spacing*int64(i), job.Deadline+spacing*int64(i)
					jobs = append(jobs, job)
				}
			}
			if bracket := checkedBracket(t, jobs, optimum.DefaultSteps); bracket.Lower != want || bracket.Upper != want {
				t.Errorf("around %v: got [%d, %d], want %d", worst, bracket.Lower, bracket.Upper, want)
			}
		}
	}
}

func TestEqualProcessingTimesNeedNoSteps(t *testing.T) {
	for _, spec := range []string{"unit:n=50000", "equal-p:n=50000", "equal-p:n=50000,p=1000000007,load=40,burst=7"} {
		if bracket := checkedBracket(t, generated(t, spec, 1).Jobs, 1); !bracket.Exact() {
			t.Errorf("%s: [%d, %d]", spec, bracket.Lower, bracket.Upper)
		}
	}
}

func TestStepsDecideTheResult(t *testing.T) {
	jobs := generated(t, "packed:n=500,p=1000", 1).Jobs
	first, second := checkedBracket(t, jobs, 2_000_000), checkedBracket(t, jobs, 2_000_000)
	if first.Stopped != optimum.OutOfSteps || !reflect.DeepEqual(first, second) {
		t.Errorf("two runs differ, or did not run out of steps: %s", first.Stopped)
	}
}

func TestAnEndedContextGivesTheBestSoFar(t *testing.T) {
	instance := generated(t, "packed:n=5000,p=1000", 1)
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	expiring, release := context.WithTimeout(t.Context(), 100*time.Millisecond)
	defer release()
	for want, ctx := range map[optimum.StopReason]context.Context{optimum.Interrupted: cancelled, optimum.OutOfTime: expiring} {
		bracket, err := optimum.NonPreemptive(ctx, instance.Jobs, optimum.Budget{})
		if err != nil {
			t.Fatal(err)
		}
		err = bracket.Schedule.Check(instance.Jobs, false)
		if err != nil || bracket.Stopped != want || bracket.Lower != instance.KnownOptimum {
			t.Errorf("stopped %q with lower bound %d, want %q and %d; schedule: %v",
				bracket.Stopped, bracket.Lower, want, instance.KnownOptimum, err)
		}
	}
}

func TestNonPreemptiveRefusesBadInput(t *testing.T) {
	if _, err := optimum.NonPreemptive(t.Context(), []sim.Job{{Processing: 3, Deadline: 2}}, optimum.Budget{}); err == nil {
		t.Error("a job longer than its window was accepted")
	}
	if _, err := optimum.NonPreemptive(t.Context(), nil, optimum.Budget{Steps: -1}); err == nil {
		t.Error("a negative budget was accepted")
	}
	if _, err := optimum.ApproximateEqualP([]sim.Job{{Processing: 1, Deadline: 2}, {Processing: 2, Deadline: 2}}); err == nil {
		t.Error("unequal processing times were accepted")
	}
}

func TestApproximateEqualPStaysWithinFourTimesTheOptimum(t *testing.T) {
	for seed := range uint64(600) {
		spec := fmt.Sprintf("equal-p:n=%d,p=%d,load=%d,laxity=%d/2", 1+seed%50, 1+seed%13, 1+seed%7, seed%5)
		jobs := generated(t, spec, seed).Jobs
		schedule, err := optimum.ApproximateEqualP(jobs)
		if err != nil {
			t.Fatal(err)
		}
		if err, best := schedule.Check(jobs, false), checkedBracket(t, jobs, 1).Lower; err != nil || schedule.Machines() > 4*best {
			t.Fatalf("%s, seed %d: %d machines, optimum %d: %v", spec, seed, schedule.Machines(), best, err)
		}
	}
}

func TestSharingMachinesBringsTheApproximationToTwiceTheOptimum(t *testing.T) {
	twice, apartIsWorse := 0, 0
	for seed := range uint64(1500) {
		spec := fmt.Sprintf("equal-p:n=%d,p=%d,load=%d,laxity=%d/2", 1+seed%50, 1+seed%13, 1+seed%7, seed%5)
		jobs := generated(t, spec, seed).Jobs
		shared, err := optimum.ApproximateEqualPShared(jobs)
		apart, fault := optimum.ApproximateEqualP(jobs)
		if err != nil || fault != nil {
			t.Fatal(err, fault)
		}
		best := checkedBracket(t, jobs, 1).Lower
		if err := shared.Check(jobs, false); err != nil || shared.Machines() > 2*best {
			t.Fatalf("%s, seed %d: %d machines, optimum %d: %v", spec, seed, shared.Machines(), best, err)
		}
		twice, apartIsWorse = twice+shared.Machines()/(2*best), apartIsWorse+min(1, (apart.Machines()-1)/(2*best))
	}
	if twice == 0 || apartIsWorse == 0 {
		t.Errorf("%d instances reach twice the optimum, and on %d Theorem 13 passes that", twice, apartIsWorse)
	}
}

// Three jobs of 2 ticks share a window of 3. Two machines do if one job may be split.
func ExampleNonPreemptive() {
	job := sim.Job{Release: 0, Processing: 2, Deadline: 3}
	bracket, err := optimum.NonPreemptive(context.Background(), []sim.Job{job, job, job}, optimum.Budget{Steps: optimum.DefaultSteps})
	if err != nil {
		panic(err)
	}
	fmt.Println(bracket.Preemptive, bracket.Lower, bracket.Upper, bracket.Stopped)
	// Output: 2 3 3 solved
}
