package jobfile

import (
	"fmt"
	"hash/maphash"
	"math/bits"
	"slices"
	"strconv"
	"strings"

	"github.com/machmin/machmin/sim"
)

// An idList holds one id a row. While they are consecutive numbers, as they
// mostly are, it stores only the first; after that, all in one block of bytes.
type idList struct {
	rows     int
	expected int // rows, a guess
	first    int64
	text     []byte
	ends     []int // nil while the ids are consecutive
	unsorted bool  // some id is not after the one before, by length and then bytes; so one may repeat
}

// canonicalNumber reads an id that strconv would write back the same.
func canonicalNumber(id string) (int64, bool) {
	n, ok := wholeNumber(id)
	return n, ok && (id[0] != '0' || len(id) == 1)
}

func (l *idList) add(id string) {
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

func (l *idList) addNumber(n int64) {
	if l.ends != nil || !l.extend(n) {
		l.add(strconv.FormatInt(n, 10))
	}
}

func (l *idList) extend(n int64) bool {
	if l.rows == 0 {
		l.first = n
	}
	if n != l.first+int64(l.rows) {
		return false
	}
	l.rows++
	return true
}

func (l *idList) spellOut(idLength int) {
	l.ends, l.text = make([]int, 0, l.expected), make([]byte, 0, l.expected*min(idLength+5, 16))
	for row := range l.rows {
		l.text = strconv.AppendInt(l.text, l.first+int64(row), 10)
		l.ends = append(l.ends, len(l.text))
	}
}

func (l *idList) stored(row int) []byte {
	if row == 0 {
		return l.text[:l.ends[0]]
	}
	return l.text[l.ends[row-1]:l.ends[row]]
}

func (l *idList) appendID(text []byte, row int) []byte {
	if l.ends == nil {
		return strconv.AppendInt(text, l.first+int64(row), 10)
	}
	return append(text, l.stored(row)...)
}

// An idIndex finds an id's row. It is a hash table of row numbers, open
// addressed, which at a million ids is several times quicker to fill than a map of strings.
type idIndex struct {
	list  *idList
	seed  maphash.Seed // decides only where a row is kept, never a result
	slots []uint32     // the row + 1 in the low rowBits, and some of the hash above; 0 is free
}

const (
	rowBits = 25 // sim.MaxJobs < 2^25
	rowMask = 1<<rowBits - 1
)

// index calls repeated for each row whose id an earlier row has.
func (l *idList) index(repeated func(row, earlier int)) *idIndex {
	x := &idIndex{list: l, seed: maphash.MakeSeed(), slots: make([]uint32, 1<<bits.Len(uint(len(l.ends)*3/2)))}
	for row := range l.ends {
		if slot, tag := x.probe(l.stored(row)); *slot == 0 {
			*slot = tag | uint32(row+1)
		} else {
			repeated(row, int(*slot&rowMask)-1)
		}
	}
	return x
}

func (x *idIndex) probe(id []byte) (slot *uint32, tag uint32) {
	hash := maphash.Bytes(x.seed, id)
	tag = uint32(hash>>32) &^ rowMask
	for ; ; hash++ {
		slot = &x.slots[hash&uint64(len(x.slots)-1)]
		if *slot == 0 || *slot&^rowMask == tag && string(x.list.stored(int(*slot&rowMask)-1)) == string(id) {
			return slot, tag
		}
	}
}

func (x *idIndex) find(id string) (row int, ok bool) {
	if x.list.ends == nil {
		n, ok := canonicalNumber(id)
		return int(n - x.list.first), ok && n >= x.list.first && n-x.list.first < int64(x.list.rows)
	}
	slot, _ := x.probe([]byte(id))
	return int(*slot&rowMask) - 1, *slot != 0
}

// unusedMark repeats mark until no id holds it, so that what is appended to an id with it cannot give another id.
func (l *idList) unusedMark(mark byte) string {
	longest, start := 0, 0
	for _, end := range l.ends {
		stem := strings.TrimRight(string(l.text[start:end]), "0123456789")
		longest, start = max(longest, len(stem)-len(strings.TrimRight(stem, string(mark)))), end
	}
	return strings.Repeat(string(mark), longest+1)
}

// names gives every job a name of its own, though one row may make many jobs.
type names struct {
	ids      idList
	firstJob []int32 // of each row, and then the number of jobs; nil when every row is one job
	copyMark string
}

func (n *names) appendName(text []byte, job sim.JobID) []byte {
	row := int(job)
	if n.firstJob != nil {
		nextRow, _ := slices.BinarySearch(n.firstJob, int32(job+1))
		row = nextRow - 1
	}
	if row < 0 || row >= n.ids.rows {
		return strconv.AppendInt(text, int64(job), 10)
	}
	text = n.ids.appendID(text, row)
	if first, copies := n.jobsOf(row); copies > 1 {
		text = strconv.AppendInt(append(text, n.copyMark...), int64(job-first)+1, 10)
	}
	return text
}

func (n *names) jobsOf(row int) (first sim.JobID, copies int) {
	if n.firstJob == nil {
		return sim.JobID(row), 1
	}
	return sim.JobID(n.firstJob[row]), int(n.firstJob[row+1] - n.firstJob[row])
}

// find undoes appendName. It returns one job, or for the bare id of a row with copies the first of them and their number.
func (n *names) find(index *idIndex, name string) (first sim.JobID, copies int, err error) {
	if row, found := index.find(name); found {
		first, copies = n.jobsOf(row)
		return first, copies, nil
	}
	at := strings.LastIndex(name, n.copyMark)
	if n.firstJob == nil || at < 0 {
		return 0, 0, errUnknownJob
	}
	number, isNumber := canonicalNumber(name[at+len(n.copyMark):])
	row, found := index.find(name[:at])
	if !isNumber || !found {
		return 0, 0, errUnknownJob
	}
	switch first, copies = n.jobsOf(row); {
	case copies == 1:
		return 0, 0, errUnknownJob
	case number < 1 || number > int64(copies):
		return 0, 0, fmt.Errorf("is not a job: that row of the jobs file makes %s", n.nameCopies(first, copies))
	}
	return first + sim.JobID(number-1), 1, nil
}

func (n *names) nameCopies(first sim.JobID, copies int) string {
	return fmt.Sprintf("%d, named %s to %s", copies, n.appendName(nil, first), n.appendName(nil, first+sim.JobID(copies-1)))
}
