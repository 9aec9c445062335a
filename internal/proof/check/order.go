package check

import (
	"context"
	"errors"

	"github.com/maxcut/maxcut/internal/proof/certificate"
)

// eliminated reads an order of the node's indices, and finds the heaviest cut along it.
func (c *leafChecker) eliminated(ctx context.Context, content []byte) (int64, error) {
	in := certificate.Cursor{Data: content}
	listed := in.Permutation(c.node.size)
	if !in.Done() || len(listed) != c.node.size {
		return 0, errors.New("the order of elimination does not list each index once")
	}
	order := make([]int32, len(listed))
	for i, v := range listed {
		order[i] = int32(v)
	}
	return maxByElimination(ctx, &c.node, order, c.memory)
}
