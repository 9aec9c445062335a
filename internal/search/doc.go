// Package search is the branch and bound behind package bnb and the commands.
//
// The weights are scaled to whole numbers and presolved into parts (model.go).
// Each part has a best cut (part.go) and a frontier of open nodes
// (frontier.go). Workers take nodes from the tree (tree.go), bound them
// (solver.go) and hand back what is left of them; remote workers do the same
// through a Coordinator. The series (series.go) shows the tree in the user's
// units, and the keeper (keeper.go) writes checkpoints and the certificate.
//
// One invariant carries the proof. Every cut of a part lies, up to its mirror
// image, under a node that is waiting, in flight or closed, and the bound of
// the part is the largest certified bound of all those nodes. That bound does
// not depend on the best cut, which only decides when a node is closed.
package search
