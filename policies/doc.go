// Package policies holds the scheduling rules, the combinators that build
// policies from them, and the catalogue that names each policy and states its guarantee.
//
// A rule, such as [EDF], runs on whatever machines its pool has. [Fixed] gives
// it a pool, [Split] routes jobs to pools, and [Double] turns a policy that is
// told the optimum m into one that is not. Theorem numbers are those of Chen,
// Megow and Schewior, "New Results on Online Resource Minimization".
package policies
