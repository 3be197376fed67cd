package results

import "github.com/machmin/machmin/experiments"

// A Tally counts runs. The zero value is empty.
type Tally struct {
	Runs     int // that finished
	Failed   int // ended in an error
	Holding  int // kept a proved bound
	Violated int
	Inexact  int // divide by a lower bound of the optimum, so that their ratios may be too high
	Outside  int // ran on jobs outside the policy's class
	Missed   int // missed a deadline
}

// Add counts a run.
func (t *Tally) Add(run *Run) {
	count := func(n *int, applies bool) {
		if applies {
			*n++
		}
	}
	count(&t.Runs, run.Err == "")
	count(&t.Failed, run.Err != "")
	count(&t.Holding, run.Figures.Verdict == experiments.Holds)
	count(&t.Violated, run.Figures.Verdict == experiments.Violated)
	count(&t.Inexact, run.Figures.Inexact())
	count(&t.Outside, run.Outside > 0)
	count(&t.Missed, run.Figures.Missed > 0)
}

// Tried counts the runs, failed or not.
func (t *Tally) Tried() int { return t.Runs + t.Failed }

// Verdict is violated if any run's is, and holds only if every run finished and holds.
func (t *Tally) Verdict() experiments.Verdict {
	switch {
	case t.Violated > 0:
		return experiments.Violated
	case t.Holding > 0 && t.Holding == t.Tried():
		return experiments.Holds
	}
	return experiments.NoBound
}
