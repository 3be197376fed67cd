package sim

import "fmt"

// A Fault is a broken rule of the model: an illegal move of a policy, or a flaw
// in a schedule. Its parts are apart so that a caller can give the job and the
// time in the input's own terms.
type Fault struct {
	Job     JobID
	Time    int64
	Problem string // completes the sentence "job 3 ..."
}

func (f *Fault) Error() string {
	return fmt.Sprintf("at time %d, job %d %s", f.Time, f.Job, f.Problem)
}
