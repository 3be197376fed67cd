package optimum_test

import (
	"testing"

	"github.com/machmin/machmin/optimum"
	"github.com/machmin/machmin/optimum/internal/oracle"
	"github.com/machmin/machmin/sim"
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
