package report_test

import (
	"context"
	_ "embed"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/sweep"
	"github.com/machmin/machmin/policies"
)

//go:embed testdata/layout.js
var layoutFaults string

// A tab notes every request and every message of the console.
type tab struct {
	t   *testing.T
	ctx context.Context

	mutex  sync.Mutex
	events []string
}

func findChromium(t *testing.T) string {
	t.Helper()
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	if os.Getenv("MACHMIN_NO_SKIP") == "1" {
		t.Fatal("chromium is not on the PATH, and MACHMIN_NO_SKIP is set")
	}
	t.Skip("chromium is not on the PATH")
	return ""
}

func openTab(t *testing.T) *tab {
	t.Helper()
	// The default options already turn off background networking and sync.
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(findChromium(t)), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND"),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0)) // Chromium does not start as root without it
	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Minute)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(cancel)
	tab := &tab{t: t}
	tab.ctx, cancel = chromedp.NewContext(ctx, chromedp.WithListener(tab.note))
	t.Cleanup(cancel)
	return tab
}

func (tab *tab) note(event any) {
	tab.mutex.Lock()
	defer tab.mutex.Unlock()
	switch event := event.(type) {
	case *network.EventRequestWillBeSent:
		tab.events = append(tab.events, "request "+event.Request.URL)
	case *runtime.EventConsoleAPICalled:
		tab.events = append(tab.events, fmt.Sprint("console.", event.Type))
	case *runtime.EventExceptionThrown:
		tab.events = append(tab.events, "exception "+event.ExceptionDetails.Text)
	case *log.EventEntryAdded:
		tab.events = append(tab.events, "log "+event.Entry.Text)
	}
}

func (tab *tab) do(steps ...chromedp.Action[chromedp.Void]) {
	tab.t.Helper()
	if err := chromedp.Do(tab.ctx, steps...); err != nil {
		tab.t.Fatal(err)
	}
}

func evaluate[T any](tab *tab, script string) T {
	tab.t.Helper()
	value, err := chromedp.Run(tab.ctx, chromedp.Evaluate[T](script))
	if err != nil {
		tab.t.Fatal(err)
	}
	return value
}

// visit opens a report, lets use act on it, and requires a sound layout and no event but the page's own request.
func (tab *tab) visit(dir string, use func()) {
	tab.t.Helper()
	path, err := filepath.Abs(filepath.Join(dir, "report.html"))
	if err != nil {
		tab.t.Fatal(err)
	}
	address := (&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}).String()
	tab.do(chromedp.EmulateViewport(1280, 900), chromedp.Navigate(address))
	use()
	for _, width := range []int64{1280, 360} {
		tab.do(chromedp.EmulateViewport(width, 900))
		for _, fault := range evaluate[[]string](tab, layoutFaults) {
			tab.t.Errorf("at width %d: %s", width, fault)
		}
	}
	tab.mutex.Lock()
	defer tab.mutex.Unlock()
	if !slices.Equal(tab.events, []string{"request " + address}) {
		tab.t.Errorf("the browser saw %q; want the request for the page alone", tab.events)
	}
}

// sortTable1 clicks a column's head, and returns the policies in their new order.
func (tab *tab) sortTable1(column int) []string {
	tab.t.Helper()
	tab.do(chromedp.Click(chromedp.CSS(fmt.Sprintf("#table-1 th:nth-child(%d) button", column))))
	return evaluate[[]string](tab, `[...document.querySelectorAll("#table-1 tbody tr")].map(row => row.cells[3].textContent)`)
}

func TestInBrowser(t *testing.T) {
	tab := openTab(t)
	dir := runStudy(t)
	writeReport(t, dir, experiments.Builtin())
	tab.visit(dir, func() {
		const policy, upper = 4, 8 // the upper bounds are 18, 72 and none
		for _, click := range []struct {
			column int
			first  []string
		}{
			{upper, []string{"agreeable", "agreeable-online", "earlyfit"}},
			{upper, []string{"agreeable-online", "agreeable", "earlyfit"}},
			{policy, []string{"agreeable", "agreeable-online", "earlyfit"}},
			{policy, []string{"earlyfit"}},
		} {
			if order := tab.sortTable1(click.column); !slices.Equal(order[:len(click.first)], click.first) {
				t.Errorf("after a click on column %d the order is %q; want %q first", click.column, order, click.first)
			}
		}
		const mean = 4 // they run from 1 into the dozens, so as text they would sort otherwise
		tab.do(chromedp.Click(chromedp.CSS(fmt.Sprintf("#sweep-1 .long th:nth-child(%d) button", mean))))
		means := evaluate[[]float64](tab, `[...document.querySelectorAll("#sweep-1 .long tbody tr")]
			.map(row => parseFloat(row.cells[3].textContent.replace("≤", "")))`)
		// The two cells of a plain rule have no opened, and come last.
		if len(means) != 12 || !slices.IsSorted(means[:10]) || means[0] < 1 || means[10]+means[11] != 0 {
			t.Errorf("sorted by their mean, the cells are %v", means)
		}
		tab.do(chromedp.Click(chromedp.CSS(`a[href="#table-1-worst-2"]`)), chromedp.WaitReady(chromedp.CSS("#table-1-worst-2[open]")))
		if !strings.Contains(evaluate[string](tab, "document.body.innerText"), hostile) {
			t.Error("the workload's name is not shown as it was written")
		}
	})
}

func TestWholeTableInBrowser(t *testing.T) {
	text := "[[workload]]\nkind = 'doubling'\nphases = 2\n" // it lies in every class
	var listed []string
	for _, cell := range policies.Table1() {
		if !slices.Contains(listed, cell.Policy) {
			text, listed = text+fmt.Sprintf("[[policy]]\nkind = %q\n", cell.Policy), append(listed, cell.Policy)
		}
	}
	results := runSweep(t, t.TempDir(), text, experiments.Builtin(), sweep.Options{})
	writeReport(t, results, experiments.Builtin())
	tab := openTab(t)
	tab.visit(results, func() {
		// As text, agreeable's 18 would come before equal-p's 3.
		upper := 1 + evaluate[int](tab, `[...document.querySelectorAll("#table-1 th")].findIndex(th => th.textContent.startsWith("Upper"))`)
		if order := tab.sortTable1(upper); len(order) != 24 || slices.Index(order, "equal-p") > slices.Index(order, "agreeable") {
			t.Errorf("by upper bound the cells are %q", order)
		}
	})
}
