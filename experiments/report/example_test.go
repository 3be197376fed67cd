package report_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/report"
	"github.com/machmin/machmin/experiments/sweep"
)

func ExampleWrite() {
	ctx, catalog := context.Background(), experiments.Builtin()
	dir, err := os.MkdirTemp("", "results")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(dir) }()

	spec := strings.NewReader(`
		workload = [{ kind = "edf-trap", p = [2, 4, 8] }]
		policy = [{ kind = "edf" }]`)
	experiment, err := sweep.Read(ctx, spec, "trap.toml", catalog, sweep.LoadOptions{})
	if err == nil {
		_, err = experiment.Run(ctx, dir, sweep.Options{})
	}
	if err != nil {
		log.Fatal(err)
	}

	files, err := report.Write(ctx, dir, catalog, report.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, path := range append(files.Plots, files.Page) {
		fmt.Println(filepath.Base(path))
	}
	// Output:
	// trap-edf-trap-by-p.svg
	// trap-edf-trap-by-p.pdf
	// trap-by-policy.svg
	// trap-by-policy.pdf
	// worst-edf.svg
	// worst-edf.pdf
	// report.html
}
