package kernel

import "math"

// Transpose does dst = srcᵀ for a src of rows×cols, both multiples of 8.
func Transpose(rows, cols int, src []float32, lds int, dst []float32, ldd int) {
	if rows == 0 || cols == 0 {
		return
	}
	_, _ = src[(rows-1)*lds+cols-1], dst[(cols-1)*ldd+rows-1]
	if active != plain {
		for i := 0; i < rows; i += 8 {
			transposeStripAsm(cols/8, &src[i*lds], lds, &dst[i], ldd)
		}
		return
	}
	for i := 0; i < rows; i += 4 {
		a, b, c, d := src[i*lds:][:cols], src[(i+1)*lds:][:cols], src[(i+2)*lds:][:cols], src[(i+3)*lds:][:cols]
		for j := range a {
			out := four(dst, j*ldd+i)
			out[0], out[1], out[2], out[3] = a[j], b[j], c[j], d[j]
		}
	}
}

// Mirror copies the lower triangle of A onto the upper one. n is a multiple of 8.
func Mirror(n int, a []float32, lda int) {
	for i := 0; i < n; i += 8 {
		Transpose(8, i, a[i*lda:], lda, a[i:], lda)
		block := a[i*lda+i:]
		for r := 1; r < 8; r++ {
			for c, v := range block[r*lda:][:r] {
				block[c*lda+r] = v
			}
		}
	}
}

// InvertWork is the length of the workspace that NegativeInverse needs.
func InvertWork(n int) int { return 18*n + 16 }

// NegativeInverse replaces a symmetric positive definite S, of an order that is
// a multiple of 16, by −S⁻¹. It returns log det S, or NaN if a pivot was not
// positive. It is the symmetric form of Gauss–Jordan elimination, the sweep
// operator, eight pivots at a time.
func NegativeInverse(n int, s, work []float32) (logDet float64) {
	old, panel, unit := work[:8*n], work[8*n:16*n], work[16*n:InvertWork(n)]
	clear(unit)
	unit[n] = 1
	var pivots [8]float32
	for p := 0; p < n; p += 8 {
		rows := s[p*n:][:8*n]
		copy(old, rows)
		sweepPanel(n, p, rows, unit[:2*n], &pivots)
		copy(panel, rows)
		product := 1.0
		for q, d := range pivots {
			if !(d > 0) {
				return math.NaN()
			}
			product *= float64(d)
			panel[q*n+p+q]++ // so that the pivot columns come out as S[i,p]·S[p,p]⁻¹
		}
		logDet += math.Log(product)
		Gemm(p, n, 8, -1, old, 1, n, panel, n, true, s, n)
		Gemm(n-p-8, n, 8, -1, old[p+8:], 1, n, panel, n, true, s[(p+8)*n:], n)
	}
	return logDet
}

// sweepPanel sweeps the pivots p to p+7 within their own rows. unit is zero but for unit[n].
func sweepPanel(n, p int, rows, unit []float32, pivots *[8]float32) {
	if active != plain {
		sweepPanelAsm(n, &rows[0], &rows[p], &unit[n-p], &pivots[0])
		return
	}
	for q := range pivots {
		row := rows[q*n:][:n]
		pivots[q], row[p+q] = row[p+q], -1
		for j := range row {
			row[j] /= pivots[q]
		}
		for r := range pivots {
			if t := rows[r*n+p+q]; r != q {
				rows[r*n+p+q] = 0
				Axpy(-t, row, rows[r*n:])
			}
		}
	}
}
