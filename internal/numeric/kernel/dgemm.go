package kernel

import "sync"

// Blocks of Dgemm: a packed block of B stays in the second-level cache while a
// few rows of A, in the first, pass over it.
const (
	blockDepth = 192
	blockCols  = 384
	blockRows  = 24
	panelCols  = 32
)

type packing struct{ a, b []float64 }

var packings = sync.Pool{New: func() any {
	return &packing{Resize[float64](nil, blockRows*blockDepth), Resize[float64](nil, blockDepth*blockCols)}
}}

// Dgemm does C = alpha·op(A)·op(B) + beta·C, where C is m×n and op transposes
// when asked to. With beta zero, C need not hold numbers.
func Dgemm(transA, transB bool, m, n, k int, alpha float64, a []float64, lda int, b []float64, ldb int, beta float64, c []float64, ldc int) {
	if m <= 0 || n <= 0 {
		return
	}
	if beta != 0 && beta != 1 {
		for i := range m {
			row := c[i*ldc:][:n]
			for j := range row {
				row[j] *= beta
			}
		}
	}
	rowStep, colStep := lda, 1
	if transA {
		rowStep, colStep = 1, lda
	}
	if k == 0 || !transB && (k*n <= 1<<14 || m <= 6) {
		Gemm(m, n, k, alpha, a, rowStep, colStep, b, ldb, beta != 0, c, ldc)
		return
	}
	work := packings.Get().(*packing)
	defer packings.Put(work)
	for p := 0; p < k; p += blockDepth {
		depth := min(blockDepth, k-p)
		for j := 0; j < n; j += blockCols {
			cols := min(blockCols, n-j)
			for q := 0; q < cols; q += panelCols {
				pack(transB, p, j+q, depth, min(panelCols, cols-q), b, ldb, work.b[q*depth:], panelCols)
			}
			for i := 0; i < m; i += blockRows {
				rows, block, rs, cs := min(blockRows, m-i), a[i*rowStep+p*colStep:], lda, 1
				if transA {
					pack(false, p, i, depth, rows, a, lda, work.a, blockRows)
					block, rs, cs = work.a, 1, blockRows
				}
				for q := 0; q < cols; q += panelCols {
					Gemm(rows, min(panelCols, cols-q), depth, alpha, block, rs, cs,
						work.b[q*depth:], panelCols, beta != 0 || p > 0, c[i*ldc+j+q:], ldc)
				}
			}
		}
	}
}

// pack copies the rows×cols block of op(src) that starts at (row, col).
func pack(trans bool, row, col, rows, cols int, src []float64, lds int, dst []float64, ldd int) {
	if !trans {
		for i := range rows {
			copy(dst[i*ldd:][:cols], src[(row+i)*lds+col:])
		}
		return
	}
	j := 0
	for ; j+4 <= cols; j += 4 {
		s := src[(col+j)*lds+row:]
		s0, s1, s2, s3 := s[:rows], s[lds:][:rows], s[2*lds:][:rows], s[3*lds:][:rows]
		for i, v := range s0 {
			d := dst[i*ldd+j:][:4]
			d[0], d[1], d[2], d[3] = v, s1[i], s2[i], s3[i]
		}
	}
	for ; j < cols; j++ {
		for i, v := range src[(col+j)*lds+row:][:rows] {
			dst[i*ldd+j] = v
		}
	}
}
