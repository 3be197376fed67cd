package evidence

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/machmin/machmin/workloads/jobfile/internal/fault"
	"github.com/machmin/machmin/workloads/jobfile/internal/record"
	"github.com/machmin/machmin/workloads/jobfile/internal/rows"
	"github.com/machmin/machmin/workloads/jobfile/internal/table"
	"github.com/machmin/machmin/workloads/jobfile/internal/values"
)

// profileOf takes rows apart at |, and cells at commas. In a cell, @ stands for a date.
func profileOf(text string) *Profile {
	lines := strings.Split(strings.ReplaceAll(text, "@", "2025-05-20 "), "|")
	var sample Sample
	for i, line := range lines[1:] {
		sample.Add(strings.Split(line, ","), i)
	}
	return NewProfile(table.Header{Row: rows.Row{Cells: strings.Split(lines[0], ",")}}, &sample, values.Clock{})
}

func TestSampleIsEvenAndKeepsDuplicatesTogether(t *testing.T) {
	const distinct = 100_000
	var s Sample
	for i := range 2 * distinct {
		cell := strconv.Itoa(i % distinct)
		s.Add([]string{cell}, 0, cell)
	}
	times, late := map[int]int{}, 0
	for _, row := range s.rows {
		n, _ := strconv.Atoi(row[0])
		times[n]++
		late += oneIf(n >= distinct/2)
	}
	for n, count := range times {
		if n >= firstRows && count != 2 {
			t.Fatalf("row %d is there %d times", n, count)
		}
	}
	if n := len(s.rows); n > sampleRows || n < sampleRows/3 || late < n*4/10 || late > n*6/10 {
		t.Errorf("%d rows, of which %d are from the second half", n, late)
	}
}

func TestSampleOfWideRowsIsBounded(t *testing.T) {
	var s Sample
	row := slices.Repeat([]string{strings.Repeat("1", 500)}, 2000)
	for i := range 500 {
		s.Add(row, i)
	}
	if kept := len(s.rows) * sizeOf(s.rows[0]); kept > sampleBytes*11/10 {
		t.Errorf("%d bytes are kept", kept)
	}
}

func TestHints(t *testing.T) {
	for header, want := range map[string]hint{
		"worker": 0, "connecteur": 0, "department": 0, "work order": 0, "Work (min)": work, "run_id": work | label, "minutes": duration,
		"El_kWh": energy, "QDate": submitted, "Ladedauer": work | duration, "estimated_departure": planned | departed, "Début": started,
	} {
		if got := hintsOf(header); got != want {
			t.Errorf("%s has the hints %b; want %b", header, got, want)
		}
	}
}

func TestProfileSaysWhatColumnsHold(t *testing.T) {
	p := profileOf("a,b,c,d,e,f,g|x,1.5,1h,08:30,2025-05-20,@08:00,1745000000|y,NA,26:00:00,09:00,2025-05-21,@00:00,1745000100")
	for i, want := range []content{text, numbers, lengths, clocks, dates, timestamps, timestamps} {
		if got := p.columns[i].asUnix(); got.holds != want {
			t.Errorf("column %s holds %d; want %d", got.Name, got.holds, want)
		}
	}
}

func TestProfileFindsDifferences(t *testing.T) {
	p := profileOf("a,b,c,minutes,seconds,other" +
		"|@08:00,@08:10,@09:00,50,601,7|@09:00,@09:30,@09:50,20,1799,90|@10:00,@10:05,@11:45,100,300,8")
	if got := fmt.Sprint(p.columns[3].equals, p.columns[4].equals, p.columns[5].equals); got != "[[1 2]] [[0 1]] []" {
		t.Error(got)
	}
}

func TestProfileKnowsIdentifiersAndWidths(t *testing.T) {
	p := profileOf("a,b,c,cpu,cpus|1,90412001,40,1310,4|2,90412077,900,955,48|3,90413000,77,487,256")
	for i, want := range []string{"true false", "true false", "false false", "false false", "false true"} {
		if c := p.columns[i]; fmt.Sprint(c.isIdentifier(), c.isWidth()) != want {
			t.Errorf("column %s is not %s", c.Name, want)
		}
	}
}

func wordsOf(flags []fault.Flag) string {
	var words []string
	for _, flag := range flags {
		words = append(words, strings.TrimSuffix(flag.Key, "-column")+"="+flag.Value)
	}
	return strings.Join(words, " ")
}

func TestPropose(t *testing.T) {
	for _, c := range []struct{ name, table, flags, question, against string }{
		{
			name: "a difference settles unknown names", table: "c,a,b,x|@09:00,@08:00,@08:10,50|@09:50,@09:00,@09:30,20",
			flags: "release=a start=b end=c deadline=observed",
		},
		{
			name: "without it they are open", table: "a,b,c|@08:00,@08:10,@09:00|@09:00,@09:30,@09:50",
			flags: "release=a start=b end=c deadline=observed", question: "How long",
		},
		{
			name: "the rate is the least that no row refutes", table: "in,out,kWh|@08:00,@10:00,9|@09:00,@10:00,6.62|@09:00,@19:00,3",
			flags: "release=in processing=kWh deadline=out rate=6.7",
		},
		{
			name: "a unit without windows is open", table: "arrival,duration|@08:00,45|@09:00,30",
			flags: "release=arrival processing=duration deadline=slack=1h time-unit=min", question: "How long",
		},
		{name: "most rows run backwards", table: "submit,end,runtime (s)|@09:00,@08:00,5|@09:00,@08:30,5", against: "100% of the rows"},
		{name: "no times", table: "town,people|A,500|B,20", against: "no columns"},
	} {
		t.Run(c.name, func(t *testing.T) {
			got, question := profileOf(c.table).Propose(Given{}), ""
			if got.Question != nil {
				question = got.Question.Text
			}
			has := func(text, part string) bool { return strings.Contains(text, part) && (part != "" || text == "") }
			if wordsOf(got.Flags) != c.flags || !has(question, c.question) || !has(got.Against, c.against) {
				t.Errorf("got %s, %q, %q", wordsOf(got.Flags), question, got.Against)
			}
		})
	}
}

// Each check has a table that fails it, and one much like it that is honest. The columns are the release, the length and the deadline.
func TestChecks(t *testing.T) {
	const stays = "|@08:00,60,@10:00,A|@09:00,50,@10:00,B|@11:00,70,@13:00,A"
	for _, c := range []struct{ check, evidence, failing, honest string }{
		{
			"Ends", "longer than the time", "r,p (s),d,start,end|@08:00,7200,@20:00,@08:00,@09:00|@09:00,3600,@20:00,@09:00,@09:30",
			"r,p (s),d,start,end|@08:00,3000,@20:00,@08:00,@09:00|@09:00,1800,@20:00,@09:00,@09:30",
		},
		{"Fill", "as hours", "r,p,d|@08:00,1.5,@10:00|@09:00,0.5,@10:00", "r,p,d|@08:00,1500,@10:00|@09:00,50,@10:00"},
		{
			"Fill by thousands", "--decimal comma", "r,p,d|0,950,3000|0,1.140,3000|0,720,3000|0,2.500,3000",
			"r,p,d|0,950,3000|0,1.14,3000|0,720,3000|0,2.5,3000",
		},
		{
			"Unused", `"duration" is not read`, "r,worker,d,duration|0,1,120,100|10,1,140,120|20,1,130,90",
			"r,duration,d,worker|0,100,120,1|10,120,140,1|20,90,130,1",
		},
		{"Unused width", `--width-column "gpus"`, "r,p,d,gpus|0,5,9,1|1,5,9,4", "r,p,d,gpus|0,5,9,1|1,5,9,1"},
		{
			"Dates", "day and month", "r,p (h),d|2025-03-03 22:00,5,2025-04-03 06:00|@08:00,1,@10:00",
			"r,p (h),d|2025-03-14 22:00,500,2025-04-20 06:00|@08:00,1,@10:00",
		},
		{
			"Twice, not an array", "duplicate", "r,p (min),d,plug" + stays + stays + stays,
			"r,p (min),d,plug" + stays + stays + strings.Repeat("|@12:00,5,@13:00,A", 4),
		},
		{"Twice", "duplicate", "r,p (min),d,plug" + stays + stays, "r,p (min),d,plug" + stays + strings.ToLower(stays)},
	} {
		t.Run(c.check, func(t *testing.T) {
			check := func(text string) []Finding {
				p := profileOf(text)
				var given Given
				for at, role := range []record.Role{release, length, deadline} {
					given.Columns[role] = p.header.ColumnAt(at)
				}
				findings, _ := p.Check(given)
				return findings
			}
			if got := check(c.failing); len(got) != 1 || !strings.Contains(got[0].Evidence, c.evidence) || got[0].Severity == Note {
				t.Errorf("found %v; want %q", got, c.evidence)
			}
			if got := check(c.honest); len(got) > 0 {
				t.Errorf("found %v in an honest table", got)
			}
		})
	}
}

func TestLossIsOverAQuarter(t *testing.T) {
	if Loss(25, 100) != "" || !strings.Contains(Loss(26, 100), "26 of 100") {
		t.Error(Loss(25, 100), Loss(26, 100))
	}
}

func TestTheOrderOfDatesIsAskedAlone(t *testing.T) {
	got := profileOf("arrival,duration|1/2/25 08:00,45|1/2/25 09:00,30").Propose(Given{}).Question
	if got == nil || len(got.Answers) != 2 || wordsOf(got.Answers[1].Flags) != "date-order=mdy" {
		t.Errorf("got %+v", got)
	}
}
