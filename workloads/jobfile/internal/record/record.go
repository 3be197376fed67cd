// Package record is what passes from the reader of a format to the builder of jobs. Neither knows the other.
package record

import (
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/workloads/jobfile/internal/table"
	"github.com/machmin/machmin/workloads/jobfile/internal/values"
)

// A Time is a point in time or a length, in the unit of the file's clock. The zero value was not recorded.
type Time struct {
	values.Fixed
	Known bool
}

// Known is a time that was recorded.
func Known(f values.Fixed) Time { return Time{f, true} }

// A Record is what any format says about one job.
type Record struct {
	Line int
	ID   string // "" for the row's number

	Release, Deadline Time
	Start, End        Time // when it really ran
	Length, Requested Time
	Width, Count      int64 // the processors that it holds, and how many such jobs there are

	Gang   int32 // rows with the same number above 0 are parts of one job, which start together
	Paused bool  // it stood still for some time between its start and its end
}

// A Role is what a column is taken for.
type Role int

// The roles, in the order in which they are listed.
const (
	ID Role = iota
	Release
	Length
	Deadline
	Start
	End
	Wait
	Requested
	Width
	Count
	Roles // their number
	// Period is a role of tasks alone, which no flag names.
	Period = Roles
)

// String is the role's usual header.
func (r Role) String() string {
	return [...]string{"id", "release", "processing", "deadline", "start", "end", "wait", "requested", "width", "count", "period"}[r]
}

// Key is the option that names another header.
func (r Role) Key() string { return r.String() + "-column" }

// A Need is what the deadline rule wants of a record, beside its release and length.
type Need int

// The needs. A start also meets NeedsEnd, since the length then gives the end.
const (
	NeedsDeadline Need = iota
	NeedsEnd
	NeedsRequested
	NeedsNothing
)

// What a column of deadlines may hold: the latest end, the latest start, or the time allowed after the release.
const (
	MeansEnd    = "end"
	MeansStart  = "start"
	MeansWindow = "window"
)

// ReasonPiece is why a row is skipped whose work is not lost.
const ReasonPiece = "a piece of a job that another row has whole"

// A Use says what one column was taken for.
type Use struct {
	Role         Role
	Header, Unit string
}

// A Layout is what a reader knows of its records before the first.
type Layout struct {
	Header table.Header // for filters to find their columns in
	// IsLog says that rows which never ran are to be expected, and that an id may repeat. Such rows are skipped unasked.
	IsLog     bool
	HasIDs    bool
	IsAmounts bool // the lengths came from a rate, and are rounded up to the tick that the other times need
	// Show gives the header and text of a cell in the row that is being added, for a message. It is "" without such a column.
	Show func(Role) string
	// Step, unless nil, is the most that rounding can have added to a length, as far as the file has been read.
	Step func() values.Unit
}

// An Output takes all that a reader finds.
type Output interface {
	// Begin comes before the first row.
	Begin(Layout)
	// Select returns where a row goes, or nil if it was not asked for. It may be called again for the same line.
	Select(line int, cells []string) Sink
	// Unsorted takes the rows that are too broken for Select.
	Unsorted() Sink
	// IsInPeriod tells whether a row with this release was asked for.
	IsInPeriod(line int, release *values.Reading) bool
	// LeaveOut counts a row that is no job of its own, or was not asked for.
	LeaveOut(line int, reason string)
	// Plain returns a sink if it can take rows without Select and IsInPeriod, and else nil.
	Plain() PlainSink
}

// A Sink makes jobs of one group of rows.
type Sink interface {
	// Add keeps nothing of the record but a copy.
	Add(*Record)
	// Skip counts a row that is no job.
	Skip(line int, reason string)
	// Refuse reports a row that cannot be a job, or under --skip-invalid skips it.
	Refuse(line int, reason, format string, args ...any)
}

// A PlainSink takes valid jobs of whole numbers.
type PlainSink interface {
	// Room is how many more it can take.
	Room() int
	// AddPlain takes the jobs of consecutive lines. Their ids count up from firstID if that
	// is not negative. Else text is the id of the one job, and without it they have their rows' numbers.
	AddPlain(firstLine int, jobs []sim.Job, firstID int64, text []byte)
}
