package sim

// A Pool is a set of machines, and a policy's handle on them.
type Pool struct{}
