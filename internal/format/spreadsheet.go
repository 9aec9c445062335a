package format

import (
	"strings"
	"unicode"

	"github.com/maxcut/maxcut/internal/format/text"
)

// A spreadsheet runs a cell that opens like a formula, and rewrites one that
// looks like a number, a date or a truth value. An apostrophe before such a name
// keeps it text. Whole numbers of up to 15 digits come back unchanged without one.
var (
	notText     = text.Pattern(`(?i)^'*([-=+@#%$€£.,(/\s\d]|(true|false|nan|inf|infinity|n/?a|null|none|\?)$|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[-/ .]*\d)`)
	PlainNumber = text.Pattern(`^(0|[1-9]\d{0,14})$`)
)

func needsGuard(name string) bool {
	return !PlainNumber().MatchString(name) && notText().MatchString(name)
}

// SpreadsheetCell returns name as a field of CSV or TSV.
func SpreadsheetCell(name string) string {
	if needsGuard(name) {
		name = "'" + name
	}
	if strings.ContainsAny(name, ",;|\"\u2028\u2029") || strings.ContainsFunc(name, unicode.IsControl) || strings.TrimSpace(name) != name {
		return `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
	}
	return name
}

// Unguard removes the apostrophe that spreadsheetCell adds, and no other.
func Unguard(cell string) string {
	if name, found := strings.CutPrefix(cell, "'"); found && needsGuard(name) {
		return name
	}
	return cell
}
