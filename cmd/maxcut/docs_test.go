//go:build unix

package main

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

var (
	consoleBlock = regexp.MustCompile("(?ms)^```console\n(.*?)^```")
	prompt       = regexp.MustCompile(`(?m)^\$ `)
	shownFile    = regexp.MustCompile(`^cat ([\w.-]+)$`)
)

// manual returns the text of each page by its path.
func manual(t *testing.T) map[string]string {
	paths, err := filepath.Glob("../../docs/*.md")
	must(t, err)
	pages := map[string]string{}
	for _, path := range append(paths, "../../README.md") {
		text, err := os.ReadFile(path)
		must(t, err)
		pages[path] = string(text)
	}
	return pages
}

// TestExamplesOfTheManual runs the console blocks, as docs/contributing.md describes them.
func TestExamplesOfTheManual(t *testing.T) {
	self, err := os.Executable()
	must(t, err)
	testdata, err := filepath.Abs("../../testdata")
	must(t, err)
	bin := t.TempDir()
	must(t, os.Symlink(self, filepath.Join(bin, "maxcut")))
	t.Setenv("PATH", bin+":"+os.Getenv("PATH"))
	t.Setenv(asProgram, "1")
	t.Setenv("GORACE", "atexit_sleep_ms=0")

	examples := 0
	for path, text := range manual(t) {
		var commands []string
		for _, block := range consoleBlock.FindAllStringSubmatch(text, -1) {
			commands = append(commands, prompt.Split(block[1], -1)[1:]...)
		}
		examples += len(commands)
		if commands == nil {
			continue
		}
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Chdir(t.TempDir())
			must(t, os.CopyFS("testdata", os.DirFS(testdata)))
			for _, command := range commands {
				line, shown, _ := strings.Cut(command, "\n")
				runExample(t, line, shown)
			}
		})
	}
	if examples == 0 {
		t.Error("the manual has no console block")
	}
}

func runExample(t *testing.T, line, shown string) {
	if file := shownFile.FindStringSubmatch(line); file != nil {
		if _, err := os.Stat(file[1]); err != nil {
			must(t, os.WriteFile(file[1], []byte(shown), 0o600))
		}
	}
	var stderr bytes.Buffer
	cmd := exec.CommandContext(t.Context(), "sh", "-c", line)
	cmd.Stderr = &stderr
	printed, err := cmd.Output()
	if err != nil {
		t.Fatalf("$ %s\n%s%v", line, &stderr, err)
	}
	if !pattern(shown).Match(printed) {
		t.Errorf("$ %s\n%s\nbut the manual shows\n%s", line, printed, shown)
	}
}

// pattern matches the output that an example shows. Three dots stand for any
// lines if they are alone on theirs, and otherwise for any part of one line.
func pattern(shown string) *regexp.Regexp {
	var expression strings.Builder
	for line := range strings.Lines(shown) {
		if line == "...\n" {
			expression.WriteString(`(?:.*\n)*`)
		} else {
			expression.WriteString(strings.ReplaceAll(regexp.QuoteMeta(line), `\.\.\.`, `.*`))
		}
	}
	return regexp.MustCompile("^" + expression.String() + "$")
}
