package grid

import (
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/script"
	"github.com/machmin/machmin/spec"
)

// results.Version changes when a built-in policy or workload does. For a user's
// own, only the executable shows whether the code is the same. So its digest
// is part of the keys of their runs.

// identifyBuild sets the build, but only if the experiment uses a policy or workload that is not built in.
func (g *Grid) identifyBuild(given string) (err error) {
	if !slices.ContainsFunc(g.policies, g.hasOwnPolicy) &&
		!slices.ContainsFunc(g.workloads, func(w *workloadBlock) bool {
			return w.source != results.File && !g.Catalog.Workloads.IsBuiltin(w.kind())
		}) {
		return nil
	}
	if g.build = given; given == "" {
		if g.build, err = executableDigest(); err != nil {
			return fmt.Errorf("cannot identify this build, which has policies or workloads of its own: %w", err)
		}
	}
	return nil
}

// isOwnPolicy also looks at the policy that it wraps. A script's "of" is its own parameter.
func isOwnPolicy(catalog *policies.Catalog, s spec.Spec) bool {
	wrapped, wraps := s.Lookup(results.WrappedKey)
	return !catalog.IsBuiltin(s.Name) || wraps && s.Name != script.Name && !catalog.IsBuiltin(wrapped)
}

func (g *Grid) hasOwnPolicy(p *policyBlock) bool {
	for cell := range g.checked(p.cells) {
		if s, _ := spec.Parse(p.spec(cell)); isOwnPolicy(g.Catalog.Policies, s) { // it has been checked
			return true
		}
	}
	return false
}

func executableDigest() (string, error) {
	path, err := os.Executable()
	if err != nil {
		return "", err
	}
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer func() { _ = file.Close() }() // only read
	digest := sha256.New()
	_, err = io.Copy(digest, file)
	return fmt.Sprintf("%x", digest.Sum(nil)), err
}
