package workloads

import "strconv"

// LeastJobs is a number of jobs that each instance of the choice reaches, known without making one.
// It is 0 where the parameters do not show it, for a script, and for an entry that is not built in.
func (c *Catalog) LeastJobs(choice Choice) int {
	if !c.IsBuiltin(choice.entry.Name) || c.resolvers[choice.entry.Name] != nil {
		return 0
	}
	key := "n"
	switch choice.entry.Name {
	case "edf-trap":
		key = "p"
	case "edf-burst":
		key = "m"
	}
	text, _ := choice.values.Full().Lookup(key)
	jobs, _ := strconv.Atoi(text)
	return jobs
}
