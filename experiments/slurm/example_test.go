package slurm_test

import (
	"context"
	"fmt"
	"log"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/slurm"
	"github.com/machmin/machmin/experiments/sweep"
)

// This needs a cluster. The tasks run a program that has the sweep command, such as one that calls cli.Main.
func Example() {
	ctx := context.Background()
	experiment, err := sweep.Load(ctx, "study.toml", experiments.Builtin(), sweep.LoadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	launcher, err := slurm.New(experiment.Slurm(), slurm.Options{Executable: "bin/machmin"})
	if err != nil {
		log.Fatal(err)
	}
	outcome, err := experiment.Distribute(ctx, "out", launcher, sweep.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(outcome.Runs, "runs")
}
