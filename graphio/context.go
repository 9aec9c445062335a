package graphio

import (
	"context"
	"io"

	"github.com/maxcut/maxcut/internal/support/poll"
)

// ReadContext is [Read], but returns the error of ctx as soon as that ends. It then starts no
// further read of r. A read that is under way, or the parsing of what has been read,
// finishes in the background.
func ReadContext(ctx context.Context, r io.Reader, name string, o ReadOptions) (*Problem, Reading, error) {
	var reading Reading
	p, err := poll.Await(ctx, func() (p *Problem, err error) {
		p, reading, err = Read(contextReader{ctx, r}, name, o)
		return p, err
	})
	if ctx.Err() != nil {
		return nil, Reading{}, ctx.Err()
	}
	return p, reading, err
}

type contextReader struct {
	ctx context.Context
	io.Reader
}

func (r contextReader) Read(buffer []byte) (int, error) {
	if err := r.ctx.Err(); err != nil {
		return 0, err
	}
	return r.Reader.Read(buffer)
}
