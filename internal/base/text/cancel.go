package text

import (
	"context"
	"io"
)

// Cancellable returns a reader like r that fails once ctx, which may be nil, is done.
func Cancellable(ctx context.Context, r io.Reader) io.Reader {
	if ctx == nil {
		return r
	}
	return cancellable{ctx, r}
}

type cancellable struct {
	ctx context.Context
	r   io.Reader
}

func (c cancellable) Read(p []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.r.Read(p)
}
