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
7/6 agreeable-lean 6.74 agreeable-waves
e agreeable-lean-online 12.50
2 agreeable-np-lean 6.74 stream-rush
e agreeable-np-lean-online 12.50
1 common-deadline 1 closed
e common-deadline-grow e closed
2 common-deadline-np-lean 4.89 stream-rush
e common-deadline-np-lean-online 10.50
7/6 equal-p 3 equal-p-waves
e equal-p-online 9.38
2 equal-p-np-shared 3 ambush
e+1 equal-p-np-shared-online 6.44 stair-rush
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
