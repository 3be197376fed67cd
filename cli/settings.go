package cli

import (
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/workloads/jobfile"
)

// addSettingFlags declares the flags of all settings, or of those with these keys. The command must still call Settings.Check.
func addSettingFlags(command *cobra.Command, settings *experiments.Settings, keys ...string) {
	for _, setting := range experiments.AllSettings() {
		if keys == nil || slices.Contains(keys, setting.Key) {
			set := func(text string) error { return setting.Set(settings, text) }
			command.Flags().Func(experiments.FlagOf(setting.Key), setting.Help, set)
		}
	}
}

// settingFacts are the part of an answer that names the settings. A plain run has none.
type settingFacts struct {
	Settings map[string]string `json:"settings,omitempty"`

	text string
}

// factsOfSettings words the overhead in the file's unit too, unless file is nil.
func factsOfSettings(settings experiments.Settings, file *jobfile.File) settingFacts {
	facts := settingFacts{Settings: map[string]string{}, text: settings.String()}
	for _, arg := range settings.Args() {
		facts.Settings[arg.Key] = arg.Value
	}
	if overhead := settings.Engine.Overhead; file != nil && overhead > 0 && file.TicksPerUnit() > 1 {
		facts.text += fmt.Sprintf(" (a preemption costs %s, as a tick is the file's last decimal)", file.FormatDuration(overhead))
	}
	return facts
}

func (f settingFacts) printSettings(w io.Writer) {
	if f.text != "" {
		printField(w, "settings", "%s", f.text)
	}
}
