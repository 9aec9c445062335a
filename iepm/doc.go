// Package iepm solves semidefinite programs by the interior-exterior point
// method, which pairs a logarithmic barrier with a quadratic exterior penalty
// and multiplier updates. It knows nothing of graphs.
//
// [Solve] takes any block-diagonal [Problem] with sparse constraint matrices,
// built in memory or read by [ReadSDPA]. It follows the central path with
// primal-dual predictor-corrector steps, and changes to semismooth Newton steps
// on the augmented Lagrangian when those stall or are near the solution. It
// reaches high accuracy, starts warm from any [Point], and recognises infeasible
// problems. A step costs O(n³ + m³) operations and the solver holds
// O(n² + m²) numbers, for blocks of order n and m constraints.
//
// No call prints or sets global state, and each obeys its context.
package iepm
