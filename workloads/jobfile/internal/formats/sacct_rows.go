package formats

import (
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/machmin/machmin/internal/textfile"
	"github.com/machmin/machmin/workloads/jobfile/internal/rows"
	"github.com/machmin/machmin/workloads/jobfile/internal/table"
	"github.com/machmin/machmin/workloads/jobfile/internal/values"
)

// sacct quotes and escapes nothing, so its rows are split here, by what each field can hold.

type fieldKind int

const (
	fieldOther fieldKind = iota
	fieldID
	fieldTime
	fieldLength
	fieldCount
	fieldList // whose items have commas between them
	fieldText // that users write, with any delimiter or line break
)

// sacctField knows the fields that show what a row's cells are. Names are in small letters, without punctuation.
func sacctField(name string) (kind fieldKind, known bool) {
	switch name {
	case "jobid", "jobidraw":
		return fieldID, true
	case "submit", "eligible", "start", "end":
		return fieldTime, true
	case "elapsed", "elapsedraw", "timelimit", "timelimitraw", "suspended", "cputime", "cputimeraw", "totalcpu", "reserved", "planned":
		return fieldLength, true
	case "alloccpus", "ncpus", "reqcpus", "allocnodes", "nnodes", "reqnodes":
		return fieldCount, true
	case "alloctres", "reqtres", "allocgres", "reqgres", "nodelist", "partition", "flags", "licenses":
		return fieldList, true
	case "jobname", "comment", "admincomment", "systemcomment", "constraints", "submitline", "workdir", "extra", "container",
		"wckey", "stdin", "stdout", "stderr":
		return fieldText, true
	}
	return fieldOther, slices.Contains([]string{"state", "exitcode", "user", "account", "qos", "cluster"}, name)
}

func fieldName(header string) string { return strings.Join(values.Words(header), "") }

var (
	sacctID     = regexp.MustCompile(`^\d+(_\d+|_\[.*|\+\d+)?(\.\S+)?$`)
	sacctTime   = regexp.MustCompile(`^(Unknown|None|\d{2,}|\d+[-/.]\d+[-/.]\d+[T ].*)$`)
	sacctLength = regexp.MustCompile(`^(UNLIMITED|Partition_Limit|INVALID|\d*|(\d+-)?\d+:[\d:.]+)$`)
	sacctCount  = regexp.MustCompile(`^\d[\d.]*[KM]?$`)
	sharedGPU   = regexp.MustCompile(`\b(shard|mps)(:[^,=]*)?[=:][1-9]`)
	isoTime     = regexp.MustCompile(`\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d`)
	headerWord  = regexp.MustCompile(`[A-Za-z]+`)
	dashes      = regexp.MustCompile(`^ *-+( +-+)+ *$`)
)

func countTimestamps(cells []string) (count int) {
	for _, cell := range cells {
		if len(cell) == len(time.DateTime) && isoTime.MatchString(cell) {
			count++
		}
	}
	return count
}

func (k fieldKind) canHold(cell string) bool {
	switch k {
	case fieldID:
		return sacctID.MatchString(cell)
	case fieldTime:
		return sacctTime.MatchString(cell)
	case fieldLength:
		return sacctLength.MatchString(cell)
	case fieldCount:
		return sacctCount.MatchString(cell)
	}
	return true
}

// A sacctLayout is how sacct itself wrote a table: with a delimiter, or in aligned columns.
type sacctLayout struct {
	header    table.Header
	delimiter string
	spans     [][]int // of the aligned columns, in bytes
}

// findSacctLayout looks for a line of sacct's field names with one and the same text between them.
func findSacctLayout(head string) (layout sacctLayout, ok bool) {
	for above := 0; head != "" && above <= rows.MaxTitleLines; above++ {
		text, rest, _ := strings.Cut(head, "\n")
		next, _, _ := strings.Cut(rest, "\n")
		head = rest
		names := headerWord.FindAllString(text, 500)
		known := 0
		for _, name := range names {
			if _, ok := sacctField(strings.ToLower(name)); ok {
				known++
			}
		}
		if known < 2 || strings.Contains(text, `"`) {
			continue
		}
		layout = sacctLayout{header: table.Header{Row: rows.Row{Line: above + 1}, Place: rows.Place{Above: above, Delimiter: '|'}}}
		if dashes.MatchString(next) {
			layout.spans = regexp.MustCompile(`-+`).FindAllStringIndex(next, -1)
			layout.header.Cells = strings.Fields(text)
			return layout, len(layout.spans) == len(layout.header.Cells)
		}
		between := headerWord.Split(text, -1)
		for i := range between {
			between[i] = strings.Trim(between[i], " \u00a0")
		}
		layout.delimiter = between[1]
		isOther := func(other string) bool { return other != layout.delimiter }
		if between[0] == "" && !slices.ContainsFunc(between[1:len(between)-1], isOther) && layout.delimiter != "" {
			layout.header.Cells = layout.split(text)
			return layout, true
		}
	}
	return sacctLayout{}, false
}

func (l *sacctLayout) split(line string) (cells []string) {
	if l.spans == nil {
		cells = strings.Split(line, l.delimiter)
	} else if cells = cutSpans(line, l.spans); cells == nil {
		return strings.Fields(line)
	}
	for i := range cells {
		cells[i] = rows.Trim(cells[i])
	}
	return cells
}

// cutSpans returns nil if the line does not keep to them.
func cutSpans(line string, spans [][]int) (cells []string) {
	for _, span := range spans {
		start, end := min(span[0], len(line)), min(span[1], len(line))
		if end < len(line) && line[end] != ' ' || start > 0 && start < len(line) && line[start-1] != ' ' {
			return nil
		}
		cells = append(cells, line[start:end])
	}
	return cells
}

// sacctRows is the rows.Source of such a table.
type sacctRows struct {
	sacctLayout
	lines   *textfile.Lines
	kinds   []fieldKind
	hasText bool
	mended  bool     // some row had the delimiter or a line break in a text
	ahead   rows.Row // a line that was read and belongs to the next row
}

func newSacctRows(layout sacctLayout, lines *textfile.Lines) *sacctRows {
	s := &sacctRows{sacctLayout: layout, lines: lines}
	for range layout.header.Line {
		lines.Next()
	}
	for _, header := range layout.header.Cells {
		kind, _ := sacctField(fieldName(header))
		if kind == fieldList && layout.delimiter == "," {
			kind = fieldText
		}
		s.kinds, s.hasText = append(s.kinds, kind), s.hasText || kind == fieldText && layout.spans == nil
	}
	return s
}

func (s *sacctRows) Err() error { return rows.LinesErr(s.lines) }

func (s *sacctRows) nextLine() (row rows.Row, ok bool) {
	if row, s.ahead = s.ahead, row; row.Line > 0 {
		return row, true
	}
	for {
		text, ok := s.lines.Next()
		if !ok {
			return rows.Row{}, false
		}
		cells := s.split(text)
		if s.delimiter != "|" && len(s.delimiter) == 1 && strings.Contains(text, `"`) { // perhaps saved by a spreadsheet
			if quoted, ok := rows.Split(textfile.LinesOf(text), s.delimiter[0], true).Next(); ok && len(quoted.Cells) == len(s.kinds) {
				cells = quoted.Cells
			}
		}
		if slices.ContainsFunc(cells, func(cell string) bool { return cell != "" }) {
			return rows.Row{Line: s.lines.Number(), Cells: cells}, true
		}
	}
}

// maxSacctCells bounds the search for the fields of one row.
const maxSacctCells = 1000

// Next joins the lines of a row whose text has line breaks, and the cells of a text that holds the delimiter.
func (s *sacctRows) Next() (rows.Row, bool) {
	row, ok := s.nextLine()
	if !ok || !s.hasText || s.isHeader(row.Cells) {
		return row, ok
	}
	fields := s.assign(row.Cells)
	endsInText := s.kinds[len(s.kinds)-1] == fieldText || s.header.Cells[len(s.kinds)-1] == "" && s.kinds[len(s.kinds)-2] == fieldText
	for cells := row.Cells; (fields == nil || endsInText) && len(cells) < maxSacctCells && s.endsInsideText(cells); {
		next, ok := s.nextLine()
		if !ok {
			break
		}
		joined := slices.Concat(cells, next.Cells[1:]) // of a text, only the first line is kept
		completes := fields == nil && s.completes(cells, next.Cells, joined)
		if !completes && s.startsRow(next.Cells) || fields != nil && len(next.Cells) > 1 && countTimestamps(next.Cells) > 0 {
			s.ahead = next
			break
		}
		if fields == nil {
			cells, fields = joined, s.assign(joined)
		}
	}
	if fields != nil {
		s.mended = s.mended || len(row.Cells) != len(fields)
		row.Cells = fields
	}
	return row, true
}

// completes tells whether a line is the rest of a row, even if it looks like the start of another.
func (s *sacctRows) completes(start, line, joined []string) bool {
	fields := s.assign(joined)
	if fields == nil || len(joined) == len(fields) {
		return fields != nil
	}
	if s.assign(line) != nil { // where rows start with a text, its last line looks like a whole row
		return s.kinds[0] == fieldText && countTimestamps(start) == 0
	}
	return countTimestamps(fields) > 0 && countTimestamps(fields) == countTimestamps(joined)
}

// isHeader reports whether the cells are a header again, in any order, as where several outputs were joined.
func (s *sacctRows) isHeader(cells []string) bool {
	return len(cells) > 1 && slices.Contains(s.header.Cells, cells[0]) && slices.Contains(s.header.Cells, cells[1]) && cells[0] != ""
}

// endsInsideText tells whether the cells are the start of a row that has come to a field of text.
func (s *sacctRows) endsInsideText(cells []string) bool {
	for at, kind := range s.kinds[:min(len(cells), len(s.kinds))] {
		if kind == fieldText || !kind.canHold(cells[at]) {
			return kind == fieldText
		}
	}
	return false
}

// startsRow reports whether a line starts a new row. Joining such a line to the text above it would lose a job.
func (s *sacctRows) startsRow(cells []string) bool {
	if s.kinds[0] == fieldID {
		return len(cells) > 1 && fieldID.canHold(cells[0]) || len(cells) == len(s.kinds) || s.isHeader(cells)
	}
	before := s.kinds[:slices.Index(s.kinds, fieldText)]
	isTelling := slices.ContainsFunc(before, func(kind fieldKind) bool { return kind != fieldOther && kind != fieldList })
	return s.isHeader(cells) || s.assign(cells) != nil || isTelling && s.endsInsideText(cells)
}

// assign gives each field its cell, and the spare cells to fields of text. It returns nil if the other fields cannot then hold theirs.
func (s *sacctRows) assign(cells []string) []string {
	spare := len(cells) - len(s.kinds)
	if spare < 0 || len(cells) > maxSacctCells {
		return nil
	}
	if spare == 0 && !slices.Contains(s.kinds[:len(s.kinds)-1], fieldText) {
		return cells
	}
	fields, failed := make([]string, len(s.kinds)), make([]bool, len(s.kinds)*(spare+1))
	// place finds the fields from this one on, given that it starts at cells[first] and so many spare cells are used up.
	var place func(field, first, used int) bool
	place = func(field, first, used int) bool {
		if field == len(s.kinds) {
			return used == spare
		}
		if failed[field*(spare+1)+used] {
			return false
		}
		kind, cell := s.kinds[field], cells[field+used]
		// A text takes as few cells as it can.
		if kind.canHold(cell) && (s.header.Cells[field] != "" || cell == "") && place(field+1, field+used+1, used) {
			fields[field] = strings.Join(cells[first:field+used+1], s.delimiter)
			return true
		}
		failed[field*(spare+1)+used] = true
		return kind == fieldText && used < spare && s.continues(field, cells[field+used+1]) && place(field, first, used+1)
	}
	if !place(0, 0, 0) {
		return nil
	}
	return fields
}

// continues reports whether a cell may be a further item of a list. The items of a TRES list all have an equals sign.
func (s *sacctRows) continues(field int, cell string) bool {
	return strings.Contains(cell, "=") || !strings.HasSuffix(s.header.Cells[field], "TRES")
}
