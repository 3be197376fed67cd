package experiments

import (
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/workloads"
)

// A Catalog is everything that a spec can name.
type Catalog struct {
	Policies  *policies.Catalog
	Workloads *workloads.Catalog
}

// Builtin returns a new catalogue of all that machmin ships.
func Builtin() Catalog {
	return Catalog{Policies: policies.Builtin(), Workloads: workloads.Builtin()}
}
