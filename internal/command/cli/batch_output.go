package cli

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"io/fs"
	"os"
	"sync"
	"syscall"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/maxcut/maxcut/internal/command/report"
)

// batchTick is the pace at which a batch redraws its progress and looks whether anyone still reads.
const batchTick = 200 * time.Millisecond

// A batchOutput prints the answers of a batch, and its progress on a terminal.
// It holds an answer back only to write it together with others that are ready.
type batchOutput struct {
	stop   context.CancelCauseFunc // ends the batch
	file   *os.File                // standard output, or nil
	errs   io.Writer
	live   bool // errs is a terminal that shows progress
	start  time.Time
	ticker *time.Ticker

	printed, failed int
	status          int

	mu    sync.Mutex
	out   *bufio.Writer
	drawn int   // columns of progress
	err   error // the first failure to write
}

func newBatchOutput(cmd *cobra.Command, quiet bool, stop context.CancelCauseFunc) *batchOutput {
	o := &batchOutput{stop: stop, errs: cmd.ErrOrStderr(), start: time.Now(), ticker: time.NewTicker(batchTick)}
	o.out = bufio.NewWriterSize(cmd.OutOrStdout(), outputBuffer)
	o.file, _ = cmd.OutOrStdout().(*os.File)
	f, ok := o.errs.(*os.File)
	o.live = ok && !quiet && term.IsTerminal(int(f.Fd())) && os.Getenv("TERM") != "dumb"
	return o
}

// isFile reports whether the answers go to this file, which is then no problem to solve.
func (o *batchOutput) isFile(info fs.FileInfo) bool {
	own, err := o.file.Stat()
	return err == nil && os.SameFile(own, info)
}

// next returns the next job once it is done.
func (o *batchOutput) next(jobs <-chan *job) (j *job, more bool) {
	j, more = receive(o, jobs, nil)
	if more {
		receive(o, j.done, j)
	}
	return j, more
}

// receive takes a value from a channel. It flushes before it waits, and ticks meanwhile.
func receive[T any](o *batchOutput, c <-chan T, running *job) (T, bool) {
	select {
	case value, ok := <-c:
		return value, ok
	default:
		o.flush()
	}
	for {
		select {
		case value, ok := <-c:
			return value, ok
		case <-o.ticker.C:
			o.tick(running)
		}
	}
}

func (o *batchOutput) print(j *job) {
	if len(j.answer) == 0 {
		return
	}
	o.printed++
	if j.status != exitOK {
		o.failed, o.status = o.failed+1, max(o.status, j.status)
	}
	o.mu.Lock()
	defer o.mu.Unlock()
	if len(j.remarks) > 0 || len(j.list.solutions) > 0 || len(j.answer) > o.out.Available() {
		o.flushLocked()
	}
	for _, remark := range j.remarks {
		o.wipe()
		fmt.Fprintln(o.errs, report.Message(remark))
	}
	o.fail(j.list.writeJSON(o.out, j.answer))
}

// interject prints a line at once, whichever job is the next to be answered.
func (o *batchOutput) interject(line interimLine) {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.fail(encodeJSON(o.out, line))
	o.flushLocked()
}

func (o *batchOutput) flush() {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.flushLocked()
}

func (o *batchOutput) flushLocked() {
	if o.drawn > 0 && o.out.Buffered() > 0 && o.file != nil && term.IsTerminal(int(o.file.Fd())) {
		o.wipe()
	}
	o.fail(o.out.Flush())
}

func (o *batchOutput) fail(err error) {
	if err != nil && o.err == nil {
		o.err = err
		o.stop(err)
	}
}

// tick ends a search whose answer nobody would read, and redraws the progress.
func (o *batchOutput) tick(running *job) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if running != nil && o.file != nil && hasNoReader(o.file) {
		o.fail(&fs.PathError{Op: "write", Path: o.file.Name(), Err: syscall.EPIPE})
	}
	if !o.live || running == nil && o.printed == 0 {
		return
	}
	line := fmt.Sprintf("%s  answered %d", report.Clock(time.Since(o.start)), o.printed)
	if o.failed > 0 {
		line += fmt.Sprintf("  failed %d", o.failed)
	}
	if running != nil {
		if p := running.latest.Load(); p != nil {
			line += fmt.Sprintf("  gap %s  nodes %d", report.Percent(p.Gap), p.Nodes)
		}
		line += fmt.Sprintf("  in %+q", running.name())
	}
	width, _, err := term.GetSize(int(o.errs.(*os.File).Fd()))
	if err != nil || width <= 0 {
		width = 80
	}
	line = line[:min(len(line), width-1)]
	fmt.Fprintf(o.errs, "\r%-*s", min(o.drawn, width-1), line)
	o.drawn = len(line)
}

func (o *batchOutput) wipe() {
	if o.drawn > 0 {
		fmt.Fprintf(o.errs, "\r%*s\r", o.drawn, "")
		o.drawn = 0
	}
}

// close flushes the answers, and returns the first failure to write.
func (o *batchOutput) close() error {
	o.ticker.Stop()
	o.flush()
	o.wipe()
	return o.err
}
