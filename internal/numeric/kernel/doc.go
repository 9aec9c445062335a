// Package kernel holds the solver's hot loops: AVX-512, AVX2 and NEON assembly
// chosen at run time, beside plain Go that serves every other processor and the
// noasm build tag.
//
// Matrices are row-major. Nothing here starts a goroutine. The environment
// variable MAXCUT_KERNEL, set to avx2 or go, selects a lower variant than the
// processor allows. Variants add in different orders, so their results differ
// by rounding.
package kernel

import "unsafe"

//go:generate go run -C gen . -out ../kernel_amd64.s -stubs ../stubs_amd64.go -pkg kernel

// Float is an element type of the kernels.
type Float interface{ float32 | float64 }

// A kernel that has assembly for every architecture asks whether active != plain.
// One that has it for amd64 alone asks whether active >= avx2.
type variant int

const (
	plain variant = iota
	neon          // works on pairs of registers, so its vectors are as long as those of avx2
	avx2
	avx512
)

// active is the variant in use. Only tests change it after start-up.
var active = detect()

// Name returns the variant in use: "avx512", "avx2", "neon" or "go".
func Name() string { return [...]string{"go", "neon", "avx2", "avx512"}[active] }

// Line is the number of elements in a cache line. The kernels that work on
// rows want them to be a whole number of lines long.
func Line[T Float]() int { return 64 / int(unsafe.Sizeof(T(0))) }

// lanes is the number of elements in a vector.
func lanes[T Float]() int {
	if active == avx512 {
		return Line[T]()
	}
	return Line[T]() / 2
}

// Resize returns n elements that start on a cache line: those of s if there is
// room, and otherwise new zeros. s must be nil or come from Resize.
func Resize[T Float](s []T, n int) []T {
	if n <= cap(s) {
		return s[:n]
	}
	s = make([]T, n+Line[T]())
	skip := -uintptr(unsafe.Pointer(&s[0])) % 64 / unsafe.Sizeof(T(0))
	return s[skip:][:n]
}
