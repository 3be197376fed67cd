package main

import (
	"bytes"
	"cmp"
	"context"
	"encoding/csv"
	"fmt"
	"os"
	"strconv"
	"strings"

	"github.com/machmin/machmin/sim"
)

func lemonRow(shape string, optimum int) row {
	return row{"opt/" + shape, "LEMON", "≥ 20×", func(ctx context.Context, l *lab) (finding, error) {
		jobs, jobsErr := l.shape(ctx, shape, large)
		lemon, lemonErr := l.lemon(ctx)
		if err := cmp.Or(jobsErr, lemonErr); err != nil {
			return finding{}, err
		}
		found, err := l.pair(ctx, l.machmin("opt", jobs), command{lemon, jobs})
		if err != nil {
			return found, err
		}
		if theirs := string(bytes.TrimSpace(found.beside.output)); theirs != strconv.Itoa(optimum) {
			return found, fmt.Errorf("LEMON gives %q, but the optimum is %d", theirs, optimum)
		}
		return found.faster(20), found.own.expectOptimum(optimum)
	}}
}

// growthRow sets a harder instance beside the steady one.
func growthRow(name, shape string, size, optimum int, most float64) row {
	return row{name, "`opt/steady`", fmt.Sprintf("≤ %g×, < 1 GB", most), func(ctx context.Context, l *lab) (finding, error) {
		jobs, jobsErr := l.shape(ctx, shape, size)
		steady, steadyErr := l.shape(ctx, "steady", large)
		if err := cmp.Or(jobsErr, steadyErr); err != nil {
			return finding{}, err
		}
		found, err := l.pair(ctx, l.machmin("opt", jobs), l.machmin("opt", steady))
		if err != nil {
			return found, err
		}
		found = found.slower(most)
		found.met = found.met && found.own.peak < gigabyte
		return found, found.own.expectOptimum(optimum)
	}}
}

func degenerateRow(name string, optimum int, nth func(i int64) sim.Job) row {
	return row{"opt/" + name, "", "< 2 GB", func(ctx context.Context, l *lab) (finding, error) {
		jobs, err := l.jobsFile(name, million, func(i int64) (sim.Job, error) { return nth(i), nil })
		if err != nil {
			return finding{}, err
		}
		own, err := l.alone(ctx, l.machmin("opt", jobs))
		found := finding{own: own, result: fmt.Sprint("optimum ", optimum), met: own.peak < 2*gigabyte}
		return found, cmp.Or(err, own.expectOptimum(optimum))
	}}
}

// packingRow's time is the sum over the instances, each run once.
func packingRow() row {
	return row{"non-preemptive/bin-packing", "published optima", "≥ 14 exact, width ≤ 1", func(ctx context.Context, l *lab) (found finding, err error) {
		instances, err := readPackingIndex(l)
		if err != nil {
			return found, err
		}
		exact, widest := 0, 0
		for _, instance := range instances {
			once, width, err := instance.solve(ctx, l)
			if err != nil {
				return found, fmt.Errorf("%s: %w", instance.file, err)
			}
			found.own = timing{median: found.own.median + once.median, peak: max(found.own.peak, once.peak)}
			if widest = max(widest, width); width == 0 {
				exact++
			}
		}
		found.result = fmt.Sprintf("%d of %d exact, greatest width %d", exact, len(instances), widest)
		found.met = exact >= 14 && widest <= 1
		return found, nil
	}}
}

// A packing is a bin-packing instance with a published optimum.
type packing struct {
	file    string
	optimum int
}

// readPackingIndex reads the columns file and optimum of the instances' index.
func readPackingIndex(l *lab) (instances []packing, err error) {
	const optimumColumn = 3
	text, err := l.readData("binpacking/optima.csv")
	if err != nil {
		return nil, err
	}
	records, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil || len(records) == 0 || len(records[0]) <= optimumColumn || records[0][optimumColumn] != "optimum" {
		return nil, cmp.Or(err, fmt.Errorf("optima.csv: column %d is not named optimum", optimumColumn+1))
	}
	for _, record := range records[1:] {
		optimum, err := strconv.Atoi(record[optimumColumn])
		if err != nil {
			return nil, fmt.Errorf("optima.csv: %w", err)
		}
		instances = append(instances, packing{record[0], optimum})
	}
	return instances, nil
}

func (l *lab) readData(name string) (string, error) {
	path, err := l.dataFile(name)
	if err != nil {
		return "", err
	}
	text, err := os.ReadFile(path)
	return string(text), err
}

// jobs writes the items as jobs (0, size, capacity). The file lists their number, the capacity and the sizes.
func (p packing) jobs(l *lab) (string, error) {
	text, err := l.readData("binpacking/" + p.file)
	if err != nil {
		return "", err
	}
	numbers := strings.NewReader(text)
	var items int
	var capacity int64
	if _, err := fmt.Fscan(numbers, &items, &capacity); err != nil {
		return "", err
	}
	return l.jobsFile(p.file, items, func(int64) (sim.Job, error) {
		job := sim.Job{Deadline: capacity}
		_, err := fmt.Fscan(numbers, &job.Processing)
		return job, err
	})
}

func (p packing) solve(ctx context.Context, l *lab) (once timing, width int, err error) {
	jobs, err := p.jobs(l)
	if err != nil {
		return once, 0, err
	}
	timings, err := protocol{runs: 1, cpu: l.cpu}.race(ctx, l.machmin("opt", jobs, "--non-preemptive", "--time-limit", "10s"))
	if err != nil {
		return once, 0, err
	}
	bracket, err := timings[0].answer()
	if err == nil && (p.optimum < bracket.Lower || p.optimum > bracket.Upper) {
		err = fmt.Errorf("the bracket from %d to %d misses the optimum %d", bracket.Lower, bracket.Upper, p.optimum)
	}
	return timings[0], bracket.Upper - bracket.Lower, err
}
