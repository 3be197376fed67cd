package document_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/machmin/machmin/experiments/internal/grid/document"
)

func TestTextAndCommentsAreNoNesting(t *testing.T) {
	deep := strings.Repeat("[{a.", 40)
	for _, value := range []string{
		`"\"` + deep + `"`, `'` + deep + `\'`, `"""` + deep + "\n" + `\"""""`, `'''` + deep + "\n" + `'''''`, `"" # '` + deep,
		"[" + strings.Repeat("0.5, ", 40) + "\n]",
	} {
		doc, top, err := document.Parse("s.toml", "first = "+value+"\r\nlast = 1")
		if err != nil {
			t.Fatalf("%s: %v", value, err)
		}
		top.Faultf("last", "here")
		if got, want := fmt.Sprint(doc.Err()), fmt.Sprintf("s.toml:%d: here", 2+strings.Count(value, "\n")); got != want {
			t.Errorf("%s: got %s, want %s", value, got, want)
		}
	}
}

func TestOnlyATimeTypedWithoutSecondsLacksThem(t *testing.T) {
	for value, want := range map[string]bool{
		"10:00": true, "10:00 # 10:00:00": true, "10:00:00": false, "10:00:00 # = 10:00": false, `"10:00"`: false, "600": false,
	} {
		_, top, err := document.Parse("s.toml", "slurm = {time = "+value+"\n}")
		if err != nil || top.Table("slurm").LacksSeconds("time") != want {
			t.Errorf("%s: want %v (%v)", value, want, err)
		}
	}
}

func TestFaultsAreCutOffAtAHundred(t *testing.T) {
	var text strings.Builder
	for i := range 500 {
		fmt.Fprintf(&text, "key%d = 1\n", i)
	}
	doc, top, err := document.Parse("s.toml", text.String())
	if err != nil {
		t.Fatal(err)
	}
	top.Allow("seed")
	if got := fmt.Sprint(doc.Err()); strings.Count(got, "unknown key") != 100 || !strings.HasSuffix(got, "more faults than these 100") {
		t.Error(got)
	}
}
