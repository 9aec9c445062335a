package text

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"math/big"
	"regexp"
	"strconv"
	"strings"

	"github.com/maxcut/maxcut/internal/problem"
	"github.com/maxcut/maxcut/internal/problem/integer"
)

// maxNumber is the longest number in bytes; any float64 written out in full is shorter.
const maxNumber = 1100

// maxDigits is the most significant digits that the value of a float64 has.
const maxDigits = 767

// Numbers parses the numbers of one file. It takes decimal points and commas,
// thousands separators, Fortran exponents and typographic minus signs. Only
// numbers like 1,234 and 1.234 can be read in two ways, and for those it goes
// by the marks it has seen in others. The zero value is ready for use.
type Numbers struct {
	// Mark is the decimal mark, '.' or ',', if the user has named one.
	Mark byte
	// Wary is set where decimal commas are likely, so that 1.234 needs evidence too.
	Wary bool
	// Rounded is the first number that float64 could not hold as written, or "".
	Rounded string
	// Precision says how the values so far relate to what was written.
	problem.Precision

	point, comma bool // marks seen in numbers that can be read in only one way
	assumed      byte // the mark by which a doubtful number was read
}

var (
	spellings = strings.NewReplacer("\u2212", "-", "\u2013", "-", "\u00a0", "'", "\u202f", "'", "\u2009", "'", " ", "'", "\u2019", "'", "D", "e", "d", "e")
	grouped   = map[byte]func() *regexp.Regexp{
		'.': Pattern(`^[-+]?([1-9]\d{0,2}([,']\d{3})+|\d*)(\.\d*)?([eE][-+]?\d+)?$`),
		',': Pattern(`^[-+]?([1-9]\d{0,2}([.']\d{3})+|\d*)(,\d*)?([eE][-+]?\d+)?$`),
	}
	ungroup = map[byte]*strings.Replacer{
		'.': strings.NewReplacer(",", "", "'", ""),
		',': strings.NewReplacer(".", "", "'", "", ",", "."),
	}
	errNotNumber = errors.New("is not a number")
)

// Parse returns the finite number written in s.
func (n *Numbers) Parse(s []byte) (float64, error) {
	if k, ok := smallInt(s); ok {
		return float64(k), nil
	}
	if x, ok := shortDecimal(s); ok && n.point && n.Mark != ',' && (!n.comma && n.assumed == '.' || !doubtful(s)) {
		if n.Lost&integer.Binary == 0 && !integer.Unambiguous(x) {
			n.Lost |= integer.Binary
		}
		return x, nil
	}
	x, err := n.parse(s)
	if err != nil {
		return 0, fmt.Errorf("%s %w", Quote(s), err)
	}
	return x, nil
}

// Learn notes the decimal mark of s, if s is a number that shows one.
func (n *Numbers) Learn(s string) {
	if !strings.ContainsAny(s, ".,") || doubtful([]byte(s)) {
		return
	}
	var trial Numbers
	if _, err := trial.parse([]byte(s)); err == nil {
		n.point, n.comma = n.point || trial.point, n.comma || trial.comma
	}
}

// IsNumber reports whether s is written as a number, finite or not.
func IsNumber(s string) bool {
	if _, ok := smallInt([]byte(s)); ok {
		return true
	}
	var trial Numbers
	_, err := trial.parse([]byte(s))
	return !errors.Is(err, errNotNumber)
}

func (n *Numbers) parse(s []byte) (float64, error) {
	if len(s) > maxNumber {
		return 0, errNotNumber
	}
	if inner := unwrap(s); inner != nil {
		s = inner // which has a decimal point, whatever the others have
	} else if !isPlain(s) || doubtful(s) || n.Mark == ',' {
		var err error
		s, err = n.respell(s)
		if err != nil {
			return 0, err
		}
	} else if !n.point && bytes.IndexByte(s, '.') >= 0 {
		if err := n.see('.'); err != nil {
			return 0, err
		}
	}
	x, err := strconv.ParseFloat(string(s), 64)
	switch {
	case errors.Is(err, strconv.ErrRange):
		return 0, errors.New("is too large for a 64-bit float")
	case err != nil:
		return 0, errNotNumber
	case math.IsNaN(x) || math.IsInf(x, 0):
		return 0, errors.New("is not a finite number")
	}
	if n.Rounded == "" && (len(s) > 15 || math.Abs(x) < 1e-300) && !holds(x, s) {
		n.Rounded = string(s)
	}
	n.compare(x, s)
	return x, nil
}

var numpyScalar = Pattern(`^(?i:(?:np|numpy)\.(?:u?int|float|(?:long)?double)\d*\('?([-+]?(?:[\d.]+(?:e[-+]?\d+)?|nan|inf))'?\))$`)

// unwrap returns the number in np.float64(…) and its like, as NumPy 2 prints a scalar, or nil.
func unwrap(s []byte) []byte {
	if len(s) == 0 || s[len(s)-1] != ')' {
		return nil
	}
	if m := numpyScalar().FindStringSubmatchIndex(string(s)); m != nil {
		return s[m[2]:m[3]]
	}
	return nil
}

// compare records the notations in which x is not the number that s spells.
func (n *Numbers) compare(x float64, s []byte) {
	var a, b, c [48]byte
	size, decimal, binary := math.Abs(x), true, false
	switch {
	case bytes.ContainsAny(s, "xX"):
		binary = holds(x, s)
		decimal = binary && integer.Unambiguous(x)
	case len(s) > 15 || size < 1e-300:
		digits := significant(a[:0], s)
		decimal = len(digits) <= 15 && size >= 1e-300 ||
			bytes.Equal(digits, significant(b[:0], strconv.AppendFloat(c[:0], size, 'e', -1, 64)))
		if !decimal && n.Lost&integer.Binary == 0 {
			binary = bytes.Equal(digits, significant(b[:0], strconv.AppendFloat(c[:0], size, 'e', maxDigits, 64)))
		}
	}
	if !decimal {
		n.Charge(integer.Spacing(x))
		n.Vanished = n.Vanished || x == 0
	}
	if n.Lost&integer.Binary == 0 && !binary && (!decimal || !integer.Unambiguous(x)) {
		n.Lost |= integer.Binary
	}
}

// respell rewrites s in the form that strconv takes.
func (n *Numbers) respell(raw []byte) ([]byte, error) {
	bare := bytes.ToLower(bytes.TrimLeft(raw, "+-"))
	switch string(bare) {
	case "nan", "inf", "infinity":
		return bare, nil
	}
	if bytes.HasPrefix(bare, []byte("0x")) { // graph-tool writes hexadecimal floats
		return raw, nil
	}
	s := spellings.Replace(string(bytes.TrimSpace(raw)))
	if !strings.ContainsAny(s, "0123456789") {
		return nil, errNotNumber
	}
	asPoint, asComma := grouped['.']().MatchString(s), grouped[',']().MatchString(s)
	mark, marked := byte('.'), strings.ContainsAny(s, ".,")
	var err error
	switch {
	case !asPoint && !asComma:
		err = errNotNumber
	case !marked:
	case asPoint && asComma:
		mark, err = n.resolve(strings.Contains(s, ","))
	case asComma:
		mark, err = ',', n.see(',')
	default:
		err = n.see('.')
	}
	if err != nil {
		return nil, err
	}
	return []byte(ungroup[mark].Replace(s)), nil
}

// see records a decimal mark that a number shows beyond doubt.
func (n *Numbers) see(mark byte) error {
	if n.Mark != 0 && n.Mark != mark {
		return errors.New("does not have the decimal mark named by --decimal")
	}
	if n.Mark == 0 && n.assumed != 0 && n.assumed != mark {
		return errors.New("has another decimal mark than earlier numbers were read with; write all of them one way, or give --decimal point or --decimal comma")
	}
	n.point, n.comma = n.point || mark == '.', n.comma || mark == ','
	return nil
}

// resolve picks the decimal mark for a number like 1,234 or 1.234.
func (n *Numbers) resolve(hasComma bool) (byte, error) {
	switch {
	case n.Mark != 0:
		return n.Mark, nil
	case n.comma && !n.point:
		n.assumed = ','
	case n.point && !n.comma, !n.comma && !hasComma && !n.Wary:
		n.assumed = '.'
	default:
		return 0, errors.New("may have a decimal mark or a thousands separator; give --decimal point or --decimal comma")
	}
	return n.assumed, nil
}

// doubtful reports whether s is like 1.234 or -12,345.
func doubtful(s []byte) bool {
	if len(s) < 5 || s[len(s)-4] != '.' && s[len(s)-4] != ',' {
		return false
	}
	lead := bytes.TrimLeft(s[:len(s)-4], "+-\u2212\u2013")
	return 1 <= len(lead) && len(lead) <= 3 && lead[0] != '0' && allDigits(lead) && allDigits(s[len(s)-3:])
}

func allDigits(s []byte) bool {
	for _, b := range s {
		if b-'0' > 9 {
			return false
		}
	}
	return true
}

// isPlain reports whether s has only the characters of a number as C prints it.
func isPlain(s []byte) bool {
	points := 0
	for _, b := range s {
		if b == '.' {
			points++
		} else if b-'0' > 9 && b != '-' && b != '+' && b|0x20 != 'e' {
			return false
		}
	}
	return points <= 1
}

// holds reports whether x is what s says: a whole number written out must be
// met exactly, and any other must be x printed to that many digits.
func holds(x float64, s []byte) bool {
	if bytes.ContainsAny(s, "xX") {
		exact, _, err := big.ParseFloat(string(s), 0, 4*maxNumber, big.ToNearestEven)
		return err == nil && exact.Cmp(big.NewFloat(x)) == 0
	}
	var a, b, c [48]byte
	digits := significant(a[:0], s)
	if x == 0 {
		return len(digits) == 0
	}
	size := math.Abs(x)
	if whole, fraction, _ := bytes.Cut(bytes.TrimLeft(s, "+-"), []byte(".")); size >= 1<<53 && allDigits(whole) && len(bytes.Trim(fraction, "0")) == 0 {
		return bytes.Equal(bytes.TrimLeft(whole, "0"), strconv.AppendFloat(b[:0], size, 'f', 0, 64))
	}
	if len(digits) <= 15 && size > 1e-300 {
		return true
	}
	return bytes.Equal(digits, significant(b[:0], strconv.AppendFloat(c[:0], size, 'e', -1, 64))) ||
		bytes.Equal(digits, significant(b[:0], strconv.AppendFloat(c[:0], size, 'e', len(digits)-1, 64)))
}

// significant appends the digits of a number from the first to the last that is not zero.
func significant(dst, s []byte) []byte {
	for _, b := range s {
		if b|0x20 == 'e' {
			break
		}
		if b-'0' <= 9 && (b != '0' || len(dst) > 0) {
			dst = append(dst, b)
		}
	}
	return bytes.TrimRight(dst, "0")
}

// smallInt parses an optional sign and up to 15 digits.
func smallInt(s []byte) (k int64, ok bool) {
	negative := len(s) > 0 && s[0] == '-'
	if negative || len(s) > 0 && s[0] == '+' {
		s = s[1:]
	}
	if len(s) == 0 || len(s) > 15 {
		return 0, false
	}
	for _, b := range s {
		if b-'0' > 9 {
			return 0, false
		}
		k = 10*k + int64(b-'0')
	}
	if negative {
		k = -k
	}
	return k, true
}

// shortDecimal parses an optional minus, and up to 14 digits with a point among them.
// The digits and the power of ten are exact in float64, so their quotient is correctly rounded.
func shortDecimal(s []byte) (x float64, ok bool) {
	sign := 1.0
	if len(s) > 0 && s[0] == '-' {
		sign, s = -1, s[1:]
	}
	if len(s) < 2 || len(s) > 15 {
		return 0, false
	}
	k, point := int64(0), -1
	for i, b := range s {
		if b == '.' && point < 0 {
			point = i
		} else if b-'0' > 9 {
			return 0, false
		} else {
			k = 10*k + int64(b-'0')
		}
	}
	return sign * float64(k) / math.Pow10(len(s)-1-point), point >= 0
}

// Int parses a count or an index. It takes the 7.0 and 7.000e+00 that numeric
// tools write, and clamps to ±2⁶² so that an absurd claim meets its limit.
func Int(s []byte) (int64, bool) {
	if k, ok := smallInt(s); ok {
		return k, true
	}
	if len(s) > maxNumber || len(s) > 0 && s[0] > '9' && s[len(s)-1] != ')' {
		return 0, false
	}
	if inner := unwrap(s); inner != nil {
		return Int(inner)
	}
	if whole, zeros, found := bytes.Cut(s, []byte(",")); found && len(zeros) != 3 && len(zeros) > 0 && len(bytes.Trim(zeros, "0")) == 0 {
		return smallInt(whole)
	}
	if !isPlain(s) {
		return 0, false
	}
	x, err := strconv.ParseFloat(string(s), 64)
	if err != nil || x != math.Trunc(x) {
		return 0, false
	}
	return int64(max(min(x, 1<<62), -(1 << 62))), true
}

// AppendNumber appends the shortest text that Parse reads back as x.
func AppendNumber(dst []byte, x float64) []byte {
	size := math.Abs(x)
	switch {
	case size < 1<<53 && x == math.Trunc(x):
		return strconv.AppendInt(dst, int64(x), 10)
	case size < 1e-5 || size >= 1<<53:
		return strconv.AppendFloat(dst, x, 'e', -1, 64)
	}
	return strconv.AppendFloat(dst, x, 'f', -1, 64)
}
