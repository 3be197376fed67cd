package results

import (
	"slices"

	"github.com/machmin/machmin/script"
	"github.com/machmin/machmin/spec"
)

// ScriptOf gives the path of the script that a workload or a policy runs, alone or within a wrapper.
func ScriptOf(text string) (path string, ok bool) {
	s, _ := spec.Parse(text) // a faulty spec runs none
	if wrapped, _ := s.Lookup(WrappedKey); s.Name != script.Name && wrapped != script.Name {
		return "", false
	}
	return s.Lookup(script.FileKey)
}

// WithScript returns a spec that runs a script, with another path.
func WithScript(s spec.Spec, path string) spec.Spec {
	s.Args = slices.Clone(s.Args)
	for i, arg := range s.Args {
		if arg.Key == script.FileKey {
			s.Args[i].Value = path
		}
	}
	return s
}

// Scripts are the paths of those that make the run's jobs and its policy.
func (r *Run) Scripts() (paths []string) {
	if path, isScript := ScriptOf(r.Workload); isScript && r.Source != File {
		paths = append(paths, path)
	}
	if path, isScript := ScriptOf(r.Policy); isScript {
		paths = append(paths, path)
	}
	return paths
}
