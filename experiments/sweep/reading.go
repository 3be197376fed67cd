package sweep

import (
	"fmt"
	"slices"
	"strings"

	"github.com/machmin/machmin/experiments/internal/results"
)

// settleReading deals with outdated runs in a merge, which cannot make them again. Shards that are all
// of one earlier release are merged as they are, and marked for the next sweep. A mix is refused.
func (f *folder) settleReading(merged *results.Manifest, inputFolder string, parts []part) error {
	var files, holders []string
	f.readings = &results.Readings{Now: merged, InputFolder: inputFolder, Found: func(run *results.Run) {
		files = append(files, run.InstanceName())
	}}
	for _, p := range parts {
		if !p.manifest.HasOldReading() {
			continue
		}
		isHolder := false
		err := p.manifest.JournalRuns(p.dir)(func(run *results.Run) error {
			isHolder = f.readings.IsOutdated(p.manifest, run) || isHolder
			return nil
		})
		if err != nil {
			return err
		}
		if isHolder {
			holders = append(holders, p.dir)
		}
	}
	reading := parts[0].manifest.Reading()
	merged.FirstReading, merged.SecondReading = holders != nil && reading == 1, holders != nil && reading == 2
	if holders == nil {
		return nil
	}
	doubt := "an earlier release may have read " + strings.Join(files, " and ") + " differently"
	if slices.ContainsFunc(parts, func(p part) bool { return p.manifest.Reading() != reading }) {
		return refusal(fmt.Errorf("%s, and its runs cannot join those of another; "+
			"start the sweep again in %s, which makes only those runs", doubt, strings.Join(holders, " and ")))
	}
	f.opts.Log.Warn().Msgf("%s; its runs are merged as they are, and a sweep in %s makes them again", doubt, f.dir)
	return nil
}
