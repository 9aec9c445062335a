package model

import (
	"context"
)

const (
	// leastChoice is the size from which a one-of group is a choice that the semidefinite bound serves badly.
	leastChoice = 4
	// Above this order it serves smaller groups no better.
	maxSmallChoiceOrder = 3000
	// Conflicts are dense from this share of all pairs on, if a variable has this many on average.
	leastConflictDensity, leastConflictDegree = 0.09, 8
	// maxStableSets is about how many a search can tell apart in seconds, with hardly any help from bounds.
	maxStableSets = 2e7
)

// IsLocal reports whether the rows shape the component more than its weights do: most of its bits are in
// choices or are gates, its objective is nearly linear, or its conflicts are dense. Such a model is likely to suit local consistency.
func (c *Component) IsLocal(ctx context.Context) bool {
	if len(c.Rows) == 0 {
		return false
	}
	recipe, _ := c.Recipe(ctx) // whatever comes next notices that ctx has ended
	bits := len(recipe.Gates)
	for _, r := range recipe.Groups {
		if size := len(c.Rows[r].Terms); size >= leastChoice || c.Order() > maxSmallChoiceOrder {
			bits += size
		}
	}
	return 2*bits >= c.Order() || c.Products() <= c.Order() || c.HasDenseConflicts()
}

// HasDenseConflicts reports whether the rows have dense conflicts among them.
func (c *Component) HasDenseConflicts() bool {
	conflicts := 0
	for _, row := range c.Rows {
		conflicts += len(rowConflicts(row))
	}
	return c.areDense(conflicts)
}

// HasDensePenalties reports whether the component has no rows, and is a stable set problem whose dense conflicts
// are penalties: each product of two bits loses at least what one of them gains by itself.
func (c *Component) HasDensePenalties() bool {
	if len(c.Rows) > 0 {
		return false
	}
	gains, products := make([]float64, c.Order()), 0
	for e := range c.Graph.Edges() {
		if e.V != c.Reference() && e.Weight < 0 {
			return false
		}
		gains[e.U] += e.Weight
		gains[e.V] += e.Weight
	}
	for e := range c.Graph.Edges() {
		if e.V != c.Reference() && e.Weight > 0 {
			if 2*e.Weight < min(gains[e.U], gains[e.V]) {
				return false
			}
			products++
		}
	}
	return c.conflictDensity(products) > 0
}

// conflictDensity is the share of all pairs that so many conflicts make, or 0 if that is not dense.
func (c *Component) conflictDensity(conflicts int) float64 {
	n := float64(c.Order() - 1)
	density := 2 * float64(conflicts) / (n * (n - 1))
	if conflicts == 0 || density < leastConflictDensity || density*n < leastConflictDegree {
		return 0
	}
	return density
}

// areDense reports whether so many conflicts are better searched than penalised. Cliques of them bound a
// linear objective well. Under any other, they must leave few solutions, as far as a random graph tells.
func (c *Component) areDense(conflicts int) bool {
	n, density := float64(c.Order()-1), c.conflictDensity(conflicts)
	if density == 0 {
		return false
	}
	total, sets, fits := 0.0, 1.0, 1.0 // sets of size k; the chance that one more variable fits such a set
	for k := 0.0; k < n && sets >= 1; k++ {
		total, sets, fits = total+sets, sets*fits*(n-k)/(k+1), fits*(1-density)
	}
	return c.Products() == 0 || total <= maxStableSets
}

// Products is the number of quadratic terms in the objective.
func (c *Component) Products() (count int) {
	for e := range c.Graph.Edges() {
		if e.V != c.Reference() {
			count++
		}
	}
	return count
}
