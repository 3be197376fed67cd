package grid

import (
	"fmt"
	"regexp"
	"strings"
)

// A harmfulOption is an option of sbatch with which a sweep cannot submit or follow its job array.
type harmfulOption struct{ long, short, harm string }

func harmfulOptions() []harmfulOption {
	const (
		ours    = "the sweep sets the array, its folder and its script itself; leave it out"
		noID    = "sbatch would not hand over the job's id; leave it out"
		nothing = "sbatch would submit nothing; leave it out"
	)
	return []harmfulOption{
		{"--array", "-a", ours},
		{"--chdir", "-D", ours},
		{"--wrap", "", ours},
		{"--clusters", "-M", "the job array could not be followed; set SBATCH_CLUSTERS in the environment instead"},
		{"--quiet", "-Q", noID},
		{"--wait", "-W", noID},
		{"--test-only", "", nothing},
		{"--help", "-h", nothing},
		{"--usage", "", nothing},
		{"--version", "-V", nothing},
	}
}

// shortOption finds the first letter of a word such as -HQ that is not one of sbatch's harmless switches.
// What follows that letter is its value.
var shortOption = regexp.MustCompile(`^-[HOsv]*([^-HOsv])`)

// CheckSbatchArgs reports the first word that would keep a sweep from submitting or following its job array.
func CheckSbatchArgs(args []string) error {
	for i := range args {
		if err := checkSbatchArg(args, i); err != nil {
			return err
		}
	}
	return nil
}

func checkSbatchArg(args []string, i int) error {
	word := args[i]
	if !isOption(word) {
		if word != ":" && mayBeValue(args, i) {
			return nil
		}
		return fmt.Errorf(`args holds %q, where sbatch would stop reading options; expected one such as "--account=theory"`, word)
	}
	name, _, _ := strings.Cut(word, "=")
	if letter := shortOption.FindStringSubmatch(word); letter != nil {
		name = "-" + letter[1]
	}
	for _, option := range harmfulOptions() {
		if strings.HasPrefix(option.long, name) { // sbatch takes any prefix of a long option
			name = option.long
		} else if name != option.short {
			continue
		}
		if name != word {
			name += fmt.Sprintf(" (in %q)", word)
		}
		return fmt.Errorf("args holds %s: %s", name, option.harm)
	}
	return nil
}

func isOption(word string) bool { return strings.HasPrefix(word, "-") && word != "-" && word != "--" }

// mayBeValue reports whether the word follows an option that has no value yet. Only sbatch knows whether it takes one.
func mayBeValue(args []string, i int) bool {
	if i == 0 {
		return false
	}
	before := args[i-1]
	if strings.HasPrefix(before, "--") {
		return !strings.Contains(before, "=")
	}
	return isOption(before) && shortOption.FindString(before) == before
}
