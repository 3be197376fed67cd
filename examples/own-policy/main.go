// Own-policy is machmin with two policies and a generator that live outside it.
package main

import (
	"github.com/machmin/machmin/cli"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/workloads"
)

func config() cli.Config {
	return cli.Config{
		Policies:  []policies.Entry{headStartEntry(), composedEntry()},
		Workloads: []workloads.Entry{shiftsEntry()},
	}
}

func main() { cli.Main(config()) }
