package main

import (
	"cmp"
	"context"
	"encoding/csv"
	"fmt"
	"os"
	"strconv"
	"strings"

	"github.com/machmin/machmin/sim"
)

// packingRow's time is the sum over the instances, each run once.
func packingRow() row {
	const target = "≥ 14 exact, width ≤ 1"
	return row{"non-preemptive/bin-packing", "published optima", target, func(ctx context.Context, l *lab) (found finding, err error) {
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
			found.own = found.own.plus(once)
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
	timings, err := l.once(ctx, l.nonPreemptive(jobs))
	if err != nil {
		return once, 0, err
	}
	bracket, err := timings[0].answer()
	if err == nil && !bracket.agrees(answer{p.optimum, p.optimum}) {
		err = fmt.Errorf("the bracket %v misses the optimum %d", bracket, p.optimum)
	}
	return timings[0], bracket.Upper - bracket.Lower, err
}
