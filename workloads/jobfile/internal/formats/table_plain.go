package formats

import (
	"bytes"
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/workloads/jobfile/internal/evidence"
	"github.com/machmin/machmin/workloads/jobfile/internal/record"
	"github.com/machmin/machmin/workloads/jobfile/internal/table"
)

// This file is the fast path for the commonest large table: valid rows of whole numbers, with nothing quoted or padded. It parses
// the raw bytes in one pass, without decoding or allocating. It stops before any other row, which the general reader takes.

// shortWay returns the fast path, or nil if the columns or options rule it out.
func (r *tableReader) shortWay(h table.Header) func() {
	for role := record.Start; role < record.Roles; role++ {
		if r.columns[role].Exists() || r.AllTimes && r.extras[role].Exists() {
			return nil
		}
	}
	isJoined := slices.ContainsFunc(r.columns[:], func(c table.Column) bool { return c.IsJoined() })
	if r.In.Lines == nil || h.IsPadded() || r.Need != record.NeedsDeadline || r.RateText+r.DeadlineMeans != "" || isJoined {
		return nil
	}
	if slices.ContainsFunc(h.Cells, evidence.MayDate) { // the first rows may all be of one day
		return nil
	}
	take := r.takePlainRows
	return func() { r.In.Lines.Offer(take) }
}

// takePlainRows takes rows from the start of raw, and returns how many bytes and rows it took. These rows are not sampled,
// so it takes none before the sample has enough.
func (r *tableReader) takePlainRows(raw []byte, firstLine int) (length, taken int) {
	sink := r.Out.Plain()
	if sink == nil || !r.sample.HasFirstRows() || !r.Clock.IsPlain() {
		return 0, 0
	}
	cells, delimiter := make([]plainCell, len(r.table.Header.Cells)), r.table.Header.Delimiter
	ends := append(bytes.Repeat([]byte{delimiter}, len(cells)-1), '\n')
	idAt, releaseAt := r.columns[record.ID].At(), r.columns[record.Release].At()
	lengthAt, deadlineAt := r.columns[record.Length].At(), r.columns[record.Deadline].At()
	// Rows with consecutive ids are passed to the sink in batches.
	var buffer [256]sim.Job
	run, runID := buffer[:0], int64(-1)
	var runText []byte
	for room := sink.Room(); taken < room; taken++ {
		next := splitPlainRow(raw, length, delimiter, ends, cells)
		if next < 0 {
			break
		}
		job := sim.Job{Release: cells[releaseAt].number, Processing: cells[lengthAt].number, Deadline: cells[deadlineAt].number}
		if first := cells[0]; job.Release < 0 || job.Processing <= 0 || job.Release+job.Processing > job.Deadline ||
			first.number < 0 && !isOrdinaryStart(raw[first.start:first.end]) {
			break
		}
		number, text := int64(-1), []byte(nil)
		if idAt >= 0 {
			id := cells[idAt]
			if number, text = id.number, raw[id.start:id.end]; len(text) == 0 {
				break
			} else if text[0] == '0' {
				number = -1
			}
		}
		if len(run) == cap(run) || idAt >= 0 && (runID < 0 || number != runID+int64(len(run))) {
			sink.AddPlain(firstLine+taken-len(run), run, runID, runText)
			run, runID, runText = run[:0], number, text
		}
		run = append(run, job)
		r.lengthsSum.Whole += job.Processing
		length = next
	}
	sink.AddPlain(firstLine+taken-len(run), run, runID, runText)
	r.rows, r.table.SawExact = r.rows+taken, r.table.SawExact || taken > 0
	return length, taken
}

func isOrdinaryStart(firstCell []byte) bool {
	return len(firstCell) == 0 || firstCell[0] != '#' && !isTotalLabel(string(firstCell))
}

// A plainCell is a place in the raw bytes.
type plainCell struct {
	start, end int
	number     int64 // −1 unless it is 1 to 18 digits
}

// splitPlainRow fills cells from the line that starts at raw[at], and returns where the next starts.
// It returns −1 unless the line is complete and has exactly len(cells) cells of visible ASCII without quotes. ends[i] is the byte
// that must follow cell i.
func splitPlainRow(raw []byte, at int, delimiter byte, ends []byte, cells []plainCell) (next int) {
	for i := range cells {
		start, number := at, int64(0)
		if at+8 < len(raw) {
			var digits int
			number, digits = leadingDigits(binary.LittleEndian.Uint64(raw[at:]))
			// Most cells end here.
			if at += digits; digits > 0 && raw[at] == ends[i] {
				cells[i] = plainCell{start, at, number}
				at++
				continue
			}
		}
		for ; at < len(raw) && raw[at]-'0' <= 9; at++ {
			number = 10*number + int64(raw[at]-'0')
		}
		if at == start || at-start > 18 {
			number = -1
		}
		for ; at < len(raw) && raw[at] != delimiter && raw[at]-'#' <= '~'-'#'; at++ {
			number = -1
		}
		cells[i] = plainCell{start, at, number}
		if ends[i] == '\n' && at < len(raw) && raw[at] == '\r' {
			at++
		}
		if at == len(raw) || raw[at] != ends[i] {
			return -1
		}
		at++
	}
	return at
}

// leadingDigits reads the digits with which eight bytes start, all at once: a loop would mispredict its end in every cell.
func leadingDigits(word uint64) (number int64, digits int) {
	const each = 0x0101010101010101
	word ^= '0' * each
	// After the XOR, exactly the digits are bytes below 10. Adding 0x76 sets the top bit of any byte from 10 up.
	digits = bits.TrailingZeros64((word+0x76*each|word)&(0x80*each)) / 8
	word <<= uint(64 - 8*digits)
	word = (word*10 + word>>8) & 0x00ff00ff00ff00ff
	word = (word*100 + word>>16) & 0x0000ffff0000ffff
	return int64(uint32(word*10000 + word>>32)), digits
}
