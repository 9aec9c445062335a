package iepm

import (
	"cmp"
	"context"
	"fmt"
	"math"
)

// A warm start is moved into the interior by adding, to X and to Z, between
// these shares of their mean eigenvalues: the more, the larger its violation.
const leastRecentring, mostRecentring = 1e-3, 1

// coldSlack is how much larger than C a cold start makes Z. Too large a start
// costs a step for each factor of 50; too small a one costs many, and accuracy.
const coldSlack = 200

// coldStart sets p to multiples of the identity that are meant to dominate a
// solution, as an infeasible start needs.
func (g *program) coldStart(p *iterate) {
	n := float64(g.order)
	clear(p.x)
	clear(p.y)
	clear(p.z)
	sizeZ := max(cmp.Or(euclidean(g.c), 1), 10*g.maxC, math.Sqrt(n)*g.maxC)
	g.addIdentity(p.x, max(10, float64(g.widest))*cmp.Or(g.unitX, 1))
	g.addIdentity(p.z, coldSlack*sizeZ)
}

// recentre sets p to an interior point near a semidefinite one.
func (g *program) recentre(p, near *iterate) {
	p.set(near)
	n := float64(g.order)
	share := min(max(math.Sqrt(near.violation), leastRecentring), mostRecentring)
	g.addIdentity(p.x, share*max(g.trace(p.x)/n, cmp.Or(g.unitX, 1)/n))
	g.addIdentity(p.z, share*max(g.trace(p.z)/n, cmp.Or(g.maxC, 1)/n))
}

// load copies a caller's point into p.
func (g *program) load(p *iterate, from *Point) error {
	if from.Y != nil && len(from.Y) != len(p.y) {
		return fmt.Errorf("y has %d entries for %d constraints", len(from.Y), len(p.y))
	}
	if err := checkNumbers(from.Y...); err != nil {
		return fmt.Errorf("y: %w", err)
	}
	copy(p.y, from.Y)
	g.slack(p.z, p.y)
	if err := g.loadMatrix(p.x, from.X); err != nil {
		return fmt.Errorf("matrix X: %w", err)
	}
	if err := g.loadMatrix(p.z, from.Z); err != nil {
		return fmt.Errorf("matrix Z: %w", err)
	}
	return nil
}

func (g *program) loadMatrix(matrix []float64, from []Block) error {
	if from != nil && len(from) != len(g.blocks) {
		return fmt.Errorf("%d blocks where the problem has %d", len(from), len(g.blocks))
	}
	for i, given := range from {
		b := &g.blocks[i]
		if given.Order != b.n || given.Diagonal != b.diagonal || len(given.Data) != b.size {
			return fmt.Errorf("block %d has order %d, diagonal %t and %d entries where the problem has %d, %t and %d",
				i, given.Order, given.Diagonal, len(given.Data), b.n, b.diagonal, b.size)
		}
		copy(b.of(matrix), given.Data)
	}
	g.mirror(matrix)
	return checkNumbers(matrix...)
}

// clip replaces a matrix by its projection onto the cone. spare is a work matrix.
func (c *coneProjection) clip(ctx context.Context, matrix, spare []float64) bool {
	if c.factorise(ctx, spare, matrix) {
		return true
	}
	copy(spare, matrix)
	return c.split(ctx, matrix, spare, 1)
}
