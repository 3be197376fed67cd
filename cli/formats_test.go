package cli_test

import "testing"

func TestSizeReadsSlurmsOddJobs(t *testing.T) {
	for file, want := range map[string][2]int{"sacct-heterogeneous.txt": {16, 16}, "sacct-suspended-peak.txt": {16, 8}} {
		_, out, _ := machmin(t, "size", "testdata/inputs/"+file, "--deadline", "observed", "--policy", "fcfs", "--json")
		got := decode[struct {
			Peak     int `json:"observed_peak"`
			Policies []struct{ Machines int }
		}](t, out)
		if [2]int{got.Policies[0].Machines, got.Peak} != want {
			t.Errorf("%s: got %+v; want the machines and the peak %v", file, got, want)
		}
	}
}
