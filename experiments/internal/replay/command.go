package replay

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/internal/shell"
	"github.com/machmin/machmin/optimum"
	"github.com/machmin/machmin/spec"
	"github.com/machmin/machmin/workloads"
)

// Command is the shell command that makes this run alone, and gives its figures.
func (r Replayer) Command(run *results.Run) string {
	if len(run.Scripts()) > 0 && strings.Contains(r.InputFolder, ",") { // a spec cannot hold a comma
		folder := results.Resolve(r.InputFolder)
		if r.InputFolder = "."; filepath.Base(r.Program) != r.Program {
			r.Program = results.Resolve(r.Program)
		}
		return shell.Join("cd", folder) + " && " + r.Command(run)
	}
	program, policy := shell.Quote(r.Program), r.policyFlags(run)
	switch {
	case run.Source == results.Adversary:
		return fmt.Sprintf("%s duel %s %s", program, shell.Quote(r.fromHere(run.Workload)), policy)
	case run.Seed != nil:
		generated, _ := r.generate(run) // if that fails, so does the command
		return fmt.Sprintf("%s gen %s --seed %d | %[1]s run - %[4]s%s",
			program, shell.Quote(r.fromHere(run.Workload)), *run.Seed, policy, r.flags(generated.KnownOptimum))
	}
	return strings.TrimSpace(r.runCommand(results.InputPath(r.InputFolder, run.Workload), run, 0) + " " + run.ReaderFlags)
}

// CommandOn is the shell command that gives the run's figures on its jobs, saved as a plain file at path.
func (r Replayer) CommandOn(path string, run *results.Run) string {
	var generated workloads.Instance
	if run.Seed != nil {
		generated, _ = r.generate(run) // without the generator, no optimum is known
	}
	return r.runCommand(path, run, generated.KnownOptimum)
}

func (r Replayer) runCommand(path string, run *results.Run, knownOptimum int) string {
	if strings.HasPrefix(path, "-") {
		path = "./" + path
	}
	return shell.Join(r.Program, "run", path) + " " + r.policyFlags(run) + r.flags(knownOptimum)
}

// fromHere gives the spec of a policy or a workload with the path by which a command finds its script.
func (r Replayer) fromHere(text string) string {
	path, isScript := results.ScriptOf(text)
	if !isScript {
		return text
	}
	s, _ := spec.Parse(text) // it has been run
	return results.WithScript(s, results.InputPath(r.InputFolder, path)).String()
}

func (r Replayer) policyFlags(run *results.Run) string {
	words := []string{"--policy", r.fromHere(run.Policy)}
	for _, count := range run.Counts() {
		words = append(words, "--"+experiments.FlagOf(count.Key), count.Value)
	}
	if run.PolicySeed != nil {
		words = append(words, "--seed", fmt.Sprint(*run.PolicySeed))
	}
	return shell.Join(words...)
}

// flags make the run command find the optimum that the sweep found.
func (r Replayer) flags(knownOptimum int) (flags string) {
	if r.Manifest.Steps != optimum.DefaultSteps {
		flags = fmt.Sprint(" --steps ", r.Manifest.Steps)
	}
	if knownOptimum > 0 {
		flags += fmt.Sprint(" --known-optimum ", knownOptimum)
	}
	return flags
}
