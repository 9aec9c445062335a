package format

import (
	"bufio"
	"errors"
	"fmt"
	"strconv"

	"github.com/maxcut/maxcut/internal/format/text"
)

// A Sink is a file being written. Its writer keeps the first error for Flush.
type Sink struct {
	*bufio.Writer
	Format   string
	Warnings []string
}

// An unsupportedError is a problem that a format cannot hold.
type unsupportedError struct{ error }

func (unsupportedError) Is(target error) bool { return target == errors.ErrUnsupported }

// Unsupported returns an error like err that matches [errors.ErrUnsupported].
func Unsupported(err error) error { return unsupportedError{err} }

// CannotHold returns an error that matches [errors.ErrUnsupported].
func (w *Sink) CannotHold(what string) error {
	return unsupportedError{fmt.Errorf("%s cannot hold %s", w.Format, what)}
}

// Warn adds a warning.
func (w *Sink) Warn(format string, args ...any) {
	w.Warnings = append(w.Warnings, fmt.Sprintf(format, args...))
}

// Printf writes as fmt.Printf does.
func (w *Sink) Printf(format string, args ...any) { fmt.Fprintf(w.Writer, format, args...) }

// Entry writes the line "i j value".
func (w *Sink) Entry(i, j int, value float64) {
	line := strconv.AppendInt(w.AvailableBuffer(), int64(i), 10)
	line = strconv.AppendInt(append(line, ' '), int64(j), 10)
	_, _ = w.Write(append(text.AppendNumber(append(line, ' '), value), '\n'))
}

// FormatNumber returns the shortest text that reads back as x.
func FormatNumber(x float64) string { return string(text.AppendNumber(nil, x)) }
