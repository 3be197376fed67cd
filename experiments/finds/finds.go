// Package finds holds the worst instances that searches have found, as jobs files
// built into the binary. commands.txt gives the search behind each. A released file never
// changes, since stored experiments name it.
package finds

import (
	"bytes"
	"embed"
	"io/fs"
	"math/rand/v2"
	"strings"

	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
	"github.com/machmin/machmin/workloads"
	"github.com/machmin/machmin/workloads/jobfile"
)

//go:embed *.csv
var files embed.FS

// Entry is the generator "find", whose parameter "of" names a file, without its ".csv".
func Entry() workloads.Entry {
	names, _ := fs.Glob(files, "*.csv") // it fails only for a bad pattern
	for i, name := range names {
		names[i] = strings.TrimSuffix(name, ".csv")
	}
	return workloads.Entry{
		Name: "find", Class: sim.General, Hard: true,
		Summary:  "the worst instance that a search found for a policy",
		Params:   []spec.Param{spec.Choice("of", "the policy, and the class where its name does not say", "agreeable", names...)},
		Generate: read,
	}
}

func read(values spec.Values, _ *rand.Rand) (workloads.Instance, error) {
	name := values.Text("of") + ".csv"
	content, err := files.ReadFile(name)
	if err != nil {
		return workloads.Instance{}, err
	}
	file, err := jobfile.Read(bytes.NewReader(content), name, jobfile.Options{})
	if err != nil {
		return workloads.Instance{}, err
	}
	return workloads.Instance{Jobs: file.Jobs}, nil
}
