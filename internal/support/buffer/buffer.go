// Package buffer reuses the memory of slices.
package buffer

import "slices"

// Resize returns n elements with unspecified values, in the memory of s if they fit.
func Resize[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

// Zeros is Resize with all elements zero.
func Zeros[T any](s []T, n int) []T {
	s = Resize(s, n)
	clear(s)
	return s
}
