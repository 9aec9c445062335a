// Package report shows how the gap of a search closes over time: as rows or a
// live line on standard error, as a CSV trace and as a plot. All of them take
// the one trace that the search reports.
package report

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"
)

// none stands for an infinite number: the value and the gap without a solution,
// and the bound of an infeasible problem.
const none = "none"

// Number formats v with the fewest digits that read back as v, so a printed
// bound is still a bound. It uses an exponent only at the extremes.
func Number(v float64) string {
	switch size := math.Abs(v); {
	case math.IsInf(v, 0):
		return none
	case size == 0:
		return "0" // never "-0"
	case size < 1e-6 || size >= 1e21:
		return strconv.FormatFloat(v, 'e', -1, 64)
	}
	return strconv.FormatFloat(v, 'f', -1, 64)
}

// Percent formats a relative gap to three digits. Only a zero gap reads "0%".
func Percent(gap float64) string {
	if math.IsInf(gap, 0) {
		return none
	}
	return strconv.FormatFloat(math.Abs(100*gap), 'g', 3, 64) + "%"
}

// Printable writes control characters, and bytes that are not UTF-8, as Go's escapes.
// A file's name may have any of them, which would steer a terminal or break an SVG.
func Printable(name string) string { return escape(name, "") }

// Message is Printable for a text that may have several lines, and names within them.
func Message(text string) string { return escape(text, "\n\t") }

func escape(text, kept string) string {
	var b strings.Builder
	for text != "" {
		c, size := utf8.DecodeRuneInString(text)
		piece := text[:size]
		if !utf8.ValidString(piece) || !strconv.IsGraphic(c) && !strings.ContainsRune(kept, c) {
			piece = strings.Trim(strconv.Quote(piece), `"`)
		}
		b.WriteString(piece)
		text = text[size:]
	}
	return b.String()
}

// Clock formats a running time: 0.015s, 12.3s, 1h2m3s.
func Clock(d time.Duration) string {
	switch {
	case d < 10*time.Second:
		return fmt.Sprintf("%.3fs", d.Seconds())
	case d < time.Minute:
		return fmt.Sprintf("%.1fs", d.Seconds())
	}
	return d.Round(time.Second).String()
}
