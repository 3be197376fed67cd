package canvas

import (
	"strings"
	"testing"
)

func TestAShortenedLabelKeepsTheValuesAtItsEnd(t *testing.T) {
	font := Font{Size: 9}
	got := font.FitEnds("forecast-double:of=script,file=told.star,bound=2 --tell-factor 0.5", 150)
	if !strings.HasPrefix(got, "forecast") || !strings.HasSuffix(got, "--tell-factor 0.5") || font.Width(got) > 150 {
		t.Errorf("got %q", got)
	}
}
