package lowerbounds

import (
	"fmt"

	"github.com/machmin/machmin/internal/staircase"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
)

const ours = "ours, not peer-reviewed"

// ourClaims are the lower bounds of this project that no row of the paper's plays already.
func ourClaims() []claim {
	return []claim{{
		source: ours, text: "5/4", cell: policies.Cell{Class: sim.Loose, Preemptive: true, OptimumKnown: true},
		construction: "loose-waves:m", sizes: []int{4, 12, 28, 56}, policies: []string{"edf", "llf", "edzl", "loose"},
		judge: atEverySize(ratioAtLeast(5, 4), reproduced, "Each policy needs 5/4 of the optimum or more, on 1/2-loose jobs."+onlyThese),
	}, {
		source: ours, text: "7/6", cell: policies.Cell{Class: sim.Agreeable, Preemptive: true, OptimumKnown: true},
		construction: "agreeable-waves:m", sizes: []int{6, 12, 30, 60}, policies: []string{"edf", "llf", "edzl", "agreeable"},
		judge: atEverySize(ratioAtLeast(7, 6), reproduced, "Each policy needs 7/6 of the optimum or more."+onlyThese),
	}, {
		source: ours, text: "2", cell: policies.Cell{Class: sim.CommonDeadline, OptimumKnown: true},
		construction: "stream-rush:m", sizes: []int{2, 4, 8}, policies: []string{"edf-np", "mediumfit", "common-deadline-np-online"},
		judge: atEverySize(func(p point) bool { return p.machines >= 2*p.optimum-1 }, reproduced,
			"Each policy needs 2m - 1 machines or more, which tends to twice the optimum. The jobs are agreeable too."+onlyThese),
	}, {
		source: ours, text: "e+1", cell: policies.Cell{Class: sim.EqualP},
		construction: "stair-rush:k=10,p=20,n", sizes: []int{10, 20}, policies: []string{"mediumfit", "equal-p-np-online"},
		judge: atEverySize(func(p point) bool { return p.ratio() >= stairRushBound(10, 10, 20) }, inPart, fmt.Sprintf(
			"For every deterministic online policy, counting gives %.3f at (n, k, p) = (10, 10, 20), %.3f at (100, 10, 100) and "+
				"%.3f at (1000, 10, 100). That tends to e + 1 = 3.718, but stays well short of it at any size that can be run.",
			stairRushBound(10, 10, 20), stairRushBound(100, 10, 100), stairRushBound(1000, 10, 100))),
	}}
}

// stairRushBound is 1 + θ, the ratio that stair-rush forces.
func stairRushBound(n, k, p int64) float64 {
	theta, _ := staircase.Carried(n, k, p).Float64()
	return 1 + theta
}
