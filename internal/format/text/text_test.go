package text

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"
)

func TestNumbers(t *testing.T) {
	// Each case is the numbers of one file, of which the last is checked.
	for file, want := range map[string]string{
		"+7": "7", "\u22122.5": "-2.5", "1D-2": "0.01", ".5": "0.5", "3,5": "3.5", "0,125": "0.125", "0x1.8p1": "3",
		"1,234.5": "1234.5", "1.234,5": "1234.5", "1'000": "1000", "1\u00a0000,5": "1000.5", "1,234,567": "1.234567e+06",
		"1.234": "1.234", "0,5|1.234": "1234", "0.5|1,234": "1234", "0,5|1,234": "1.234",
		"1,234": "--decimal", "1.234|0,5": "another decimal mark", "1e999": "too large", "nan": "not a finite",
		"": "not a number", "1_000": "not a number", "1.2.3": "not a number", "12,34,5": "not a number", "-": "not a number",
	} {
		var n Numbers
		var got string
		for field := range strings.SplitSeq(file, "|") {
			x, err := n.Parse([]byte(field))
			got = fmt.Sprint(x)
			if err != nil {
				got = err.Error()
			}
			if err != nil && strings.Contains(got, want) && !IsNumber(want) {
				got = want
			}
		}
		if got != want {
			t.Errorf("%q: got %s, want %s", file, got, want)
		}
	}
}

func TestRounded(t *testing.T) {
	for s, want := range map[string]bool{
		"9007199254740992": false, "9007199254740993": true, "9007199254740993.0": true, "9.007199254740993e15": true,
		"1e23": false, "0.1": false, "0.10000000000000001": false, "0.10000000000000000001": true, "1e-400": true,
	} {
		var n Numbers
		if _, err := n.Parse([]byte(s)); err != nil || (n.Rounded != "") != want {
			t.Errorf("%s: error %v, rounded %q; want %v", s, err, n.Rounded, want)
		}
	}
}

func TestAppendNumberReadsBack(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for i := range 50_000 {
		x := math.Float64frombits(rng.Uint64())
		if i%2 == 0 {
			x = math.Round(rng.NormFloat64()*1e6) * math.Pow10(rng.IntN(24)-10)
		}
		if math.IsNaN(x) || math.IsInf(x, 0) {
			continue
		}
		var n Numbers
		if back, err := n.Parse(AppendNumber(nil, x)); err != nil || back != x || n.Rounded != "" {
			t.Fatalf("%v reads back as %v, %v, rounded %q", x, back, err, n.Rounded)
		}
	}
}

func TestSplit(t *testing.T) {
	for _, c := range []struct {
		delimiter  byte
		line, want string
	}{
		{Space, " a\tb\u00a0 3 # c", `["a" "b" "3"]`},
		{Space, `(0, 1) "x y" {'w': (1, 2)}`, `["(0, 1)" "x y" "{'w': (1, 2)}"]`},
		{',', ` a b ,"c,""d""",,`, `["a b" "c,\"d\"" "" ""]`},
		{'\t', "a\t\t b", `["a" "" "b"]`},
		{',', `"a`, "never closed"},
		{',', `"a"b`, "follows a closing"},
	} {
		s := Splitter{Delimiter: c.delimiter}
		fields, err := s.Split([]byte(c.line))
		if got := fmt.Sprintf("%q %v", fields, err); !strings.Contains(got, c.want) {
			t.Errorf("%q: got %s, want %s", c.line, got, c.want)
		}
	}
}

func readLines(data []byte, bytewise bool) string {
	in := iotest.DataErrReader(bytes.NewReader(data))
	if bytewise {
		in = iotest.OneByteReader(in)
	}
	r, err := NewReader(in, "f", "")
	if err != nil {
		return err.Error()
	}
	var lines []string
	for r.Next() {
		lines = append(lines, string(r.Line()))
	}
	if r.Err() != nil {
		return "failed"
	}
	return strings.Join(lines, "|")
}

func TestLines(t *testing.T) {
	for data, want := range map[string]string{
		"a\nb": "a|b", "a\r\n\r\nb\r\n": "a||b", "a\r\rb": "a||b", "a\r\r\nb\x1a": "a|b", "\xef\xbb\xbfé": "é", "\xe9\n": "é",
		"\xfe\xff\x00a\x00\n\x00\xe9": "a|é", "1\x00 \x002\x00\n\x00": "1 2", "\xff\xfe\x00\x00a\x00\x00\x00": "a", "some text\x00": "failed",
	} {
		if got := readLines([]byte(data), false); got != want {
			t.Errorf("%q: got %q, want %q", data, got, want)
		}
	}
	if got := readLines(bytes.Repeat([]byte("x"), MaxLine+2<<20), false); got != "failed" {
		t.Error("a line beyond the limit was read")
	}
}

// The lines do not depend on how the bytes arrive, and no line upsets a parser.
func FuzzText(f *testing.F) {
	f.Add([]byte("\xef\xbb\xbfa,\"b\"\r\n1.234,5 \xe9\r\r\n"))
	f.Add([]byte("\xff\xfe1\x00\n\x00"))
	f.Fuzz(func(t *testing.T, data []byte) {
		if whole, bytewise := readLines(data, false), readLines(data, true); whole != bytewise && !bytes.HasPrefix(data, []byte("\x1f\x8b")) {
			t.Fatalf("read %q at once and %q byte by byte", whole, bytewise)
		}
		for _, delimiter := range []byte{Space, ',', '\t'} {
			s := Splitter{Delimiter: delimiter}
			fields, _ := s.Split(data)
			var n Numbers
			for _, field := range fields {
				if x, err := n.Parse(field); err == nil && (math.IsNaN(x) || math.IsInf(x, 0)) {
					t.Fatalf("%q is %v", field, x)
				}
			}
		}
	})
}

func TestShortPathsAgreeWithTheLongOnes(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 8))
	for range 20_000 {
		s := strconv.AppendFloat(nil, rng.NormFloat64()*math.Pow10(rng.IntN(12)), 'f', 1+rng.IntN(8), 64)
		short, long := Numbers{point: true}, Numbers{point: true}
		got, _ := short.Parse(s)
		if want, _ := long.parse(s); got != want || short != long {
			t.Fatalf("%s: got %v with %+v, want %v with %+v", s, got, short, want, long)
		}
		line, at, b := []byte("12\n45 78\n\t0,2345678"), rng.IntN(19), byte(rng.IntN(256))
		line[at] = b
		if b >= ' ' && b < 0x80 || b == '\n' || b == '\t' {
			at = len(line)
		}
		if got := plainPrefix(line); got != at {
			t.Fatalf("%q: %d plain bytes, want %d", line, got, at)
		}
	}
}
