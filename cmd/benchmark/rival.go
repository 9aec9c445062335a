package main

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
)

// A rival is a command that is timed beside maxcut.
type rival struct{ name, command string }

func parseRival(text string) (rival, error) {
	name, command, _ := strings.Cut(text, "=")
	if len(strings.Fields(name)) != 1 || !strings.Contains(command, "{}") {
		return rival{}, fmt.Errorf("--against %q: want 'NAME=COMMAND {}', where {} stands for the instance", text)
	}
	return rival{name, command}, nil
}

// argv returns the command for the instance at path. It goes through the
// shell only if it needs to, because the shell's start would count against it.
func (r rival) argv(path string) []string {
	if strings.ContainsAny(r.command, "|&;<>()$`\\\"'*?[~=#\n") {
		quote := strings.NewReplacer(`"{}"`, `"$1"`, `'{}'`, `"$1"`, "{}", `"$1"`)
		return []string{"sh", "-c", quote.Replace(r.command), r.name, path}
	}
	argv := strings.Fields(r.command)
	for i := range argv {
		argv[i] = strings.ReplaceAll(argv[i], "{}", path)
	}
	return argv
}

// run times the rival. If its last line is a number, or JSON with a value,
// that must be the known optimum: the time of a wrong answer means nothing.
func (r rival) run(ctx context.Context, in instance, limit time.Duration) (measurement, error) {
	m, output, err := runProcess(ctx, limit, r.argv(in.path)...)
	if err != nil || m.limited {
		return m, err
	}
	var said struct {
		Status string   `json:"status"`
		Value  *float64 `json:"value"`
	}
	line := lastLine(string(output))
	if number, err := strconv.ParseFloat(line, 64); err == nil {
		said.Value = &number
	} else if json.Unmarshal([]byte(line), &said) != nil {
		return m, nil
	}
	m.limited = strings.HasSuffix(said.Status, "limit")
	if !m.limited && said.Value != nil && in.optimal() && math.Abs(*said.Value-in.value) > 1e-9*math.Abs(in.value) {
		return m, fmt.Errorf("it gives %v, and the optimum is %v", *said.Value, in.value)
	}
	return m, nil
}
