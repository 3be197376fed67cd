package document

import (
	"fmt"
	"math/big"
	"strings"

	"github.com/machmin/machmin/spec"
)

// A Setting is the values of one key: a single one, a list or a range.
type Setting struct {
	Key    string
	IsAxis bool // a list or a range, even of one value
	Len    int

	list       []string
	from, step *big.Rat // a range is never written out, as it may be long
}

// At returns value i.
func (s Setting) At(i int) string {
	if s.list != nil {
		return s.list[i]
	}
	value := new(big.Rat).SetInt64(int64(i))
	return exactText(value.Add(s.from, value.Mul(value, s.step)))
}

// exactText is a decimal if there is one, and else a fraction.
func exactText(value *big.Rat) string {
	if places, exact := value.FloatPrec(); exact {
		return value.FloatString(places)
	}
	return value.RatString()
}

// Listed returns the values of a list, and nil for a range with a step, whose values cannot repeat.
func (s Setting) Listed() []string { return s.list }

// Setting reads a key that is given. Most limits the number of values in a range.
func (t *Table) Setting(key string, most int) (s Setting, ok bool) {
	const expected = "a value, a list of values, or a range such as { from = 1, to = 5, step = 1 }"
	s = Setting{Key: key, IsAxis: true}
	list, isList := t.values[key].([]any)
	if bounds, isRange := t.values[key].(map[string]any); isRange {
		label := strings.TrimPrefix(t.Label+": range of "+key, ": ")
		return s.withRange(t.document.newTable(place{index: -1}, t.lineOf(key), label, bounds), most)
	} else if !isList {
		list, s.IsAxis = []any{t.values[key]}, false
	}
	for _, element := range list {
		text, ok := scalar(element)
		if !ok || strings.TrimSpace(text) == "" {
			verb := "is"
			if isList {
				verb = "holds"
			}
			t.Faultf(key, "%s %s %s; expected %s", key, verb, describe(element), expected)
			return s, false
		}
		s.list = append(s.list, text)
	}
	if s.Len = len(s.list); s.Len == 0 {
		t.mismatch(key, expected)
	}
	return s, s.Len > 0
}

func (s Setting) withRange(t *Table, most int) (Setting, bool) {
	t.Allow("from", "to", "step", "times")
	if t.Has("times") {
		return s.withGeometricRange(t)
	}
	from, to, step := t.number("from"), t.number("to"), big.NewRat(1, 1)
	if t.Has("step") || from != nil && to != nil && (!from.IsInt() || !to.IsInt()) {
		step = t.number("step")
	}
	if from == nil || to == nil || step == nil {
		return s, false
	}
	if step.Sign() == 0 {
		t.mismatch("step", "a number above 0")
		return s, false
	}
	if to.Cmp(from) < 0 {
		t.mismatch("to", fmt.Sprintf("at least from, which is %s", describe(t.values["from"])))
		return s, false
	}
	steps := new(big.Rat).Sub(to, from)
	steps.Quo(steps, step)
	count := new(big.Int).Quo(steps.Num(), steps.Denom())
	if count.Add(count, big.NewInt(1)); count.Cmp(big.NewInt(int64(most))) > 0 {
		t.Faultf("", "%v values are past the limit of %d runs a sweep; take a larger step", count, most)
		return s, false
	}
	s.from, s.step, s.Len = from, step, int(count.Int64())
	return s, true
}

// withGeometricRange writes the values out as a list. They are few, since each must have at most 18 digits.
func (s Setting) withGeometricRange(t *Table) (Setting, bool) {
	from, to, times := t.number("from"), t.number("to"), t.number("times")
	switch {
	case t.Has("step"):
		t.Faultf("times", "step and times are both given; expected one of them")
	case from == nil || to == nil || times == nil:
	case from.Sign() == 0:
		t.mismatch("from", "a number above 0, as it is multiplied")
	case times.Cmp(big.NewRat(1, 1)) <= 0:
		t.mismatch("times", "a number above 1")
	case to.Cmp(from) < 0:
		t.mismatch("to", fmt.Sprintf("at least from, which is %s", describe(t.values["from"])))
	default:
		for value := from; value.Cmp(to) <= 0; value.Mul(value, times) {
			if _, err := spec.ParseRatio(value.RatString()); err != nil {
				t.Faultf("times", "value %d has more than 18 digits, and numbers are exact; take a rounder factor, or list the values",
					s.Len+1)
				return s, false
			}
			text := exactText(value)
			if _, err := spec.ParseRatio(text); err != nil { // the decimal is longer than the fraction
				text = value.RatString()
			}
			s.list, s.Len = append(s.list, text), s.Len+1
		}
	}
	return s, s.Len > 0
}

func (t *Table) number(key string) *big.Rat {
	if !t.Has(key) {
		t.Faultf(key, "%s is missing; expected { from = 0.2, to = 0.8, step = 0.1 } or the like", key)
		return nil
	}
	text, _ := scalar(t.values[key])
	number, err := spec.ParseRatio(text)
	if err != nil {
		t.mismatch(key, `a number that is not negative, such as 0.3 or "1/3", of at most 18 digits`)
		return nil
	}
	return number.Rat()
}
