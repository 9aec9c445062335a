package kernel

import "unsafe"

// Gemm does C = alpha·A·B, or C += alpha·A·B if add is set, where C is m×n and
// A's entry (i, p) is a[i·rowStep + p·colStep]. It reads its operands in place,
// which suits those that fit in the cache; Dgemm serves large ones.
func Gemm[T Float](m, n, k int, alpha T, a []T, rowStep, colStep int, b []T, ldb int, add bool, c []T, ldc int) {
	if m <= 0 || n <= 0 {
		return
	}
	j := 0
	if k > 0 {
		_, _, _ = a[(m-1)*rowStep+(k-1)*colStep], b[(k-1)*ldb+n-1], c[(m-1)*ldc+n-1]
	}
	if k > 0 && active != plain {
		w, widest, flag := lanes[T](), 2, 0
		if active == avx512 {
			widest = 4
		}
		if add {
			flag = 1
		}
		for left := n / w; left > 0; {
			panels := (left + widest - 1) / widest
			vectors := (left + panels - 1) / panels
			gemmPanelAsm(vectors, m, k, &a[0], rowStep, colStep, &b[j], ldb, &c[j], ldc, alpha, flag)
			j, left = j+vectors*w, left-vectors
		}
	}
	if j == n {
		return
	}
	if !add {
		for i := range m {
			clear(c[i*ldc+j : i*ldc+n])
		}
	}
	switch {
	case k == 0:
	case j > 0:
		gemmEdge(m, n, n-j, k, alpha, a, rowStep, colStep, b, ldb, c, ldc)
	default:
		gemmPlain(m, n, k, alpha, a, rowStep, colStep, b, ldb, c, ldc)
	}
}

// gemmEdge adds the product's last few columns, by way of a whole vector that ends with them.
func gemmEdge[T Float](m, n, last, k int, alpha T, a []T, rowStep, colStep int, b []T, ldb int, c []T, ldc int) {
	const rows = 12
	var tile [rows * 16]T
	w := lanes[T]()
	for i := 0; i < m; i += rows {
		height := min(rows, m-i)
		gemmPanelAsm(1, height, k, &a[i*rowStep], rowStep, colStep, &b[n-w], ldb, &tile[0], w, alpha, 0)
		for r := range height {
			for j := 1; j <= last; j++ {
				c[(i+r)*ldc+n-j] += tile[r*w+w-j]
			}
		}
	}
}

// gemmPlain adds the product, whose bounds Gemm has checked.
func gemmPlain[T Float](m, n, k int, alpha T, a []T, rowStep, colStep int, b []T, ldb int, c []T, ldc int) {
	i, whole := 0, n&^3
	for ; i+3 <= m && whole > 0; i += 3 {
		threeRows(whole, k, alpha, &a[i*rowStep], rowStep, colStep, &b[0], ldb, &c[i*ldc], ldc)
	}
	for ; i < m; i++ {
		oneRow(k, alpha, &a[i*rowStep], colStep, &b[0], ldb, c[i*ldc:][:whole])
	}
	for j := whole; j < n; j++ {
		for i := range m {
			var s T
			for p := range k {
				s += a[i*rowStep+p*colStep] * b[p*ldb+j]
			}
			c[i*ldc+j] += alpha * s
		}
	}
}

// threeRows works in tiles of 3×2. The compiler forms all of a step's products before
// it adds any, so a larger tile would not fit in the 15 registers of amd64.
func threeRows[T Float](n, k int, alpha T, a *T, rowStep, colStep int, b *T, ldb int, c *T, ldc int) {
	a1, a2 := element(a, rowStep), element(a, 2*rowStep)
	for j := 0; j < n; j += 2 {
		var r0, r1, s0, s1, t0, t1 T
		for left, p, q := k, 0, j; left > 0; left, p, q = left-1, p+colStep, q+ldb {
			r, s, t, row := *element(a, p), *element(a1, p), *element(a2, p), (*[2]T)(unsafe.Pointer(element(b, q)))
			r0, s0, t0 = r0+r*row[0], s0+s*row[0], t0+t*row[0]
			r1, s1, t1 = r1+r*row[1], s1+s*row[1], t1+t*row[1]
		}
		*element(c, j) += alpha * r0
		*element(c, j+1) += alpha * r1
		*element(c, j+ldc) += alpha * s0
		*element(c, j+ldc+1) += alpha * s1
		*element(c, j+2*ldc) += alpha * t0
		*element(c, j+2*ldc+1) += alpha * t1
	}
}

func oneRow[T Float](k int, alpha T, a *T, step int, b *T, ldb int, c []T) {
	for j := 0; j < len(c); j += 4 {
		var s0, s1, s2, s3 T
		for left, p, q := k, 0, j; left > 0; left, p, q = left-1, p+step, q+ldb {
			u, row := *element(a, p), (*[4]T)(unsafe.Pointer(element(b, q)))
			s0, s1, s2, s3 = s0+u*row[0], s1+u*row[1], s2+u*row[2], s3+u*row[3]
		}
		out := four(c, j)
		out[0], out[1], out[2], out[3] = out[0]+alpha*s0, out[1]+alpha*s1, out[2]+alpha*s2, out[3]+alpha*s3
	}
}

// GemmLower is Gemm for a square C of which only the lower triangle is wanted.
// It overwrites C, parts of the upper triangle included. The rows of B and C must
// have room for n rounded up to a multiple of 16.
func GemmLower(n, k int, a []float32, rowStep, colStep int, b []float32, ldb int, c []float32, ldc int) {
	width := 32
	if active == plain {
		width = 4
	}
	for j := 0; j < n; j += width {
		Gemm(n-j, min(width, (n-j+15)&^15), k, 1, a[j*rowStep:], rowStep, colStep, b[j:], ldb, false, c[j*ldc+j:], ldc)
	}
}
