package sweep_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/sweep"
)

func Example() {
	const text = `
[[workload]]
kind = "edf-trap"
p = [3, 9]

[[policy]]
kind = ["edf", "llf"]
`
	ctx := context.Background()
	experiment, err := sweep.Read(ctx, strings.NewReader(text), "trap.toml", experiments.Builtin(), sweep.LoadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	dir, err := os.MkdirTemp("", "sweep")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(dir) }()
	if _, err := experiment.Run(ctx, dir, sweep.Options{}); err != nil {
		log.Print(err)
		return
	}
	cells, err := sweep.ReadSummary(dir)
	if err != nil {
		log.Print(err)
		return
	}
	for _, cell := range cells {
		fmt.Println(cell.Workload, cell.Policy, *cell.RatioMax)
	}
	// Output:
	// edf-trap:p=3 edf 2
	// edf-trap:p=3 llf 1
	// edf-trap:p=9 edf 5
	// edf-trap:p=9 llf 1
}
