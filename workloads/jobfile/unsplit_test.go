package jobfile_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/machmin/machmin/workloads/jobfile"
)

func readUnsplit(t *testing.T, text string, opts jobfile.Options) *jobfile.File {
	t.Helper()
	opts.Unsplit = true
	file, err := jobfile.Read(strings.NewReader(text), "in", opts)
	if err != nil {
		t.Fatal(err)
	}
	return file
}

func TestUnsplitTable(t *testing.T) {
	const text = "id,n,count,start,requested," + plainHeader + "c,1,1,,soon,0,1,2\na,3,2,1,2.5,0,2,9\nb,4,1,3,,0,2,9\n"
	file := readUnsplit(t, text, jobfile.Options{WidthColumn: "n"})
	if got := describe(file); got != "c(0,1,2) a(0,2,9) b(0,2,9)" || !slices.Equal(file.Copies(), []int{1, 6, 4}) || file.Pieces() != 11 {
		t.Errorf("the rows are %s, with the copies %v", got, file.Copies())
	}
	split, err := file.Split()
	if want := mustRead(t, text, "width-column=n"); err != nil || describe(split) != describe(want) ||
		!slices.Equal(split.Notes(), want.Notes()) {
		t.Errorf("split, the jobs are %s: %v", describe(split), err)
	}
	whole, err := file.Whole()
	if err != nil {
		t.Fatal(err)
	}
	got := fmt.Sprint(whole.ID(2), " ", whole.Widths, whole.Requested, whole.ObservedPeak, whole.DeadlinesTellRunTimes)
	if want := "a#2 [1 3 3 4] [0 3 3 0] 6 false"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestUnsplitLog(t *testing.T) {
	file := readUnsplit(t, swfRow("1 0 0 5 1000000000 1 9 1")+swfRow("2 0 4 5 7 1 -1 1")+swfRow("3 0 -1 5 9 1 -1 1"),
		jobfile.Options{Deadline: "slack=1"})
	if _, err := file.Split(); !errors.Is(err, jobfile.ErrTooManyJobs) {
		t.Errorf("splitting gave %v", err)
	}
	whole, err := file.Whole()
	if err != nil {
		t.Fatal(err)
	}
	got := fmt.Sprint(whole.Widths, whole.Requested, whole.ObservedPeak, whole.DeadlinesTellRunTimes)
	if want := "[1000000000 7 9] [9 0 0] 1000000007 true"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestWhatALogRecords(t *testing.T) {
	swf := "; MaxProcs: 12 (8 4)\n" + swfRow("1 0 0 5 1 1 9 1") + swfRow("2 3 4.25 5 7 1 -1 1") + swfRow("3 3 -1 5 9 1 -1 1")
	for text, want := range map[string]string{
		swf: "12 [0 4.25 -1]",
		"count,start,release,processing\n2,3,1.5,2\n":                                                                  "0 [15 15]",
		`{"nb_res":4,"jobs":[{"id":1,"subtime":0,"res":1,"profile":"a"}],"profiles":{"a":{"type":"delay","delay":2}}}`: "4 []",
	} {
		whole, err := readUnsplit(t, text, jobfile.Options{Deadline: "slack=1"}).Whole()
		if err != nil {
			t.Fatal(err)
		}
		if got := fmt.Sprint(whole.ObservedMachines, whole.ObservedWaits); got != want {
			t.Errorf("%q: got %s, want %s", text, got, want)
		}
	}
}
