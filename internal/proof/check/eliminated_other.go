//go:build !amd64 || noasm

package check

func betterOfTwoVectors[T tableEntry](_, _, _, _ []T, _, _ T) bool { return false }
