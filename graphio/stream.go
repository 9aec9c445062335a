package graphio

import (
	"errors"
	"fmt"
	"io"

	"github.com/maxcut/maxcut/internal/text"
)

// Limits on the formats that nest.
const (
	maxDepth = 100
	maxToken = 1 << 20 // bytes of one tag, string or stretch of text
)

var (
	errTooDeep   = fmt.Errorf("the nesting is deeper than the limit of %d", maxDepth)
	errLongToken = fmt.Errorf("a tag, a string or a stretch of text is longer than the limit of %d MiB", maxToken>>20)
)

// A tokenStream feeds a decoder of XML or JSON, which buffers a whole token,
// and fails if it takes too much since the last one.
type tokenStream struct {
	text  *text.Reader
	taken int
}

func (t *tokenStream) Read(p []byte) (int, error) {
	if t.taken > maxToken {
		return 0, errLongToken
	}
	n, err := io.ReadFull(t.text, p[:min(len(p), 64<<10)])
	if t.taken += n; errors.Is(err, io.ErrUnexpectedEOF) && t.text.Err() == nil {
		err = nil
	}
	return n, err
}
