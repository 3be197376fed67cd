package policies

import (
	"math/big"
	"strings"

	"github.com/machmin/machmin/sim"
)

// A Standing is the best that is proved of a cell of Table 1, by the paper or by this project.
type Standing struct {
	Cell
	Lower   string // for every deterministic policy: a number, a fraction, "e", "e+1" or "n"
	LowerBy string // the adversary that forces Lower, if that bound is ours
	Best    string // the policy with the least bound; the paper's, unless another has less
	Upper   string // its bound, written as Improvement.OurUpper is
	Closed  bool   // the two bounds meet
	// UpperConstant is the BoundConstant of Best.
	UpperConstant int
}

// A lowerBound holds in its class and in each that includes it, whether or not m is known unless it is onlineOnly.
type lowerBound struct {
	class      sim.Class
	preemptive bool
	onlineOnly bool
	ratio      string
	adversary  string // "" for a bound of the paper
}

// ourLowerBounds are above the paper's. The arguments are in docs/lower-bounds.md.
func ourLowerBounds() []lowerBound {
	return []lowerBound{
		{class: sim.EqualP, preemptive: true, ratio: "7/6", adversary: "equal-p-waves"},
		{class: sim.EqualP, preemptive: false, ratio: "2", adversary: "ambush"},
		{class: sim.EqualP, preemptive: false, onlineOnly: true, ratio: "e+1", adversary: "stair-rush"},
		{class: sim.Loose, preemptive: true, ratio: "5/4", adversary: "loose-waves"},
		{class: sim.Agreeable, preemptive: true, ratio: "7/6", adversary: "agreeable-waves"},
		{class: sim.CommonDeadline, preemptive: false, ratio: "2", adversary: "stream-rush"},
	}
}

// Standings has one for each cell of Table1, in that order. It follows from the catalogue and the list of lower bounds.
func Standings() []Standing {
	cells, catalog := Table1(), Builtin()
	var bounds []lowerBound
	for _, cell := range cells {
		if cell.PaperLower != "" {
			bounds = append(bounds, lowerBound{cell.Class, cell.Preemptive, !cell.OptimumKnown, cell.PaperLower, ""})
		}
	}
	bounds = append(bounds, ourLowerBounds()...)

	standings := make([]Standing, len(cells))
	for i, cell := range cells {
		lower := lowerBound{ratio: "1"}
		for _, bound := range bounds {
			if bound.holdsIn(cell) && bound.value().Cmp(lower.value()) > 0 {
				lower = bound
			}
		}
		best := catalog.bestFor(cell)
		upper := best.constantBound()
		standings[i] = Standing{
			Cell: cell, Lower: lower.ratio, LowerBy: lower.adversary,
			Best: best.entry.Name, Upper: upperBoundText(catalog, best.entry.Name), UpperConstant: best.entry.BoundConstant,
			Closed: upper != nil && upper.Cmp(lower.value()) == 0,
		}
	}
	return standings
}

func (b lowerBound) holdsIn(cell Cell) bool {
	return cell.Class.Includes(b.class) && cell.Preemptive == b.preemptive && (!b.onlineOnly || !cell.OptimumKnown)
}

// value sums the terms of the ratio, with n as the most jobs that an instance can have.
func (b lowerBound) value() *big.Rat {
	total := new(big.Rat)
	for term := range strings.SplitSeq(b.ratio, "+") {
		switch term {
		case "e":
			total.Add(total, euler())
		case "n":
			total.Add(total, whole(sim.MaxJobs))
		default:
			total.Add(total, decimal(term))
		}
	}
	return total
}

// bestFor keeps the paper's policy unless another beats it. Of equals it takes the one that was made for the cell.
func (c *Catalog) bestFor(cell Cell) Choice {
	best := c.mustChoose(cell.Policy)
	for _, entry := range c.Entries() {
		choice := c.mustChoose(entry.Name)
		if !choice.serves(cell) {
			continue
		}
		fitsBetter := choice.isMadeFor(cell) && !best.isMadeFor(cell) && best.entry.Name != cell.Policy
		if choice.Beats(best) || fitsBetter && !best.Beats(choice) {
			best = choice
		}
	}
	return best
}

// mustChoose takes the name of a built-in policy.
func (c *Catalog) mustChoose(name string) Choice {
	choice, err := c.Choose(name)
	if err != nil {
		panic(err)
	}
	return choice
}

// serves reports whether its bound holds in the cell. An online policy serves where m is known too.
func (c Choice) serves(cell Cell) bool {
	return c.entry.Class.Includes(cell.Class) && (c.sharesOptimumWith(cell) || c.entry.AgainstPreemptive) &&
		(c.entry.Online != nil || c.IsTold() && cell.OptimumKnown)
}

// sharesOptimumWith reports whether its runs are measured against the optimum that the cell is about.
func (c Choice) sharesOptimumWith(cell Cell) bool { return c.entry.NonPreemptive != cell.Preemptive }

func (c Choice) isMadeFor(cell Cell) bool {
	return c.serves(cell) && c.sharesOptimumWith(cell) && c.entry.Class == cell.Class && c.IsTold() == cell.OptimumKnown
}

// Beats is the rule by which one guarantee is better than another. It ranks constant ratios by their
// size, then one that grows with the instance, then none. Two that grow are not compared.
func (c Choice) Beats(other Choice) bool {
	own, others := c.constantBound(), other.constantBound()
	if own != nil {
		return others == nil || own.Cmp(others) < 0
	}
	return c.Bound(1) != nil && other.Bound(1) == nil
}

// constantBound is nil if there is no bound, or if it grows with the instance.
func (c Choice) constantBound() *big.Rat {
	bound := c.Bound(1)
	if bound == nil || c.entry.BoundOn != nil || bound.Cmp(c.Bound(sim.MaxJobs)) != 0 {
		return nil
	}
	return bound
}
