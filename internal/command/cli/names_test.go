package cli

import (
	"os"
	"strings"
	"testing"
	"unicode/utf8"
)

func TestNamesOfFilesAreShownWithEscapes(t *testing.T) {
	const name, shown = "é\x1b[2J\a\u009b\u202e\xff", `é\x1b[2J\a\u009b\u202e\xff`
	s := newSession(t)
	if err := os.WriteFile(name+".mc", []byte("2 2\n1 2 1\n1 1 1\n"), 0o600); err != nil {
		t.Skip(err)
	}
	s.write(name+".dat-s", "1\n1\n1\n1\n0 1 1 1 1\n1 1 1 1 1\n")
	check := func(what, text string) {
		if !strings.Contains(text, shown) || strings.ContainsAny(text, "\x1b\a\u009b\u202e") || !utf8.ValidString(text) {
			t.Errorf("%s shows %q", what, text)
		}
	}
	for line, status := range map[string]int{
		"solve @.mc --plot a.svg": exitOK, "batch @.mc": exitOK, "sdp @.dat-s": exitOK,
		"solve @.missing": exitUsage, "batch @.missing": exitUsage, "solve @.mc --resume @": exitUsage,
	} {
		_, stderr := s.run(status, strings.ReplaceAll(line, "@", name))
		check(line, stderr)
	}
	check("the plot", s.read("a.svg"))
}

func TestPathsInRequestsNeedNotBeUTF8(t *testing.T) {
	for value, want := range map[string]string{
		`"caf\udce9.mc"`: "caf\xe9.mc", `"\uDC80\udcff"`: "\x80\xff", `"\"\udce9\u00e9\""`: "\"\xe9é\"",
		`"\\udce9"`: `\udce9`, `"\ud83d\udca9\udca9"`: "\U0001f4a9\xa9", `""`: "", `12`: "12",
	} {
		if got := unquotedBytes([]byte(value)); got != want {
			t.Errorf("%s gives %q, want %q", value, got, want)
		}
	}
}
