package cli

import (
	"testing"
	"time"
)

func TestDurationFlag(t *testing.T) {
	for text, want := range map[string]time.Duration{
		"90": 90 * time.Second, "0.25": 250 * time.Millisecond, "1h30m": 90 * time.Minute, "0": 0, "1e-12": 1,
	} {
		if d, err := parseDuration(text); err != nil || d != want {
			t.Errorf("%s: got %v (%v), want %v", text, d, err, want)
		}
	}
	for _, text := range []string{"", "-1", "-1s", "soon", "NaN", "Inf", "1e30", "2 days"} {
		if _, err := parseDuration(text); err == nil {
			t.Errorf("%q passed", text)
		}
	}
}

func TestSizeFlag(t *testing.T) {
	for text, want := range map[string]int64{
		"4GiB": 4 << 30, "500MB": 500e6, "2g": 2 << 30, "1.5 KiB": 1536, "1024": 1024, "1e9": 1e9, "0.1": 1,
	} {
		if s, err := parseSize(text); err != nil || s != want {
			t.Errorf("%s: got %d (%v), want %d", text, s, err, want)
		}
	}
	for _, text := range []string{"", "GiB", "-1G", "4 parsecs", "NaN", "1e30TB"} {
		if _, err := parseSize(text); err == nil {
			t.Errorf("%q passed", text)
		}
	}
}
