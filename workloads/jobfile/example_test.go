package jobfile_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/machmin/machmin/workloads/jobfile"
)

func Example() {
	const stays = `Car;Arrival;Departure;kWh
blue;25.03.2024 08:00;25.03.2024 17:00;16,5
red;25.03.2024 09:00;25.03.2024 09:30;22
`
	file, err := jobfile.Read(strings.NewReader(stays), "stays.csv", jobfile.Options{
		IDColumn: "car", ReleaseColumn: "arrival", DeadlineColumn: "departure",
		ProcessingColumn: "kWh", Rate: "11", SkipInvalid: true,
	})
	if err != nil {
		log.Fatal(err)
	}
	job := file.Jobs[0]
	fmt.Println(file.ID(0), "needs", file.FormatDuration(job.Processing), "before", file.FormatTime(job.Deadline))
	for _, skip := range file.SkipReasons() {
		fmt.Printf("line %d: %s\n", skip.FirstLine, skip.Reason)
	}
	// Output:
	// blue needs 1h30m before 2024-03-25T17:00:00
	// line 3: more work than fits between release and deadline
}
