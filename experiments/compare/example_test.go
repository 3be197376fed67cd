package compare_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"slices"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/compare"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
)

// Three jobs of two ticks, all due at 3, fit on two machines. EDF needs three.
func Example() {
	ctx := context.Background()
	jobs := slices.Repeat([]sim.Job{{Release: 0, Processing: 2, Deadline: 3}}, 3)
	instance := experiments.NewInstance(jobs, experiments.InstanceOptions{})
	choices, _ := compare.Applicable(policies.Builtin(), jobs)
	choices = slices.DeleteFunc(choices, func(c policies.Choice) bool { return c.String() != "edf" })

	c, err := compare.Run(ctx, instance, choices, compare.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("optimum", c.Optimum, "and", c.Rows[0].Choice, c.Rows[0].Machines())

	points, _, err := compare.Tradeoff(ctx, instance, c, compare.Options{})
	if err == nil {
		err = compare.WriteCSV(os.Stdout, points)
	}
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// optimum 2 and edf 3
	// machines,policy,missed,jobs_share,work_share,max_work_share
	// 1,edf,2,0.333333,0.333333,0.5
	// 2,edf,1,0.666666,0.666666,1
	// 3,edf,0,1,1,1
}
