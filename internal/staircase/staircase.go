// Package staircase counts the jobs and the optima of the family behind the lower bounds e and e + 1, without making the jobs.
package staircase

import "math/big"

// Step is the number of unit jobs that are released at time t, and are due at n.
func Step(n, t int64) int64 { return n * n / (n - t) }

// Optima gives m(t) for each t < n, their sum, and the number of jobs. m(t) is the
// greatest density of an interval [from, n); that from only moves on, so the cost is O(n).
func Optima(n int64) (optima []int64, sum, jobs int64) {
	var from, jobsSince int64
	for t := range n {
		jobs, jobsSince = jobs+Step(n, t), jobsSince+Step(n, t)
		for ; Step(n, from)*(n-from) < jobsSince; from++ {
			jobsSince -= Step(n, from)
		}
		optima = append(optima, (jobsSince+n-from-1)/(n-from))
		sum += optima[t]
	}
	return optima, sum, jobs
}

// Carried is θ of stair-rush, in which each unit job is k jobs of p ticks. Over
// some time, every non-preemptive policy carries θ·m(t) jobs that it has started.
func Carried(n, k, p int64) *big.Rat {
	optima, sum, jobs := Optima(n)
	theta := big.NewRat(k*jobs, k*sum+2*optima[n-1])
	return theta.Mul(theta, big.NewRat(p-1, p))
}
