package formats

import "testing"

func TestJSONGoesToTheFormatThatClaimsIt(t *testing.T) {
	for start, want := range map[string]string{
		`{"description":"x","nb_res":4,"jo`:                        "batsim",
		`{"profiles":{"ten":{"ty`:                                  "batsim",
		`{"jobs":[{"id":1,"subtime":0,"res":1,`:                    "batsim",
		`{"meta":{"plugin":{},"Slurm":{`:                           "sacct",
		`{"jobs":[{"job_id":1,"tres":{`:                            "sacct",
		`{"jobs":[{"release":0,"profile":"eco","note":"nb_res"}]}`: "",
		`{"profiles":["eco"],"sessions":[{"nb_res":1}]}`:           "",
		`[{"nb_res":1}]`:                                           "",
	} {
		if got := OfJSON([]byte(start)); got != want {
			t.Errorf("%s: got %q, want %q", start, got, want)
		}
	}
}
