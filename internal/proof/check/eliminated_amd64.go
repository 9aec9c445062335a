//go:build !noasm

package check

import (
	"unsafe"

	"golang.org/x/sys/cpu"
)

// betterOfTwoVectors is betterOfTwo for slices of one length, and reports whether it could do it.
func betterOfTwoVectors[T tableEntry](row, a, b, cut []T, toA, toB T) bool {
	size := int(unsafe.Sizeof(toA))
	bytes := size * len(row)
	if !cpu.X86.HasAVX2 || bytes == 0 || bytes%32 != 0 {
		return false
	}
	betterOfTwoAVX2(unsafe.Pointer(&row[0]), unsafe.Pointer(&a[0]), unsafe.Pointer(&b[0]), unsafe.Pointer(&cut[0]),
		int64(toA), int64(toB), bytes, size)
	return true
}

//go:noescape
func betterOfTwoAVX2(row, a, b, cut unsafe.Pointer, toA, toB int64, bytes, size int)
