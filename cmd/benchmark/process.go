package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"strings"
	"time"
)

// stopGrace is how long a process has to end after it is asked to.
const stopGrace = 3 * time.Second

// A measurement is what one run of a process cost.
type measurement struct {
	wall    time.Duration
	peak    int64 // resident bytes of the largest process; 0 if unknown
	limited bool  // stopped by a limit, so finishing would have taken longer
}

// runProcess runs argv for at most limit (0: no limit) and returns its standard output.
func runProcess(ctx context.Context, limit time.Duration, argv ...string) (measurement, []byte, error) {
	limited := ctx
	if limit > 0 {
		var cancel context.CancelFunc
		limited, cancel = context.WithTimeout(ctx, limit)
		defer cancel()
	}
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(limited, argv[0], argv[1:]...)
	cmd.Stdout, cmd.Stderr, cmd.WaitDelay = &stdout, &stderr, stopGrace
	killRest := isolate(cmd)
	forgetPeak()

	start := time.Now()
	err := cmd.Run()
	m := measurement{wall: time.Since(start), peak: peakMemory(cmd.ProcessState)}
	if limited.Err() != nil || errors.Is(err, exec.ErrWaitDelay) {
		killRest()
	}
	switch {
	case ctx.Err() != nil:
		return m, nil, ctx.Err()
	case err != nil && limited.Err() != nil:
		m.wall, m.limited = limit, true
	case err != nil:
		return m, nil, fmt.Errorf("%w: %s", err, lastLine(stderr.String()))
	}
	return m, stdout.Bytes(), nil
}

func lastLine(text string) string {
	text = strings.TrimSpace(text)
	return text[strings.LastIndexByte(text, '\n')+1:]
}
