package policies

import (
	"github.com/machmin/machmin/internal/minheap"
	"github.com/machmin/machmin/sim"
)

// chains are the sets Sᵢ of Section 6.1. They keep their memory from one release to the next.
type chains struct {
	all   [][]sim.JobID
	open  minheap.Heap[int] // chains that can take the job in hand, first one first
	short minheap.Heap[int] // the others, by falling laxity of their last job
}

// build puts each job in the first chain whose last job has laxity ≥ d − t, else
// in a new one. The jobs come by falling deadline, so a chain that is open to one stays open.
func (c *chains) build(pool *sim.Pool, jobs []sim.Task) [][]sim.JobID {
	c.open.Clear()
	c.short.Clear()
	count := 0
	for _, job := range jobs {
		for c.short.Len() > 0 {
			chain, laxity := c.short.Min()
			if -laxity.Major < job.Deadline-pool.Now() {
				break
			}
			c.short.Pop()
			c.open.Set(chain, minheap.Key{Major: int64(chain)})
		}
		chain := count
		if c.open.Len() > 0 {
			chain, _ = c.open.Pop()
		} else {
			if count++; count > len(c.all) {
				c.all = append(c.all, nil)
			}
			c.all[chain] = c.all[chain][:0]
		}
		c.all[chain] = append(c.all[chain], job.ID)
		c.short.Set(chain, minheap.Key{Major: -pool.Laxity(job.ID)})
	}
	return c.all[:count]
}
