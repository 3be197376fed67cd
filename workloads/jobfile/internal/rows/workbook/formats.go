package workbook

import (
	"archive/zip"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode"
)

// A date in a workbook is a number of days, and only its format tells it from other numbers. Excelize streams cells
// as their formats show them, which loses the seconds of "d/m/yy h:mm" and the days of "h:mm". So each format is
// replaced by one that shows the whole stored value, followed by a mark and the kind that the format stood for.

type kind byte

const (
	plainNumber kind = 0
	date        kind = 'd' // no time of day is shown
	toMinutes   kind = 'm' // a time is shown, perhaps with its date
	toSeconds   kind = 's'
	toFractions kind = 'f'
	elapsed     kind = 'e' // as in [h]:mm, where hours may pass 24
	inHours     kind = 'H' // a plain number that is shown with its unit, as in 0.0 "h"
	inMinutes   kind = 'M'
)

const mark = "\ue000" // of private use, so in nobody's text

// builtInKind knows the formats that a workbook names only by number: ECMA-376, part 1, section 18.8.30.
func builtInKind(id int) kind {
	switch {
	case id == 18, id == 20, id == 22, id == 32, id == 34, id == 55, id == 75, id == 77:
		return toMinutes
	case id == 19, id == 21, id == 45, id == 33, id == 35, id == 56, id == 76, id == 78:
		return toSeconds
	case id == 47, id == 80:
		return toFractions
	case id == 46, id == 79:
		return elapsed
	case id >= 14 && id <= 17, id >= 27 && id <= 36, id >= 50 && id <= 58, id >= 71 && id <= 81:
		return date
	}
	return plainNumber
}

var (
	literals     = regexp.MustCompile(`"[^"]*"|[\\_*].`)
	elapsedPart  = regexp.MustCompile(`\[(h+|m+|s+)\]`)
	otherBracket = regexp.MustCompile(`\[[^\]]*\]|general|standard`)
	trailingUnit = regexp.MustCompile(`^[#0.,?]+ *(?:(h|hrs?|hours?|std)|mins?|minutes?)\.? *(;|$)`)
)

func kindOfCode(code string) kind {
	code = strings.ToLower(code)
	bare := literals.ReplaceAllString(code, "")
	if elapsedPart.MatchString(bare) {
		return elapsed
	}
	switch bare = otherBracket.ReplaceAllString(bare, ""); {
	case strings.Contains(bare, "s.0"):
		return toFractions
	case strings.Contains(bare, "s"):
		return toSeconds
	case strings.Contains(bare, "h"):
		return toMinutes
	case strings.ContainsAny(bare, "ymd"):
		return date
	}
	switch unit := trailingUnit.FindStringSubmatch(strings.NewReplacer(`"`, "", `\`, "").Replace(code)); {
	case unit == nil:
		return plainNumber
	case unit[1] != "":
		return inHours
	}
	return inMinutes
}

func rewriteStyles(archive *zip.Writer, part *zip.File) error {
	content, err := part.Open()
	if err != nil {
		return err
	}
	defer content.Close() //nolint:errcheck // it is only read
	type format struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	}
	var styles struct {
		Custom []format `xml:"numFmts>numFmt"`
		Cells  []format `xml:"cellXfs>xf"`
	}
	if err := newDecoder(content).Decode(&styles); err != nil {
		return err
	}
	custom := map[int]kind{}
	for _, f := range styles.Custom {
		custom[f.ID] = kindOfCode(f.Code)
	}
	const firstID = 1000 // which stays undefined, so that a plain number is shown as it is stored
	var text strings.Builder
	text.WriteString(`<styleSheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><numFmts>`)
	for _, k := range []kind{date, toMinutes, toSeconds, toFractions, elapsed, inHours, inMinutes} {
		fmt.Fprintf(&text, `<numFmt numFmtId="%d" formatCode='0.0000000000"%s%c"'/>`, firstID+int(k), mark, k)
	}
	text.WriteString("</numFmts><cellXfs>")
	for _, f := range styles.Cells {
		k, isCustom := custom[f.ID]
		if !isCustom {
			k = builtInKind(f.ID)
		}
		fmt.Fprintf(&text, `<xf numFmtId="%d"/>`, firstID+int(k))
	}
	w, err := archive.Create(stylesPart)
	if err == nil {
		_, err = fmt.Fprint(w, text.String(), "</cellXfs></styleSheet>")
	}
	return err
}

// cellText writes a cell as rows.Source asks.
func cellText(shown string, from1904 bool) string {
	number, suffix, _ := strings.Cut(shown, mark)
	if len(suffix) != 1 {
		return strings.TrimFunc(shown, func(c rune) bool { return unicode.IsSpace(c) || unicode.Is(unicode.Cf, c) })
	}
	value, err := strconv.ParseFloat(number, 64)
	const lastDay = 2_958_465 // the end of the year 9999
	switch k, plain := kind(suffix[0]), strconv.FormatFloat(value, 'f', -1, 64); {
	case err != nil:
		return number
	case k == inHours:
		return plain + " h"
	case k == inMinutes:
		return plain + " min"
	case !(math.Abs(value) <= lastDay):
		return plain
	// A value below 1000 days would be a date before 1903. It is more likely a length of a day or more, formatted as "h:mm" or "d
	// h:mm".
	case k == elapsed || value < 1000:
		return clockText(milliseconds(value, k))
	default:
		return dateText(milliseconds(value, k), k, from1904)
	}
}

// milliseconds rounds away the error of writing a time as days with few decimals, unless the format asks for fractions.
func milliseconds(days float64, k kind) int64 {
	exact := days * 86_400_000
	if second := 1000 * math.Round(exact/1000); k != toFractions && math.Abs(exact-second) < 50 {
		return int64(second)
	}
	return int64(math.Round(exact))
}

func clockText(ms int64) string {
	if ms < 0 {
		return "-" + clockText(-ms)
	}
	return strconv.FormatInt(ms/3_600_000, 10) + time.UnixMilli(ms).UTC().Format(":04:05.999")
}

// dateText is as precise as the format, or as the value if that is finer.
func dateText(ms int64, k kind, from1904 bool) string {
	dayZero := time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC)
	if from1904 {
		dayZero = time.Date(1904, time.January, 1, 0, 0, 0, 0, time.UTC)
	}
	layout := "2006-01-02T15:04:05.999"
	if k == date && ms%86_400_000 == 0 {
		layout = time.DateOnly
	} else if (k == date || k == toMinutes) && ms%60_000 == 0 {
		layout = "2006-01-02T15:04"
	}
	return time.UnixMilli(dayZero.UnixMilli() + ms).UTC().Format(layout)
}
