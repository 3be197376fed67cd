package experiments

import (
	"github.com/machmin/machmin/experiments/finds"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/script"
	"github.com/machmin/machmin/workloads"
)

// A Catalog is everything that a spec can name.
type Catalog struct {
	Policies  *policies.Catalog
	Workloads *workloads.Catalog
}

// Builtin returns a new catalogue of all that machmin ships.
func Builtin() Catalog {
	catalog := Catalog{Policies: policies.Builtin(), Workloads: workloads.Builtin()}
	_ = catalog.Workloads.Add(finds.Entry()) // its name is free, as the tests of finds show
	return catalog.WithScripts(script.In(""))
}

// WithScripts returns a copy of the catalogue in which script:file= reads from
// this folder. In Builtin, a script's relative path starts in the working directory.
func (c Catalog) WithScripts(folder *script.Folder) Catalog {
	c.Policies = c.Policies.WithBuiltin(folder.Entry())
	if c.Workloads != nil {
		c.Workloads = c.Workloads.WithResolver(script.Name, folder.Workload)
	}
	return c
}
