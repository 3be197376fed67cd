package formats

import (
	"regexp"
	"strings"

	"github.com/machmin/machmin/workloads/jobfile/internal/rows"
)

// This file recognises formats that are not read, so that the error can name the format and say how to convert it.

const convertAdvice = "make a CSV of it with the columns release, start, end and cpus, and give --deadline observed --width-column cpus"

type otherFormat struct {
	looks   *regexp.Regexp // at the start of some early line
	message string
}

func otherFormats() []otherFormat {
	const jobID = `\d+(_\d+|_\[[^\]]*\]|\+\d+)?(\.\w+)?`
	return []otherFormat{
		{
			regexp.MustCompile(`(?m)^(\d\d/\d\d/\d{4} [\d:.]+;[A-Za-z];[^;]*;|Job Id: \S+$)`),
			"this is PBS or Torque accounting, which is not read; " + convertAdvice +
				". Its E records have them as etime, start, end and Resource_List.ncpus",
		},
		{
			regexp.MustCompile(`(?m)^(([^:\n]*:){8}\d{9,13}:\d+:\d+:|={20,}\nqname )`),
			"this is Grid Engine (SGE) accounting, which is not read; " + convertAdvice +
				". It has them as submission_time, start_time, end_time and slots",
		},
		{
			regexp.MustCompile(`(?i)\A\s*<(\?xml|!doctype html|html|head|meta|style|table)\b`),
			"this is HTML or XML, as some portals export under the name .xls; open it in a spreadsheet, and save it as .xlsx or as CSV",
		},
		{regexp.MustCompile(`(?m)^"JOB_FINISH" `), "this is LSF accounting, which is not read; " + convertAdvice},
		{
			regexp.MustCompile(`(?m)^JobId=\d+ `),
			"this is Slurm's job completion log or the output of scontrol, which is not read; run " + sacctCommand,
		},
		{regexp.MustCompile(`(?m)^meta:\n +(plugin|[sS]lurm):`), "this is sacct --yaml, which is not read; run " + sacctCommand},
		{
			regexp.MustCompile(`\A\s*(#.*\n\s*)*(.*[| ])?` + jobID + `[| ](.*[| ])?(` +
				isoTime.String() + `[| ].*\d:\d\d|[A-Z_]{6,}\+?[| ]+\d+:\d+)`),
			"this looks like the output of sacct --noheader, and a line above the values must name the columns; run " + sacctCommand,
		},
	}
}

// nameOtherFormat stops at a file that is no table of jobs, if it can say what it is.
func nameOtherFormat(t *Task) bool {
	head := t.In.Head
	for _, other := range otherFormats() {
		if other.looks.MatchString(head[:min(len(head), 1<<13)]) {
			t.Faults.Format = ""
			t.Faults.Stop(0, "%s", other.message)
			return true
		}
	}
	for line := 1; head != "" && line <= rows.MaxTitleLines; line++ {
		text, rest, _ := strings.Cut(head, "\n")
		if strings.TrimSpace(text) != "" && rows.StartsJSON(head) {
			t.Faults.Stop(line, "JSON starts on this line, and is read only with nothing above it")
			return true
		}
		head = rest
	}
	return false
}
