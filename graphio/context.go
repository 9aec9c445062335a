package graphio

import (
	"context"
	"io"
)

// ReadContext is [Read], but returns the error of ctx as soon as that ends. It then starts no
// further read of r. A read that is under way, or the parsing of what has been read,
// finishes in the background.
func ReadContext(ctx context.Context, r io.Reader, name string, o ReadOptions) (*Problem, Reading, error) {
	var (
		p       *Problem
		reading Reading
	)
	done := make(chan error, 1)
	go func() {
		var err error
		p, reading, err = Read(contextReader{ctx, r}, name, o)
		done <- err
	}()
	select {
	case err := <-done:
		if ctx.Err() == nil {
			return p, reading, err
		}
	case <-ctx.Done():
	}
	return nil, Reading{}, ctx.Err()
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
