package search_test

import (
	"context"
	"fmt"
	"log"

	"github.com/machmin/machmin/experiments/search"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
)

func Example() {
	edf, err := policies.Builtin().Choose("edf")
	if err != nil {
		log.Fatal(err)
	}
	find, err := search.Run(context.Background(), search.Options{Policy: edf, Class: sim.EqualP, Optimum: 2, Budget: 1000})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("EDF needs", *find.Needed, "machines for", len(find.Instance), "jobs that fit on", *find.Optimum)
	// Output: EDF needs 3 machines for 3 jobs that fit on 2
}
