package policies

import (
	"math"
	"math/big"

	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

func generalEntries() []Entry {
	return []Entry{{
		Name: "general", Class: sim.General, Theorem: "Theorem 20", Params: []spec.Param{alphaParam("1/2")},
		Summary: "critical jobs in chains, on demand; safe jobs by EDF on ⌈(1+4/b)·m/(1−α)²⌉ machines, b = 2 − π²/6",
		Told: func(v spec.Values, m int) sim.Plan {
			return criticalAndSafe(alpha(v), fixedEDF(ceilTimes(safeBound(v), m)))
		},
		Formula: "(1+4/b)/(1−α)² + μ(n)·(1 + (2+2/α)·4/b), for α = 1/2 alone",
		Bound:   func(v spec.Values, jobs int) *big.Rat { return generalBound(v, jobs, safeBound(v)) },
	}, {
		// The paper doubles the whole policy, which is double:of=general. Only the safe side needs m.
		Name: "general-online", Class: sim.General, Theorem: "Theorems 1 and 20",
		Params:  []spec.Param{alphaParam("1/2"), factorParam()},
		Summary: "critical jobs in chains, on demand; safe jobs by Double around EDF",
		Online:  func(v spec.Values) sim.Plan { return criticalAndSafe(alpha(v), doubled(v, looseEDF)) },
		Formula: "β²/(β−1) · (1+4/b)/(1−α)² + μ(n)·(1 + (2+2/α)·4/b), for α = 1/2 alone",
		Bound:   func(v spec.Values, jobs int) *big.Rat { return generalBound(v, jobs, doubledBound(v, safeBound(v))) },
	}}
}

// laxityCost is 4/b. A critical job keeps the share b = 2 − π²/6 of its laxity
// (Lemma 13), and that multiplies the optimum by at most 4/b (Theorem 19).
func laxityCost() *big.Rat {
	pi := decimal(piDigits)
	return quotient(whole(4), sum(whole(2), quotient(product(pi, pi), whole(-6))))
}

// safeBound adds 1 to the paper's 4/b for the jobs that were loose from the start, which Theorem 19 does not cover.
func safeBound(v spec.Values) *big.Rat { return product(sum(whole(1), laxityCost()), looseBound(v)) }

// generalBound adds the critical side: μ groups for each of the chains that Lemma 14
// counts. It is claimed for α = 1/2 alone, as Theorem 19 is. docs/proofs.md shows that whole machines keep it.
func generalBound(v spec.Values, jobs int, safe *big.Rat) *big.Rat {
	if alpha(v).Cmp(spec.NewRatio(1, 2)) != 0 {
		return nil
	}
	chains := sum(whole(1), product(sum(whole(2), quotient(whole(2), alpha(v).Rat())), laxityCost()))
	return sum(safe, product(whole(groupsPerChain(alpha(v), jobs)), chains))
}

// groupsPerChain is μ = 1 + the least k with (1−α)^k ≤ 1/n². Lemma 13 lacks the 1 +: its exponent should be μ − 1.
func groupsPerChain(alpha spec.Ratio, jobs int) int {
	if jobs <= 1 {
		return 1
	}
	num, den := alpha.Fraction()
	estimate := 2 * math.Log(float64(jobs)) / math.Log1p(float64(num)/float64(den-num))
	k := math.Round(estimate)
	// Floats decide unless they are in doubt. An α so small that k is vast makes every chain shorter than k.
	if math.Abs(estimate-k) > 1e-6 || k > 1e5 {
		return 1 + int(math.Ceil(min(estimate, sim.MaxJobs)))
	}
	power := func(base int64) *big.Int { return new(big.Int).Exp(big.NewInt(base), big.NewInt(int64(k)), nil) }
	if new(big.Int).Mul(power(den-num), big.NewInt(int64(jobs)*int64(jobs))).Cmp(power(den)) > 0 {
		k++
	}
	return 1 + int(k)
}
