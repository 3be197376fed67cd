// Package experiments measures a policy on an instance: it runs the engine,
// finds the machines that the policy needed, divides by the optimum, and holds
// the result against the proved bound. Sweeps, searches and reports are built
// on it, in the packages below this one.
package experiments
