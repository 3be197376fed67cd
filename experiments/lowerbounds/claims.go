package lowerbounds

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/machmin/machmin/internal/staircase"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
)

// A claim is one lower bound, and how it is put to the test.
type claim struct {
	source, text string
	cell         policies.Cell
	construction string // a spec, up to the "=" of its size
	sizes        []int
	stopsEarly   bool // the releases end when the policy stands worst
	policies     []string
	judge        func(points []point) (status, shows string)
}

// The values of the column status.
const (
	reproduced    = "reproduced"
	inPart        = "in part"
	notReproduced = "not reproduced"
)

// everyOrdered stands in the column policies where the solver, not a run, gives the machines.
const everyOrdered = "every-deadline-ordered-policy"

const onlyThese = " The runs show this for the listed policies alone; " +
	"the argument for every deterministic policy is in docs/lower-bounds.md."

func claims() []claim {
	var all []claim
	for _, cell := range policies.Table1() {
		if cell.PaperLower != "" {
			c := cellClaim(cell)
			c.source, c.text, c.cell = "Table 1", cell.PaperLower, cell
			all = append(all, c)
		}
	}
	return append(all, claim{
		source: "Theorem 21", text: "LLF needs n^(1/3) machines, up to a constant",
		cell:         policies.Cell{Class: sim.General, Preemptive: true, OptimumKnown: true},
		construction: "llf-rounds-short:c", sizes: []int{3, 4, 6, 8, 13}, policies: []string{"llf"},
		judge: judgeRounds,
	}, claim{
		source: "Theorem 22", text: "a deadline-ordered policy needs n - 1 machines",
		cell:         policies.Cell{Class: sim.Agreeable, Preemptive: true, OptimumKnown: true},
		construction: "same-order:m=2,n", sizes: []int{4, 16, 49}, policies: []string{everyOrdered},
		judge: atEverySize(func(p point) bool { return p.machines >= p.jobs-1 }, reproduced,
			"The instances for k = 1 to n - 2 each have optimum 2, and differ in their deadlines but not in the order of these. "+
				"So a deadline-ordered policy makes one schedule for all. "+
				"The machines are the exact optimum of such a schedule, which covers every such policy. "+
				"The construction is a repair: of the paper's J_k only the last fits m machines."),
	})
}

func cellClaim(cell policies.Cell) claim {
	switch {
	case cell.PaperLower == "5/4":
		return claim{
			construction: "waves:m", sizes: []int{4, 12, 28, 56}, policies: []string{"edf", "llf", "edzl", cell.Policy},
			judge: atEverySize(ratioAtLeast(5, 4), reproduced,
				"Each policy needs 5/4 of the optimum or more. The construction is a reconstruction."+onlyThese),
		}
	case cell.PaperLower == "8/7" && cell.Preemptive:
		return claim{
			construction: "equal-p-waves:m", sizes: []int{4, 12, 28, 56, 600}, policies: []string{"edf", "llf", "edzl", cell.Policy},
			judge: atEverySize(ratioAtLeast(7, 6), reproduced,
				"Each policy needs 7/6 of the optimum or more, on the jobs of Theorem 9."+onlyThese),
		}
	case cell.PaperLower == "8/7":
		return claim{
			construction: "ambush:m", sizes: []int{1, 4, 16}, policies: []string{"edf-np", "mediumfit", cell.Policy},
			judge: atEverySize(ratioAtLeast(2, 1), reproduced, "Each policy needs twice the non-preemptive optimum or more. "+
				"The construction is not the paper's, whose m is the preemptive optimum."+onlyThese),
		}
	case cell.PaperLower == "n":
		return claim{
			construction: "nested:n", sizes: []int{4, 12, 37}, policies: []string{cell.Policy, "mediumfit"},
			judge: atEverySize(func(p point) bool { return p.machines >= p.jobs*p.optimum }, reproduced,
				"Each policy needs a machine for each job, at optimum 1. The construction is a reconstruction. "+
					"Its jobs are 1/3-loose, so it says nothing of a smaller alpha."+onlyThese),
		}
	}
	return claim{
		construction: "staircase:n", sizes: []int{10, 30, 60}, stopsEarly: true, policies: []string{cell.Policy}, judge: judgeStaircase,
	}
}

func ratioAtLeast(num, den int) func(point) bool {
	return func(p point) bool { return p.machines*den >= p.optimum*num }
}

// atEverySize grants the status only if every point is as high as claimed.
func atEverySize(high func(point) bool, status, shows string) func([]point) (string, string) {
	return func(points []point) (string, string) {
		if slices.ContainsFunc(points, func(p point) bool { return !high(p) }) {
			return notReproduced, "At some size a listed policy did better than the construction should allow."
		}
		return status, shows
	}
}

func judgeRounds(points []point) (status, shows string) {
	status, shows = atEverySize(func(p point) bool { return p.optimum == 2 && float64(p.jobs) <= mostShortJobs(p.machines-1) }, inPart,
		"LLF needs c + 1 machines at optimum 2, on about c^3 ln c jobs. That is (n/log n)^(1/3), a logarithm short of the claim. ")(points)
	if status == inPart {
		shows += fmt.Sprintf("At these small sizes a fit against the jobs gives n^%.2f. "+
			"The construction is ours: the paper's, llf-rounds, has about c^4 jobs, which is n^(1/4).", growthExponent(points))
	}
	return status, shows
}

// mostShortJobs bounds the jobs of llf-rounds-short: c + 1 rounds, each of one long job and at most c·ln c + c waves of c.
func mostShortJobs(failsOn int) float64 {
	c := float64(failsOn)
	return (c + 1) * (1 + c*c*(math.Log(c)+1))
}

// growthExponent is the slope of the least-squares line through log machines against log jobs.
func growthExponent(points []point) float64 {
	var x, y []float64
	for _, p := range points {
		x, y = append(x, math.Log(float64(p.jobs))), append(y, math.Log(float64(p.machines)))
	}
	_, slope := stat.LinearRegression(x, y, nil, false)
	return slope
}

func judgeStaircase([]point) (status, shows string) {
	return inPart, fmt.Sprintf("The ratios are those of the listed policy alone, with the releases stopped when it stands worst. "+
		"For every deterministic policy, counting the work gives %.3f at n = 10, %.3f at 100, "+
		"%.3f at 1000 and %.3f at a million, where the jobs are too many to run. "+
		"That tends to e = 2.718, but stays well short of it at any size that can be run. The construction is a reconstruction.",
		staircaseBound(10), staircaseBound(100), staircaseBound(1000), staircaseBound(1_000_000))
}

// staircaseBound is the work of staircase:n divided by Σ m(t). A policy with
// ratio c has at most c·m(t) machines at t, and must do all the work, so c is at least this.
func staircaseBound(n int64) float64 {
	_, machineTicks, work := staircase.Optima(n)
	return float64(work) / float64(machineTicks)
}
