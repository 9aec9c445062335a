package kernel

import "unsafe"

// The Go loops check their bounds once, and then reach elements through these.

// element returns &p[i].
func element[T Float](p *T, i int) *T {
	return (*T)(unsafe.Add(unsafe.Pointer(p), i*int(unsafe.Sizeof(*p))))
}

// four returns x[i:i+4].
func four[T Float](x []T, i int) *[4]T {
	return (*[4]T)(unsafe.Add(unsafe.Pointer(unsafe.SliceData(x)), i*int(unsafe.Sizeof(x[0]))))
}
