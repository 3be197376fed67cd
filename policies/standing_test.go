package policies_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/workloads"
)

func TestEachCellHasItsBestBounds(t *testing.T) {
	want := strings.Split(`5/4 general O(log n)
e general-online O(log n)
n size-classes O(log(p_max/p_min))
n size-classes O(log(p_max/p_min))
5/4 loose-lean 2.89 loose-waves
5/4 loose-lean-online 11.54 loose-waves
n size-classes O(log(p_max/p_min))
n size-classes O(log(p_max/p_min))
7/6 agreeable-core-online 4.78 agreeable-waves
e agreeable-core-online 4.78
2 agreeable-np-lean 6.74 stream-rush
e agreeable-np-core-online 9.55
1 common-deadline 1 closed
e common-deadline-grow e closed
2 common-deadline-np-half 3.80 stream-rush
e common-deadline-np-lanes-online 5.53
7/6 equal-p-lean 2 equal-p-waves
e equal-p-np-paced-online e+1
2 equal-p-np-paced 2 ambush closed
e+1 equal-p-np-paced-online e+1 stair-rush closed
1 unit 1 closed
e unit-online e closed
1 unit 1 closed
e unit-online e closed`, "\n")
	for i, s := range policies.Standings() {
		got := strings.TrimSpace(fmt.Sprint(s.Lower, " ", s.Best, " ", s.Upper, " ", s.LowerBy))
		if s.Closed {
			got += " closed"
		}
		if got != want[i] {
			t.Errorf("%+v: got %q, want %q", s.Cell, got, want[i])
		}
		if _, err := workloads.Builtin().Choose(s.LowerBy); s.LowerBy != "" && err != nil {
			t.Error(err)
		}
	}
}

func TestBeyondKeepsSupersededPoliciesBeforeTheBest(t *testing.T) {
	ours := map[policies.Cell][]string{}
	for _, cell := range policies.Beyond() {
		ours[cell.Cell] = append(ours[cell.Cell], cell.Ours)
	}
	for _, s := range policies.Standings() {
		if all := append([]string{s.Policy}, ours[s.Cell]...); all[len(all)-1] != s.Best {
			t.Errorf("%+v: got %v, want %s last", s.Cell, all, s.Best)
		}
		if s.Policy == "agreeable" && !slices.Contains(ours[s.Cell], "agreeable-fit") {
			t.Errorf("agreeable-fit is missing from %v", ours[s.Cell])
		}
	}
}
