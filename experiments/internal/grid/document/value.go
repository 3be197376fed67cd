package document

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"time"
)

// Int returns a whole number from least to most, or byDefault.
func (t *Table) Int(key string, byDefault, least, most int64) int64 {
	text, _ := scalar(t.values[key])
	_, quoted := t.values[key].(string)
	n, err := strconv.ParseInt(text, 10, 64)
	if quoted || err != nil || n < least || n > most {
		t.mismatch(key, fmt.Sprintf("a whole number from %d to %d", least, most))
		return byDefault
	}
	return n
}

// Text returns a string or a number as text, or "".
func (t *Table) Text(key string) string {
	text, ok := scalar(t.values[key])
	if _, isBool := t.values[key].(bool); !ok || isBool || text == "" {
		t.mismatch(key, "some text in quotes")
		return ""
	}
	return text
}

// LacksSeconds reports whether the key holds an unquoted time of day such as 10:00, which Text gives as 10:00:00.
func (t *Table) LacksSeconds(key string) bool {
	value, isTime := t.values[key].(time.Time)
	return isTime && regexp.MustCompile(`=\s*`+value.Format("15:04")+`([^:]|$)`).MatchString(t.document.skeleton)
}

// Texts returns a string, or a list of them.
func (t *Table) Texts(key string) []string {
	list, isList := t.values[key].([]any)
	if !isList {
		list = []any{t.values[key]}
	}
	texts := make([]string, len(list))
	for i, element := range list {
		if texts[i], _ = element.(string); texts[i] == "" {
			t.mismatch(key, "some text in quotes, or a list of such")
			return nil
		}
	}
	return texts
}

// scalar gives a single value as text. A float gets the shortest decimal that
// reads back to it, which is what was typed if that had at most 15 digits: 0.1 is 1/10.
func scalar(value any) (text string, ok bool) {
	switch value := value.(type) {
	case string:
		return value, true
	case int64:
		return strconv.FormatInt(value, 10), true
	case bool:
		return strconv.FormatBool(value), true
	case float64:
		format := byte('f')
		if size := math.Abs(value); size > 1e20 || 0 < size && size < 1e-20 {
			format = 'g' // past every limit, and shorter in the message that says so
		}
		return strconv.FormatFloat(value, format, -1, 64), true
	case time.Time:
		return value.Format(layoutOf(value)), true
	}
	return "", false
}

// layoutOf is that in which a date or time was typed. The TOML library tells the kinds apart by the names of their zones.
func layoutOf(value time.Time) string {
	switch value.Location().String() {
	case "date-local":
		return time.DateOnly
	case "time-local":
		return "15:04:05.999999999"
	case "datetime-local":
		return "2006-01-02T15:04:05.999999999"
	}
	return time.RFC3339Nano
}

func describe(value any) string {
	switch value := value.(type) {
	case string:
		return strconv.Quote(value)
	case []any:
		if len(value) == 0 {
			return "an empty list"
		}
		return "a list"
	case map[string]any:
		return "a table"
	case []map[string]any:
		return "a list of tables"
	}
	text, _ := scalar(value)
	return text
}
