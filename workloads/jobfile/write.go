package jobfile

import (
	"bufio"
	"bytes"
	"io"
	"strconv"
	"strings"

	"github.com/machmin/machmin/internal/cell"
	"github.com/machmin/machmin/sim"
)

// Write writes jobs as a plain CSV, in ticks, with their rows from 0 as ids.
func Write(w io.Writer, jobs []sim.Job) error {
	return writeRows(w, "id,release,processing,deadline", len(jobs), func(line []byte, row int) []byte {
		line = strconv.AppendInt(line, int64(row), 10)
		for _, ticks := range [...]int64{jobs[row].Release, jobs[row].Processing, jobs[row].Deadline} {
			line = strconv.AppendInt(append(line, ','), ticks, 10)
		}
		return line
	})
}

// WriteSchedule writes a schedule of f's jobs as CSV, with their ids and in their unit or dates.
// An id that a spreadsheet would run as a formula gets an apostrophe, which ReadSchedule takes off.
func (f *File) WriteSchedule(w io.Writer, schedule sim.Schedule) error {
	return writeRows(w, "job,machine,start,end", len(schedule), func(line []byte, row int) []byte {
		slice := schedule[row]
		line = protect(f.ids.AppendName(line, slice.Job))
		line = strconv.AppendInt(append(line, ','), int64(slice.Machine), 10)
		line = f.timeline.AppendTime(append(line, ','), slice.Start)
		return f.timeline.AppendTime(append(line, ','), slice.End)
	})
}

// protect makes an id safe as a cell. It quotes other delimiters too, since a spreadsheet may split at them.
func protect(id []byte) []byte {
	if len(id) == 0 || id[0]-'0' <= 9 && !bytes.ContainsAny(id, ",;\t\n\"") {
		return id
	}
	text := cell.Escape(string(id))
	if strings.ContainsAny(text, ",;\t\n\"") {
		text = `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return append(id[:0], text...)
}

func writeRows(w io.Writer, header string, rows int, appendRow func(line []byte, row int) []byte) error {
	out := bufio.NewWriterSize(w, 1<<16)
	line := []byte(header)
	for row := 0; ; row++ {
		line = append(line, '\n')
		if _, err := out.Write(line); err != nil {
			return err
		}
		if row == rows {
			return out.Flush()
		}
		line = appendRow(line[:0], row)
	}
}
