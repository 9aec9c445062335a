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

// areDense reports whether so many conflicts are better searched than penalised. Cliques of them bound a
// linear objective well. Under any other, they must leave few solutions, as far as a random graph tells.
func (c *Component) areDense(conflicts int) bool {
	n := float64(c.Order() - 1)
	density := 2 * float64(conflicts) / (n * (n - 1))
	if conflicts == 0 || density < leastConflictDensity || density*n < leastConflictDegree {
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
