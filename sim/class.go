package sim

// A Class is a restriction on instances under which a guarantee is proved.
type Class string

// The classes that make the rows of the paper's Table 1.
const (
	General        Class = "general"         // any jobs
	Loose          Class = "loose"           // p ≤ α(d − r) for every job
	Agreeable      Class = "agreeable"       // an earlier release never has a later deadline
	CommonDeadline Class = "common-deadline" // one deadline for all
	EqualP         Class = "equal-p"         // one processing time for all
	Unit           Class = "unit"            // every processing time is one tick
)

// Classes lists the classes in the order of Table 1.
func Classes() []Class {
	return []Class{General, Loose, Agreeable, CommonDeadline, EqualP, Unit}
}

// Includes reports whether every instance of other lies in c. Two loose classes must be meant at the same α.
func (c Class) Includes(other Class) bool {
	return c == other || c == General || c == EqualP && other == Unit || c == Agreeable && other == CommonDeadline
}
