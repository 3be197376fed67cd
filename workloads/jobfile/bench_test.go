package jobfile_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/machmin/machmin/workloads/jobfile"
)

func BenchmarkMillionRows(b *testing.B) {
	const rows = 1_000_000
	date := func(t int) string { return time.Unix(int64(1_700_000_000+t), 0).UTC().Format(time.RFC3339) }
	for _, c := range []struct {
		name string
		row  func(i, r, p, d int) string
	}{
		{"plain", func(i, r, p, d int) string { return fmt.Sprintf("%d,%d,%d,%d\n", i, r, p, d) }},
		{"shuffled-ids", func(i, r, p, d int) string { return fmt.Sprintf("job-%d,%d,%d,%d\n", i*7919%rows, r, p, d) }},
		{"decimals", func(i, r, p, d int) string { return fmt.Sprintf("%d,%d.25,%d.5,%d.75\n", i, r, p, d) }},
		{"timestamps", func(i, r, p, d int) string { return fmt.Sprintf("%d,%s,%d,%s\n", i, date(r), p, date(d)) }},
	} {
		b.Run(c.name, func(b *testing.B) {
			text, random := []byte("id,"+plainHeader), rand.New(rand.NewPCG(1, 2))
			for i := range rows {
				release, processing := 10*i+random.IntN(10), 1+random.IntN(1000)
				text = append(text, c.row(i, release, processing, release+processing+random.IntN(1000))...)
			}
			path := filepath.Join(b.TempDir(), "jobs.csv")
			if err := os.WriteFile(path, text, 0o600); err != nil {
				b.Fatal(err)
			}
			b.ReportAllocs()
			for b.Loop() {
				if _, err := jobfile.Open(path, jobfile.Options{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
