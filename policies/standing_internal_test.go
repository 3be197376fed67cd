package policies

import (
	"math/big"
	"testing"

	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

func TestANewEntryTakesTheCellsThatItsBoundCovers(t *testing.T) {
	for againstPreemptive, want := range map[bool]int{false: 2, true: 4} {
		catalog := Builtin()
		err := catalog.Add(Entry{
			Name: "new", Class: sim.Loose, NonPreemptive: true, AgainstPreemptive: againstPreemptive,
			Online: func(spec.Values) sim.Plan { return sim.Plan{} },
			Bound:  func(spec.Values, int) *big.Rat { return big.NewRat(14, 5) },
		})
		if err != nil {
			t.Fatal(err)
		}
		var taken []Cell
		for _, cell := range Table1() {
			if catalog.bestFor(cell).entry.Name == "new" {
				taken = append(taken, cell)
			}
		}
		if len(taken) != want || taken[0].Class != sim.Loose || taken[0].Preemptive != againstPreemptive {
			t.Errorf("AgainstPreemptive %v: the best in %+v, want %d cells of loose jobs", againstPreemptive, taken, want)
		}
	}
}
