package policies

import (
	"fmt"
	"math/big"
	"math/bits"

	"github.com/machmin/machmin/optimum"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

// sizeClassCount is the number of powers of two up to sim.MaxTime.
const sizeClassCount = 61

// sizeClass is the k with 2^(k−1) < p ≤ 2^k.
func sizeClass(job sim.Job) int { return bits.Len64(uint64(job.Processing - 1)) }

func sizeClassesEntry() Entry {
	bound := func(classes int) *big.Rat { return product(whole(6*max(classes, 1)), sum(whole(1), euler())) }
	return Entry{
		Name: "size-classes", NonPreemptive: true, Theorem: "after Saha; " + proofOf("size-classes"),
		Summary: "machines of their own for each power of two in size; jobs by EarlyFit, or rounded to slots of that length",
		Online:  func(spec.Values) sim.Plan { return sizeClasses(euler()) },
		Formula: "(6 + 6e)·K, for K classes of size",
		Bound:   func(_ spec.Values, jobs int) *big.Rat { return bound(min(jobs, sizeClassCount)) },
		BoundOn: func(_ spec.Values, jobs []sim.Job) *big.Rat {
			var present uint64
			for _, job := range jobs {
				present |= 1 << sizeClass(job)
			}
			return bound(bits.OnesCount64(present))
		},
	}
}

// sizeClasses spawns each class's two pools when they get their first job.
func sizeClasses(scale *big.Rat) sim.Plan {
	return sim.Plan{Name: "size classes", Sizing: sim.Online, NonPreemptive: true, Rule: func(pool *sim.Pool) sim.Policy {
		var early, slotted [sizeClassCount]*sim.Pool
		return router(func(batch []sim.Task) {
			for _, task := range batch {
				class := sizeClass(task.Job)
				length, to := int64(1)<<class, &early[class]
				_, holdsSlot := inSlots(task.Job, length)
				if holdsSlot {
					to = &slotted[class]
				}
				if *to == nil {
					plan := EarlyFit()
					if holdsSlot {
						plan = slotsByDensity(length, scale)
					}
					*to = pool.Spawn(named(fmt.Sprint("p up to ", length), plan))
				}
				pool.Hand(task.ID, *to)
			}
		})
	}}
}

// slotsByDensity is unit-online with a slot as the unit of time. A job may end before its slot does.
func slotsByDensity(length int64, scale *big.Rat) sim.Plan {
	return sim.Plan{Name: "slots", Sizing: sim.Online, Rule: func(pool *sim.Pool) sim.Policy {
		return &densitySlots{slotQueue{dispatcher{pool: pool}, length}, optimum.NewDensityContext(pool.Context(), scale)}
	}}
}

type densitySlots struct {
	slotQueue
	density *optimum.Density
}

func (d *densitySlots) Release(batch []sim.Task) {
	for _, task := range batch {
		unit, _ := inSlots(task.Job, d.length)
		d.density.Add(unit)
		d.enqueue(task.ID, unit.Deadline)
	}
}

func (d *densitySlots) Decide() {
	if d.atSlotStart() {
		d.pool.Open(d.density.Machines() - d.pool.Machines())
		d.startUpTo(d.pool.Machines())
	}
	if d.waiting.Len() > 0 {
		d.wakeAtNextSlot()
	}
}
