package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"runtime"
	"strings"
	"time"
)

// A finding is what one row measured.
type finding struct {
	own, beside timing // beside is zero where the row has no second command
	result      string
	met         bool
	details     string // Markdown to follow the table
}

func printHeader(out io.Writer, cpu bool) {
	clock := "wall-clock time"
	if cpu {
		clock = "CPU time"
	}
	fmt.Fprintf(out, "%s, %d cores, %s/%s, %s, %s.\n\n",
		processor(), runtime.NumCPU(), runtime.GOOS, runtime.GOARCH, runtime.Version(), clock)
	fmt.Fprintln(out, "| Row | Time | Peak memory | Beside | Its time | Result | Target | Met |")
	fmt.Fprintln(out, "| --- | ---: | ---: | --- | ---: | --- | --- | --- |")
}

func processor() string {
	if text, err := os.ReadFile("/proc/cpuinfo"); err == nil {
		if match := regexp.MustCompile(`model name\s*: (.*)`).FindSubmatch(text); match != nil {
			return strings.TrimSpace(string(match[1]))
		}
	}
	return "Unknown processor"
}

func printRow(out io.Writer, r row, found finding, err error) {
	met := "**no**"
	switch {
	case errors.Is(err, errAbsent):
		found, met = finding{result: err.Error()}, "skipped"
	case err != nil:
		found = finding{result: "failed; see the error below"}
	case found.met:
		met = "yes"
	}
	cells := []string{
		"`" + r.name + "`", formatTime(found.own.median), formatMemory(found.own.peak),
		r.beside, formatTime(found.beside.median), found.result, r.target, met,
	}
	fmt.Fprintf(out, "| %s |\n", strings.Join(cells, " | "))
}

func formatTime(d time.Duration) string {
	switch {
	case d == 0:
		return ""
	case d < time.Second:
		return fmt.Sprintf("%.0f ms", 1000*d.Seconds())
	}
	return fmt.Sprintf("%.1f s", d.Seconds())
}

func formatMemory(bytes int64) string {
	if bytes == 0 {
		return ""
	}
	return fmt.Sprintf("%.0f MB", float64(bytes)/1e6)
}
