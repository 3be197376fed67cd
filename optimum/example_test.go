package optimum_test

import (
	"context"
	"fmt"
	"log"
	"math/big"

	"github.com/machmin/machmin/optimum"
	"github.com/machmin/machmin/sim"
)

// No single interval holds more work than two machines can do, yet these jobs need three.
func Example() {
	early := sim.Job{Release: 0, Processing: 1, Deadline: 1}
	late := sim.Job{Release: 2, Processing: 1, Deadline: 3}
	jobs := []sim.Job{early, early, late, late, {Release: 0, Processing: 2, Deadline: 3}}

	solution, err := optimum.Preemptive(context.Background(), jobs)
	if err != nil {
		log.Fatal(err)
	}
	schedule, err := solution.Schedule()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("machines:", solution.Machines)
	fmt.Println("witness:", solution.Witness)
	fmt.Println("fault in the witness:", optimum.CheckWitness(jobs, solution.Witness, solution.Machines))
	fmt.Println("fault in the schedule:", schedule.Check(jobs, true))
	// Output:
	// machines: 3
	// witness: [{0 1} {2 3}]
	// fault in the witness: <nil>
	// fault in the schedule: <nil>
}

func ExampleTracker() {
	var tracker optimum.Tracker
	for release := range int64(3) {
		tracker.Add(sim.Job{Release: release, Processing: 2, Deadline: 4})
		exceeds, err := tracker.Exceeds(1)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("m(%d) > 1: %v\n", release, exceeds)
	}
	// Output:
	// m(0) > 1: false
	// m(1) > 1: false
	// m(2) > 1: true
}

func ExampleDensity() {
	density := optimum.NewDensity(big.NewRat(5, 2))
	density.Add(sim.Job{Release: 0, Processing: 1, Deadline: 6})
	density.Add(sim.Job{Release: 1, Processing: 2, Deadline: 4})
	fmt.Println(density.Value(), density.Machines())
	// Output: 2/3 2
}
