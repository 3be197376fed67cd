package jsonrecords_test

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/machmin/machmin/workloads/jobfile/internal/rows"
	"github.com/machmin/machmin/workloads/jobfile/internal/rows/jsonrecords"
)

func read(text, key string) (lines string, err error) {
	table, err := jsonrecords.Open(strings.NewReader(text), key)
	if err != nil {
		return "", err
	}
	for row, ok := table.Next(); ok; row, ok = table.Next() {
		lines += fmt.Sprintf("%d:%s ", row.Line, strings.Join(row.Cells, "|"))
	}
	return strings.TrimSpace(lines), table.Err()
}

func TestRecordsAreRows(t *testing.T) {
	for _, c := range []struct{ text, key, want string }{
		{
			"[\n{\"a\": 1.50,\n\"b\": \" x\\u00e9 \"},\n\n{\"b\": null, \"c\": true, \"a\": 1709539200123456789}]", "",
			"1:a|b|c 2:1.50|xé| 5:1709539200123456789||true",
		},
		{"{\"a\":1}\r\n\r\n{\"a\":2}\r\n", "", "1:a 1:1 3:2"},
		{`[{"a":1},{},null,{"a":2}] [{"a":3}]`, "", "1:a 1:1 3:2 4:3"},
		{`[{"a\"]":"\\","b":"},{"}]`, "", `1:a"]|b 1:\|},{`},
		{strings.Repeat(`{"a":`, 63) + `[],"b":1` + strings.Repeat("}", 62) + `,"c":2}`, "", "1:" + strings.Repeat("a.", 62) + "b|c 1:1|2"},
		{`{"a":1,"b":[2]}`, "", "1:a|b.0 1:1|2"},
		{"{\"_meta\":{\"n\":1},\"errors\":[],\n\"data\":{\"items\":[\n{\"a\":1}]}}", "", "1:a 3:1"},
		{`{"x":[{"a":1}],"y":{"z":[{"b":2}]}}`, "y.z", "1:b 1:2"},
		{"{\"a\":1,\"in\":[{\"b\":2}]}\n{\"a\":3,\"in\":[]}", "", "1:a|in.0.b 1:1|2 2:3|"},
		{`[{"t":{"from":1,"to":{"$date":2}},"kW":[5,6,7,[8],9],"z":0}]`, "", "1:t.from|t.to.$date|kW.0|kW.1|kW.2|z 1:1|2|5|6|7|0"},
	} {
		if got, err := read(c.text, c.key); got != c.want || err != nil {
			t.Errorf("%s\nreads %s, %v\n want %s", c.text, got, err, c.want)
		}
	}
}

func TestRefusals(t *testing.T) {
	var manyKeys strings.Builder
	for i := range 2001 {
		fmt.Fprintf(&manyKeys, `{"%d":1}`, i)
	}
	for _, c := range []struct{ text, key, want string }{
		{"[{\"a\":1},\n{\"a\":", "", "2: the JSON is cut off"},
		{"[{\"a\":1}\n", "", "the JSON is cut off"},
		{"[{\"a\":1},\n\n{\"a\":NaN}]", "", "3: this is not valid JSON"},
		{"{'a':1}", "", "straight double quotes"},
		{"{\"a\":1}\n{\"a\":2} x", "", "2: this is not valid JSON"},
		{"{\"a\":1},\n{\"a\":2}", "", "1: this is not valid JSON"},
		{"[{\"a\":1}]\n]", "", "2: this is not valid JSON"},
		{"[{\"a\":\n“x”}]", "", "2: this is not valid JSON: invalid character '“'; JSON takes straight"},
		{`[{"a":tru`, "", "the JSON is cut off"},
		{`[{"a":"x\`, "", "the JSON is cut off"},
		{"[{\"a\":1}]\x00", "", "this is not valid JSON"},
		{"\n" + strings.Repeat(`{"a":`, 65) + "1" + strings.Repeat("}", 65), "", "2: the JSON nests more than 64 levels"},
		{"[[1,2,3]]", "", "no record"},
		{"[]", "", "holds no records"},
		{`{"a":{"0":1},"b":{"0":2}}`, "", `orient="records"`},
		{`[{"a":1,"a":2}]`, "", `gives "a" two values`},
		{`{"x":[{"a":1}],"y":[{"b":2}]}`, "", `several keys hold lists of records: "x", "y"; name one with --sheet`},
		{`{"x":[{"a":1}]}`, "y", `the keys are "x"`},
		{`[{"a":1}]`, "y", "this JSON has none"},
		{strings.Repeat(`{"a":`, 100), "", "more than 64 levels"},
		{`[{"a":[1,2,3,` + strings.Repeat("[", 100), "", "more than 64 levels"},
		{manyKeys.String(), "", "more than 2000 different keys"},
		{`[{"` + strings.Repeat("k", 1001) + `":1}]`, "", "more than 1000 bytes"},
	} {
		_, err := read(c.text, c.key)
		got := fmt.Sprint(err)
		if placed, ok := errors.AsType[*rows.LineError](err); ok {
			got = fmt.Sprintf("%d: %v", placed.Line, err)
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%.80s\ngives %s\n want %s", c.text, got, c.want)
		}
	}
}

type endless struct{}

func (endless) Read(p []byte) (int, error) { return len(p), nil }

func TestEndlessInputIsRefused(t *testing.T) {
	_, err := jsonrecords.Open(io.MultiReader(strings.NewReader("["), endless{}), "")
	if !strings.Contains(fmt.Sprint(err), "longer than 256 MB") {
		t.Error(err)
	}
}

func FuzzOpen(f *testing.F) {
	f.Add(`[{"a":1,"b":{"c":[1,{"d":"x"}]}},null]`, "")
	f.Add("{\"a\":1}\n{\"b\":2}", "")
	f.Add(`{"x":[{"a":1}],"y":{"z":[ {"b":2}]}}`, "y.z")
	f.Fuzz(func(t *testing.T, text, key string) {
		jsonrecords.OutlineOf([]byte(text))
		table, err := jsonrecords.Open(strings.NewReader(text), key)
		if err != nil {
			return
		}
		header, _ := table.Next()
		previous := 0
		for row, ok := table.Next(); ok; row, ok = table.Next() {
			if len(row.Cells) != len(header.Cells) || row.Line <= previous {
				t.Fatalf("row %v after line %d, below %q", row, previous, header.Cells)
			}
			previous = row.Line
		}
		if table.Err() != nil {
			t.Fatal("what Open accepted fails later:", table.Err())
		}
	})
}
