package optimum_test

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/machmin/machmin/internal/publicdata"
	"github.com/machmin/machmin/optimum"
	"github.com/machmin/machmin/sim"
)

func readText(t *testing.T, path ...string) *strings.Reader {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return strings.NewReader(string(text))
}

func TestNonPreemptiveMatchesTheReferenceCases(t *testing.T) {
	checked := 0
	for cases := json.NewDecoder(readText(t, "../testdata/cases/optima.jsonl")); cases.More(); checked++ {
		var want struct {
			Triples  [][3]int64 `json:"jobs"`
			Machines int        `json:"non_preemptive"`
		}
		if err := cases.Decode(&want); err != nil {
			t.Fatal(err)
		}
		jobs := make([]sim.Job, len(want.Triples))
		for row, rpd := range want.Triples {
			jobs[row] = sim.Job{Release: rpd[0], Processing: rpd[1], Deadline: rpd[2]}
		}
		if got := checkedBracket(t, jobs, optimum.DefaultSteps); got.Lower != want.Machines || !got.Exact() {
			t.Errorf("%v: got [%d, %d], want %d", jobs, got.Lower, got.Upper, want.Machines)
		}
	}
	if checked == 0 {
		t.Error("there are no reference cases")
	}
}

// readItems reads a count, a capacity and that many sizes, as jobs (0, size, capacity).
func readItems(t *testing.T, text *strings.Reader) []sim.Job {
	t.Helper()
	next := func() (number int64) {
		if _, err := fmt.Fscan(text, &number); err != nil {
			t.Fatal(err)
		}
		return number
	}
	jobs, capacity := make([]sim.Job, next()), next()
	for row := range jobs {
		jobs[row] = sim.Job{Processing: next(), Deadline: capacity}
	}
	return jobs
}

func TestBinPackingBracketsHoldThePublishedOptima(t *testing.T) {
	folder := publicdata.Path(t, "binpacking")
	rows, err := csv.NewReader(readText(t, folder, "optima.csv")).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	exact := 0
	for _, row := range rows[1:] {
		published, err := strconv.Atoi(row[3])
		if err != nil {
			t.Fatal(err)
		}
		bracket := checkedBracket(t, readItems(t, readText(t, folder, row[0])), optimum.DefaultSteps)
		if bracket.Lower > published || bracket.Upper < published {
			t.Errorf("%s: [%d, %d] misses %d", row[0], bracket.Lower, bracket.Upper, published)
		}
		if bracket.Exact() {
			exact++
		}
	}
	if exact < 14 {
		t.Errorf("only %d of %d are exact", exact, len(rows)-1)
	}
}
