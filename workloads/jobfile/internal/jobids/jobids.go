// Package jobids keeps the ids of a file's rows, and gives each job that they make a name of its own.
package jobids

import (
	"errors"
	"fmt"
	"hash/maphash"
	"math/bits"
	"slices"
	"strconv"
	"strings"

	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/workloads/jobfile/internal/values"
)

// rowIDs holds one id a row. While they are consecutive numbers, as they
// mostly are, it stores only the first; after that, all in one block of bytes.
type rowIDs struct {
	rows     int
	expected int // rows, a guess
	first    int64
	text     []byte
	ends     []int // nil while the ids are consecutive
	unsorted bool  // some id is not after the one before, by length and then bytes; so one may repeat
}

// canonicalNumber reads an id that strconv would write back the same.
func canonicalNumber(id string) (int64, bool) {
	n, ok := values.WholeNumber(id)
	return n, ok && (id[0] != '0' || len(id) == 1)
}

// Add appends the id of the next row.
func (l *rowIDs) Add(id string) {
	if l.ends == nil {
		if n, ok := canonicalNumber(id); ok && l.extend(n) {
			return
		}
		l.spellOut(len(id))
	}
	if l.rows > 0 && !l.unsorted {
		last := l.stored(l.rows - 1)
		l.unsorted = len(id) < len(last) || len(id) == len(last) && id <= string(last)
	}
	l.text = append(l.text, id...)
	l.ends = append(l.ends, len(l.text))
	l.rows++
}

// AddNumbers is Add for ids that count up.
func (l *rowIDs) AddNumbers(first int64, count int) {
	if l.ends == nil && l.extend(first) {
		l.rows += count - 1
		return
	}
	for i := range int64(count) {
		l.Add(strconv.FormatInt(first+i, 10))
	}
}

func (l *rowIDs) extend(n int64) bool {
	if l.rows == 0 {
		l.first = n
	}
	if n != l.first+int64(l.rows) {
		return false
	}
	l.rows++
	return true
}

func (l *rowIDs) spellOut(idLength int) {
	l.ends, l.text = make([]int, 0, l.expected), make([]byte, 0, l.expected*min(idLength+5, 16))
	for row := range l.rows {
		l.text = strconv.AppendInt(l.text, l.first+int64(row), 10)
		l.ends = append(l.ends, len(l.text))
	}
}

func (l *rowIDs) stored(row int) []byte {
	if row == 0 {
		return l.text[:l.ends[0]]
	}
	return l.text[l.ends[row-1]:l.ends[row]]
}

func (l *rowIDs) appendID(text []byte, row int) []byte {
	if l.ends == nil {
		return strconv.AppendInt(text, l.first+int64(row), 10)
	}
	return append(text, l.stored(row)...)
}

// An Index finds an id's row. It is a hash table of row numbers, open
// addressed, which at a million ids is several times quicker to fill than a map of strings.
type Index struct {
	list  *rowIDs
	seed  maphash.Seed // decides only where a row is kept, never a result
	slots []uint32     // the row + 1 in the low rowBits, and some of the hash above; 0 is free
}

const (
	rowBits = 25 // sim.MaxJobs < 2^25
	rowMask = 1<<rowBits - 1
)

// Index calls repeated for each row whose id an earlier row has.
func (l *rowIDs) Index(repeated func(row, earlier int)) *Index {
	x := &Index{list: l, seed: maphash.MakeSeed(), slots: make([]uint32, 1<<bits.Len(uint(len(l.ends)*3/2)))}
	for row := range l.ends {
		if slot, tag := x.probe(l.stored(row)); *slot == 0 {
			*slot = tag | uint32(row+1)
		} else {
			repeated(row, int(*slot&rowMask)-1)
		}
	}
	return x
}

func (x *Index) probe(id []byte) (slot *uint32, tag uint32) {
	hash := maphash.Bytes(x.seed, id)
	tag = uint32(hash>>32) &^ rowMask
	for ; ; hash++ {
		slot = &x.slots[hash&uint64(len(x.slots)-1)]
		if *slot == 0 || *slot&^rowMask == tag && string(x.list.stored(int(*slot&rowMask)-1)) == string(id) {
			return slot, tag
		}
	}
}

func (x *Index) find(id string) (row int, ok bool) {
	if x.list.ends == nil {
		n, ok := canonicalNumber(id)
		return int(n - x.list.first), ok && n >= x.list.first && n-x.list.first < int64(x.list.rows)
	}
	slot, _ := x.probe([]byte(id))
	return int(*slot&rowMask) - 1, *slot != 0
}

// unusedMark repeats mark until no id holds it, so that what is appended to an id with it cannot give another id.
func (l *rowIDs) unusedMark(mark byte) string {
	longest, start := 0, 0
	for _, end := range l.ends {
		stem := strings.TrimRight(string(l.text[start:end]), "0123456789")
		longest, start = max(longest, len(stem)-len(strings.TrimRight(stem, string(mark)))), end
	}
	return strings.Repeat(string(mark), longest+1)
}

// ErrUnknownJob completes a sentence about a name.
var ErrUnknownJob = errors.New("is not the id of a job in the jobs file")

// A List gives every job a name of its own, though one row may make many jobs.
type List struct {
	rowIDs
	firstJob []int32 // of each row, and then the number of jobs; nil when every row is one job
	copyMark string
}

// AppendName writes a job's name: its row's id, and its number if the row makes several.
func (n *List) AppendName(text []byte, job sim.JobID) []byte {
	row := int(job)
	if n.firstJob != nil {
		nextRow, _ := slices.BinarySearch(n.firstJob, int32(job+1))
		row = nextRow - 1
	}
	if row < 0 || row >= n.rows {
		return strconv.AppendInt(text, int64(job), 10)
	}
	text = n.appendID(text, row)
	if first, copies := n.jobsOf(row); copies > 1 {
		text = strconv.AppendInt(append(text, n.copyMark...), int64(job-first)+1, 10)
	}
	return text
}

func (n *List) jobsOf(row int) (first sim.JobID, copies int) {
	if n.firstJob == nil {
		return sim.JobID(row), 1
	}
	return sim.JobID(n.firstJob[row]), int(n.firstJob[row+1] - n.firstJob[row])
}

// Find undoes AppendName. It returns one job, or for the bare id of a row with copies the first of them and their number.
func (n *List) Find(index *Index, name string) (first sim.JobID, copies int, err error) {
	if row, found := index.find(name); found {
		first, copies = n.jobsOf(row)
		return first, copies, nil
	}
	at := strings.LastIndex(name, n.copyMark)
	if n.firstJob == nil || at < 0 {
		return 0, 0, ErrUnknownJob
	}
	number, isNumber := canonicalNumber(name[at+len(n.copyMark):])
	row, found := index.find(name[:at])
	if !isNumber || !found {
		return 0, 0, ErrUnknownJob
	}
	switch first, copies = n.jobsOf(row); {
	case copies == 1:
		return 0, 0, ErrUnknownJob
	case number < 1 || number > int64(copies):
		return 0, 0, fmt.Errorf("is not a job: that row of the jobs file makes %s", n.NameCopies(first, copies))
	}
	return first + sim.JobID(number-1), 1, nil
}

// NameCopies says how many jobs a row makes, and what they are called.
func (n *List) NameCopies(first sim.JobID, copies int) string {
	return fmt.Sprintf("%d, named %s to %s", copies, n.AppendName(nil, first), n.AppendName(nil, first+sim.JobID(copies-1)))
}

// WithCopies returns the names of the jobs if each row makes so many. Their sum must be within sim.MaxJobs.
func (n *List) WithCopies(copies func(row int) int) List {
	firstJob := make([]int32, n.rows+1)
	for row := range n.rows {
		firstJob[row+1] = firstJob[row] + int32(copies(row))
	}
	return List{rowIDs: n.rowIDs, firstJob: firstJob, copyMark: n.unusedMark('#')}
}

// Expect says how many rows there will be, roughly.
func (l *rowIDs) Expect(rows int) { l.expected = rows }

// ID is that of a row.
func (l *rowIDs) ID(row int) string { return string(l.appendID(nil, row)) }

// A Repeat is a row whose id an earlier row has.
type Repeat struct{ Row, Earlier int }

// Repeats come in the order of the rows.
func (l *rowIDs) Repeats() (repeats []Repeat) {
	if l.unsorted {
		l.Index(func(row, earlier int) { repeats = append(repeats, Repeat{row, earlier}) })
	}
	return repeats
}

// Rename makes the repeats differ, as ID~2, ID~3 and so on. It returns the mark, which is longer if some id ends like that.
func (l *rowIDs) Rename(repeats []Repeat) (mark string) {
	renamed, uses := rowIDs{}, map[int]int{}
	mark = l.unusedMark('~')
	for row := range l.rows {
		id := l.ID(row)
		if len(repeats) > 0 && repeats[0].Row == row {
			uses[repeats[0].Earlier]++
			id, repeats = id+mark+strconv.Itoa(uses[repeats[0].Earlier]+1), repeats[1:]
		}
		renamed.Add(id)
	}
	*l = renamed
	return mark
}
