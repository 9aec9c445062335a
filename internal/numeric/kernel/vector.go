package kernel

// vectorPart returns how many of n elements the assembly takes.
func vectorPart[T Float](n int) int {
	if active == plain {
		return 0
	}
	return n & -lanes[T]()
}

// Dot returns Σ x[i]·y[i].
func Dot[T Float](x, y []T) T {
	y = y[:len(x)]
	var s0, s1, s2, s3 T
	i := vectorPart[T](len(x))
	if i > 0 {
		s0 = dotAsm(i, &x[0], &y[0])
	}
	for end := len(x) - 3; i < end; i += 4 {
		x, y := four(x, i), four(y, i)
		s0, s1, s2, s3 = s0+x[0]*y[0], s1+x[1]*y[1], s2+x[2]*y[2], s3+x[3]*y[3]
	}
	for ; i < len(x); i++ {
		s1 += x[i] * y[i]
	}
	return (s0 + s1) + (s2 + s3)
}

// Axpy does y[i] += alpha·x[i].
func Axpy[T Float](alpha T, x, y []T) {
	y = y[:len(x)]
	n := vectorPart[T](len(x))
	if n > 0 {
		axpyAsm(n, alpha, &x[0], &y[0])
	}
	for end := len(x) - 3; n < end; n += 4 {
		x, y := four(x, n), four(y, n)
		y[0] += alpha * x[0]
		y[1] += alpha * x[1]
		y[2] += alpha * x[2]
		y[3] += alpha * x[3]
	}
	for i := n; i < len(x); i++ {
		y[i] += alpha * x[i]
	}
}

// DotAxpy64 does y[i] += alpha·a[i] and returns Σ a[i]·x[i]: one row of a
// symmetric matrix times a vector.
func DotAxpy64(a, x []float64, alpha float64, y []float64) (sum float64) {
	x, y = x[:len(a)], y[:len(a)]
	n := vectorPart[float64](len(a))
	if n > 0 {
		sum = dotAxpyAsm(n, &a[0], &x[0], alpha, &y[0])
	}
	for i := n; i < len(a); i++ {
		sum += a[i] * x[i]
		y[i] += alpha * a[i]
	}
	return sum
}

// Update does dst[i] = src[i] + alpha·x[i] and returns Σ dst[i]·z[i].
func Update[T Float](dst, src []T, alpha T, x, z []T) (sum T) {
	src, x, z = src[:len(dst)], x[:len(dst)], z[:len(dst)]
	n := vectorPart[T](len(dst))
	if n > 0 {
		sum = updateAsm(n, &dst[0], &src[0], alpha, &x[0], &z[0])
	}
	for end := len(dst) - 3; n < end; n += 4 {
		dst, src, x, z := four(dst, n), four(src, n), four(x, n), four(z, n)
		d0, d1, d2, d3 := src[0]+alpha*x[0], src[1]+alpha*x[1], src[2]+alpha*x[2], src[3]+alpha*x[3]
		dst[0], dst[1], dst[2], dst[3] = d0, d1, d2, d3
		sum += (d0*z[0] + d1*z[1]) + (d2*z[2] + d3*z[3])
	}
	for i := n; i < len(dst); i++ {
		dst[i] = src[i] + alpha*x[i]
		sum += dst[i] * z[i]
	}
	return sum
}
