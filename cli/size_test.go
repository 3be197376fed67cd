package cli_test

import (
	"strings"
	"testing"

	"github.com/machmin/machmin/internal/publicdata"
)

func TestSizeBeginsWithTheAnswerAndFitsAScreen(t *testing.T) {
	t.Run("example", func(t *testing.T) { checkSizeScreen(t, "../examples/planning/cluster.txt") })
	t.Run("KTH", func(t *testing.T) { checkSizeScreen(t, publicdata.Path(t, "swf/KTH-SP2-1996-2.1-cln.swf.gz")) })
}

func checkSizeScreen(t *testing.T, path string) {
	_, text, _ := machmin(t, "size", path, "--deadline", "slack=4h")
	if checkScreen(t, text, 45); !strings.HasPrefix(text, "For 95% of the ") {
		t.Errorf("the answer does not come first:\n%s", text)
	}
}

// The site has 52 stations.
func TestEveryPlugWasTakenAtJPL(t *testing.T) {
	_, out, _ := machmin(t, "opt", publicdata.Path(t, "ev/acn-jpl-2019-05-01_2019-08-31.csv.gz"), "--json", "--rate", "6.6", "--trim",
		"--release-column", "arrival", "--deadline-column", "departure", "--processing-column", "delivered_energy (kWh)")
	got := decode[struct {
		WindowsPeak int `json:"windows_peak"`
	}](t, out)
	if got.WindowsPeak != 52 {
		t.Errorf("got %d plugs", got.WindowsPeak)
	}
}
