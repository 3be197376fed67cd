package workloads_test

import (
	"fmt"
	"log"
	"math/rand/v2"

	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
	"github.com/machmin/machmin/workloads"
)

func Example() {
	choice, err := workloads.Builtin().Choose("agreeable:n=4,load=2")
	if err != nil {
		log.Fatal(err)
	}
	instance, err := choice.Generate(1)
	fmt.Println(instance.Jobs, err)
	// Output: [(4,8,12) (10,1,41) (22,33,58) (39,9,120)] <nil>
}

// A generator of one's own is an entry with its parameters and one function.
func ExampleCatalog_Add() {
	catalog := workloads.Builtin()
	err := catalog.Add(workloads.Entry{
		Name:    "shifts",
		Summary: "one job at the start of each shift, due at the end of the next",
		Class:   sim.Agreeable,
		Params:  []spec.Param{spec.Int("n", "shifts", 10, 1, 1000)},
		Generate: func(values spec.Values, random *rand.Rand) (workloads.Instance, error) {
			var jobs []sim.Job
			for shift := range values.Int("n") {
				jobs = append(jobs, sim.Job{Release: 8 * shift, Processing: 1 + random.Int64N(16), Deadline: 8*shift + 16})
			}
			return workloads.Instance{Jobs: jobs}, nil
		},
	})
	if err != nil {
		log.Fatal(err)
	}
	_, err = catalog.Choose("shifts:n=0")
	fmt.Println(err)
	// Output: shifts: n is 0; expected a whole number from 1 to 1000
}
