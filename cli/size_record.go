package cli

import (
	"io"
	"strings"

	"github.com/machmin/machmin/internal/prose"
)

// printRecord says what really happened, and what the model gives for the same jobs on the same machines.
func (s *sizing) printRecord(w io.Writer) {
	var lines prose.Notes
	ungrown := prose.If(s.asked.Growth != "", " without growth,")
	where := "In the log itself," + ungrown
	if record := s.record; record.Jobs > 0 {
		of := prose.If(record.Jobs < len(s.file.Jobs), " of the "+prose.Count(record.Jobs, "job")+" with a recorded start")
		lines.Add("%s %s%s were on time, with a mean wait of %s.", where, formatShare(record.Tally), of, formatWait(record.MeanWait))
		lines.AddIf(record.MeanWait == 0, "No job waited, so check that the log's releases are not just its starts.")
		where = "There"
	}
	lines.AddIf(s.file.ObservedPeak > 0, "%s the jobs kept at most %s busy at once.", where, prose.Count(s.file.ObservedPeak, "machine"))
	lines.AddIf(s.onOwn != nil && s.file.ObservedPeak > s.file.ObservedMachines, "That is more than it had, so the log is not exact.")
	switch own := prose.Count(s.file.ObservedMachines, "machine"); {
	case s.onOwn != nil:
		lines.Add("On the log's own %s,%s the model gives %s.", own, ungrown, listShares(s.onOwn))
		lines.Add("%s", s.howTheModelErrs())
	case s.file.ObservedMachines > 0:
		lines.Add("The model is not tried on the log's own %s, which %s.", own, s.ownSizeFault())
	case s.record.Jobs > 0 && s.share != nil && ungrown == "":
		lines.Add("To hold the model against that, give the real machine's size with --machines.")
	}
	if lines != nil {
		say(w, "\n%s", strings.Join(lines, "\n"))
	}
}

func (s *sizing) howTheModelErrs() string {
	if s.record.Jobs == 0 {
		return "The log has no waits to hold those shares on time against."
	}
	var names [3][]string // of the policies above, at and below the record
	for _, row := range s.onOwn {
		side := 1 - row.Compare(s.record.Tally)
		names[side] = append(names[side], row.Policy.String())
	}
	var parts []string
	for side, verdict := range [...]string{"more hopeful than", "as hopeful as", "less hopeful than"} {
		if names[side] != nil {
			parts = append(parts, verdict+prose.Either(parts == nil, " the record", " it")+" under "+prose.List(names[side], "and"))
		}
	}
	return "So the model is " + strings.Join(parts, ", and ") + "."
}
