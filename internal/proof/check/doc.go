// Package check verifies certificates in exact arithmetic.
//
// It imports no solver code. Scaling, presolve, constraints and linear algebra are all written
// again here, so that one mistake cannot both make a false proof and accept it.
//
// docs/certificate-format.md specifies the format and the mathematics.
package check
