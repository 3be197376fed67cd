package jobfile_test

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"strings"
	"testing"

	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/workloads/jobfile"
)

const plainHeader = "release,processing,deadline\n"

// read takes options as "key=value;key=value".
func read(t testing.TB, text, options string) (*jobfile.File, error) {
	t.Helper()
	var opts jobfile.Options
	for option := range strings.SplitSeq(options, ";") {
		if key, value, ok := strings.Cut(option, "="); ok {
			if err := opts.Set(key, value); err != nil {
				t.Fatal(err)
			}
		}
	}
	return jobfile.Read(strings.NewReader(text), "in", opts)
}

func mustRead(t testing.TB, text, options string) *jobfile.File {
	t.Helper()
	file, err := read(t, text, options)
	if err != nil {
		t.Fatal(err)
	}
	return file
}

// describe lists the jobs as id(r,p,d), in ticks.
func describe(file *jobfile.File) string {
	var jobs []string
	for i, job := range file.Jobs {
		jobs = append(jobs, file.ID(sim.JobID(i))+job.String())
	}
	return strings.Join(jobs, " ")
}

// A readCase wants the jobs, and some words in the notes and skip reasons, or none at all if there are no words.
type readCase struct{ name, text, options, jobs, remark string }

func runReadCases(t *testing.T, cases []readCase) {
	t.Helper()
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			file := mustRead(t, c.text, c.options)
			if got := describe(file); got != c.jobs {
				t.Errorf("jobs are %s, want %s", got, c.jobs)
			}
			remarks := strings.Join(append(file.Notes(), file.Account().Doubts...), "\n")
			for _, skip := range file.SkipReasons() {
				remarks += fmt.Sprint(skip)
			}
			if !strings.Contains(remarks, c.remark) || c.remark == "" && remarks != "" {
				t.Errorf("remarks are %q, want %q", remarks, c.remark)
			}
		})
	}
}

// A faultCase wants an error with each part of message, where … separates the parts.
type faultCase struct{ name, text, options, message string }

func runFaultCases(t *testing.T, cases []faultCase) {
	t.Helper()
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			_, err := read(t, c.text, c.options)
			wantError(t, err, c.message)
		})
	}
}

func wantError(t *testing.T, err error, message string) {
	t.Helper()
	for part := range strings.SplitSeq(message, "…") {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Fatalf("error is %v\nwant %q in it", err, part)
		}
	}
}

func gzipped(t testing.TB, text string) string {
	t.Helper()
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	if _, err := w.Write([]byte(text)); err != nil || w.Close() != nil {
		t.Fatal("cannot pack the text")
	}
	return packed.String()
}
