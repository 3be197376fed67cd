package grid

import (
	"slices"
	"strings"
	"sync/atomic"

	"github.com/machmin/machmin/experiments/internal/grid/document"
	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/internal/suggest"
	"github.com/machmin/machmin/script"
	"github.com/machmin/machmin/spec"
	"github.com/machmin/machmin/workloads"
)

// A block is a [[workload]] or [[policy]] table with one of its kinds or files.
// Its cells are the combinations of its settings, the last key changing fastest.
type block struct {
	table      *document.Table
	role       string // "workload" or "policy"
	headKey    string // "kind" or "file"
	head       string
	headIsAxis bool
	settings   []document.Setting
	notInSpec  []string // keys of settings that are no parameters of the head
	cells      int
}

type workloadBlock struct {
	block
	name     string
	source   results.Source
	repeats  int
	lastCell atomic.Pointer[workloadCell]
	jobs     map[int]int // of the cells with large instances

	policies []*policyBlock // that meet it
	// runsEach is the number of their cells, and so of the runs on each instance.
	runsEach                int
	firstInstance, firstRun int
}

// readBlocks reads all but the reserved keys as settings. A faulty one is left
// out, so that the others are still checked.
func readBlocks(table *document.Table, role, headKey string, reserved ...string) []block {
	b := block{table: table, role: role, headKey: headKey, cells: 1}
	for _, key := range table.Keys() {
		if key == headKey || slices.Contains(reserved, key) {
			continue
		}
		if setting, ok := table.Setting(key, results.MaxRuns); ok {
			b.settings = append(b.settings, setting)
			b.cells = product(b.cells, setting.Len)
		}
	}
	heads, ok := table.Setting(headKey, 1)
	if !ok {
		return nil
	}
	var blocks []block
	for i := range heads.Len {
		b.head, b.headIsAxis = heads.At(i), heads.IsAxis
		if slices.ContainsFunc(blocks, func(other block) bool { return other.head == b.head }) {
			table.Faultf(headKey, "%s holds %q twice", headKey, b.head)
		}
		blocks = append(blocks, b)
	}
	return blocks
}

// product stops growing past the limit, so that it cannot overflow.
func product(a, b int) int { return int(min(int64(a)*int64(b), results.MaxRuns+1)) }

func missingKind(table *document.Table, expected string, keys ...string) {
	for _, key := range table.Keys() {
		if slices.Contains(keys, strings.ToLower(key)) {
			table.Faultf(key, "%v", suggest.Unknown("key", key, keys))
			return
		}
	}
	table.Faultf("", "kind is missing among the keys %q; expected %s", table.Keys(), expected)
}

func (g *Grid) readWorkload(table *document.Table, repeats int) {
	name, headKey, reserved := table.Text("name"), "kind", []string{"name", "repeats", "file"}
	switch {
	case isScript(table):
		reserved = reserved[:2] // the file is a key of its spec
	case table.Has("kind") && table.Has("file"):
		table.Faultf("file", `kind and file are both given; expected one of them, unless the kind is "script"`)
	case table.Has("file"):
		headKey = "file"
	case !table.Has("kind"):
		missingKind(table, `kind = "general" or the like, or file = "jobs.csv"`, "kind", "file")
	}
	var blocks []block
	if table.Has(headKey) {
		blocks = readBlocks(table, "workload", headKey, reserved...)
	}
	if len(blocks) == 0 { // no cells, but a name that policies may use
		blocks = []block{{table: table}}
	}
	for _, b := range blocks {
		w := &workloadBlock{block: b, name: name, repeats: readRepeats(table, repeats)}
		if name == "" {
			w.name = b.head
		}
		g.classify(w)
		g.workloads = append(g.workloads, w)
	}
}

// isScript reports whether a table's one kind is script.
func isScript(table *document.Table) bool {
	if !table.Has("kind") {
		return false
	}
	kinds, ok := table.Setting("kind", 1)
	return ok && kinds.Len == 1 && (&block{head: kinds.At(0)}).kind() == script.Name
}

// sourceOf is Random for an entry that draws.
func sourceOf(entry workloads.Entry) results.Source {
	switch {
	case entry.Adversary != nil:
		return results.Adversary
	case entry.Hard:
		return results.Construction
	}
	return results.Random
}

// scriptSource looks at the cells, since a script may draw for some keys alone. It is Random if any cell is.
func (g *Grid) scriptSource(w *workloadBlock) results.Source {
	const mostCells = 10_000
	found := map[results.Source]bool{}
	for cell := range min(w.cells, mostCells) {
		if workload, err := g.Catalog.Workloads.Choose(w.spec(cell)); err == nil { // a fault has a message of its own
			found[sourceOf(workload.Entry())] = true
		}
	}
	switch {
	case found[results.Adversary] && len(found) > 1:
		w.table.Faultf("file", "file holds both generators and adversaries; give each sort a [[workload]] of its own")
	case found[results.Adversary]:
		return results.Adversary
	case found[results.Construction] && len(found) == 1:
		return results.Construction
	}
	return results.Random
}

// classify finds where a workload's jobs come from. A workload that is not random runs once, unless its own
// table gives repeats. Such repeats differ only in the seeds of the randomized policies.
func (g *Grid) classify(w *workloadBlock) {
	w.source = results.Random
	for _, entry := range g.Catalog.Workloads.Entries() {
		if entry.Name == w.kind() {
			w.source = sourceOf(entry)
		}
	}
	if w.headKey == "file" {
		w.source = results.File
	} else if w.kind() == script.Name {
		w.source = g.scriptSource(w)
	}
	if w.source != results.Random && (!w.table.Has("repeats") || w.headIsAxis) {
		w.repeats = 1
	}
}

// checkRepeats refuses repeats that would all be the same run.
func (g *Grid) checkRepeats(w *workloadBlock) {
	if w.source == results.Random || w.repeats == 1 {
		return
	}
	for _, p := range w.policies {
		for cell := range g.checked(p.cells) {
			// A faulty policy has a message of its own.
			if policy, err := g.Catalog.Policies.Choose(p.spec(cell)); err != nil || policy.Entry().Randomized {
				return
			}
		}
	}
	w.table.Faultf("repeats", "repeats is %d, but %s is not random and runs once, as no randomized policy meets it; leave repeats out",
		w.repeats, w.head)
}

// dropSettings works on a copy, since the blocks of one table share their settings.
func (b *block) dropSettings(drop func(document.Setting) bool) {
	b.settings, b.cells = slices.DeleteFunc(slices.Clone(b.settings), drop), min(b.cells, 1)
	for _, setting := range b.settings {
		b.cells = product(b.cells, setting.Len)
	}
}

// kind is the head without the arguments that it may carry, as in "edf:augment=2".
func (b *block) kind() string {
	name, _, _ := strings.Cut(b.head, ":")
	return strings.TrimSpace(name)
}

// args gives the values of a cell, in the order of the keys.
func (b *block) args(cell int) []spec.Arg {
	args := make([]spec.Arg, len(b.settings))
	for i, setting := range slices.Backward(b.settings) {
		args[i] = spec.Arg{Key: setting.Key, Value: setting.At(cell % setting.Len)}
		cell /= setting.Len
	}
	return args
}

// spec gives a cell as a user would type it.
func (b *block) spec(cell int) string {
	args := slices.DeleteFunc(b.args(cell), func(arg spec.Arg) bool { return slices.Contains(b.notInSpec, arg.Key) })
	text := spec.Spec{Name: b.head, Args: args}.String()
	if rest, hasArgs := strings.CutPrefix(text, b.head+":"); hasArgs && strings.Contains(b.head, ":") {
		return b.head + "," + rest
	}
	return text
}

// axisNames gives the columns of the block's axes.
func (b *block) axisNames() []string {
	var names []string
	if b.headIsAxis {
		names = append(names, b.role+"."+b.headKey)
	}
	for _, setting := range b.settings {
		if setting.IsAxis {
			names = append(names, b.role+"."+setting.Key)
		}
	}
	return names
}

// addAxisValues enters the head and the args, of which only those on an axis reach a column.
func (b *block) addAxisValues(values map[string]string, args []spec.Arg) {
	values[b.role+"."+b.headKey] = b.head
	for _, arg := range args {
		values[b.role+"."+arg.Key] = arg.Value
	}
}
