package cli

import (
	"io"
	"os"

	"golang.org/x/term"
)

// clipWidth is about five lines of a terminal.
const clipWidth = 400

// A clipper ends each long line of a result at the first space beyond clipWidth.
type clipper struct {
	io.Writer
	column  int
	clipped bool
}

// clipForTerminal returns w, with long lines cut short if it is a terminal.
func clipForTerminal(w io.Writer) io.Writer {
	if f, ok := w.(*os.File); ok && term.IsTerminal(int(f.Fd())) {
		return &clipper{Writer: w}
	}
	return w
}

func (c *clipper) Write(text []byte) (int, error) {
	var kept []byte
	for _, b := range text {
		c.column++
		if b == '\n' {
			c.column, c.clipped = 0, false
		} else if b == ' ' && c.column > clipWidth && !c.clipped {
			kept, c.clipped = append(kept, " ... (-o FILE.json writes all of it)"...), true
		}
		if !c.clipped {
			kept = append(kept, b)
		}
	}
	_, err := c.Writer.Write(kept)
	return len(text), err
}
