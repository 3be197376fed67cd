package grid

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"slices"
	"strings"

	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/spec"
)

// canonical keeps the parameters that differ from their defaults, by name. So
// neither writing a default out nor a new parameter changes it.
func canonical(values spec.Values, params []spec.Param) spec.Spec {
	full := values.Full()
	defaults, _ := spec.Spec{Name: full.Name}.Bind(params) // the catalogue has checked them
	changed := slices.DeleteFunc(slices.Clone(full.Args), func(arg spec.Arg) bool {
		return slices.Contains(defaults.Full().Args, arg)
	})
	slices.SortFunc(changed, byKey)
	return spec.Spec{Name: full.Name, Args: changed}
}

func canonicalPolicy(policy policies.Choice) spec.Spec {
	return canonical(policy.Values(), policy.Entry().Params)
}

func byKey(a, b spec.Arg) int { return strings.Compare(a.Key, b.Key) }

// seedFrom has at most 15 digits, which a spreadsheet keeps.
func seedFrom(format string, args ...any) uint64 {
	digest := sha256.Sum256(fmt.Appendf(nil, format, args...))
	return binary.BigEndian.Uint64(digest[:]) >> 16
}

func (g *Grid) instanceSeed(cell *workloadCell, repeat int) uint64 {
	return seedFrom("%d %s %d", g.seed, cell.canonical, repeat)
}

// policySeed leaves out machines, tell and the settings, so that along those axes a policy draws the same numbers.
func (g *Grid) policySeed(b Batch, run *results.Run, policy policies.Choice) uint64 {
	instance := results.DigestOf(g.inputs, run.Workload) + " " + run.ReaderFlags
	if run.Source != results.File {
		cell, _ := g.chooseWorkload(b.workload, b.cell) // it has been chosen before
		instance = fmt.Sprint(g.instanceSeed(cell, b.repeat))
	} else if b.repeat > 0 {
		instance += fmt.Sprint(" repeat ", b.repeat)
	}
	return seedFrom("%d %s %v", g.seed, instance, canonicalPolicy(policy))
}
