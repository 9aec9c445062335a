package kernel

import "math"

// The kernels here work on the rows of matrices with cols columns and no gaps.
// The first matrix gives the number of rows.

// inAssembly reports whether the assembly can take a matrix of that many elements.
func inAssembly[T Float](elements, cols int) bool {
	return active != plain && elements > 0 && cols%Line[T]() == 0
}

// ScaleRows does dstᵢ = gain·factor[i]·srcᵢ and returns Σ ⟨dstᵢ, zᵢ⟩.
func ScaleRows[T Float](cols int, dst, src, factor []T, gain T, z []T) (sum T) {
	src, z, factor = src[:len(dst)], z[:len(dst)], factor[:len(dst)/cols]
	if inAssembly[T](len(dst), cols) {
		return scaleRowsAsm(len(factor), cols, &dst[0], &src[0], &factor[0], gain, &z[0])
	}
	for i, f := range factor {
		row := dst[i*cols:][:cols]
		for j, v := range src[i*cols:][:cols] {
			row[j] = gain * f * v
		}
		sum += Dot(row, z[i*cols:])
	}
	return sum
}

// Retract makes dstᵢ the unit vector along srcᵢ + alpha·dᵢ.
func Retract[T Float](cols int, dst, src []T, alpha T, d []T) {
	src, d = src[:len(dst)], d[:len(dst)]
	if inAssembly[T](len(dst), cols) {
		retractAsm(len(dst)/cols, cols, &dst[0], &src[0], alpha, &d[0])
		return
	}
	for i := 0; i < len(dst); i += cols {
		row := dst[i:][:cols]
		scale := T(1 / math.Sqrt(float64(Update(row, src[i:], alpha, d[i:], row))))
		for j := range row {
			row[j] *= scale
		}
	}
}

// Project does radial[i] = ⟨gᵢ, vᵢ⟩ and then gᵢ −= radial[i]·vᵢ.
func Project[T Float](cols int, g, v, radial []T) {
	v, radial = v[:len(g)], radial[:len(g)/cols]
	if inAssembly[T](len(g), cols) {
		projectAsm(len(radial), cols, &g[0], &v[0], &radial[0])
		return
	}
	for i := range radial {
		row := v[i*cols:][:cols]
		radial[i] = Dot(row, g[i*cols:])
		Axpy(-radial[i], row, g[i*cols:])
	}
}

// Secant does s = v − s and y = g − y, and returns ⟨s, y⟩, Σ factor[i]·‖yᵢ‖² and ⟨s, g⟩.
func Secant[T Float](cols int, s, y, v, g, factor []T) (sy, yy, sg T) {
	y, v, g, factor = y[:len(s)], v[:len(s)], g[:len(s)], factor[:len(s)/cols]
	if inAssembly[T](len(s), cols) {
		return secantAsm(len(factor), cols, &s[0], &y[0], &v[0], &g[0], &factor[0])
	}
	for i := range s {
		s[i], y[i] = v[i]-s[i], g[i]-y[i]
	}
	for i, f := range factor {
		yy += f * Dot(y[i*cols:][:cols], y[i*cols:])
	}
	return Dot(s, y), yy, Dot(s, g)
}

// Sparse is a square matrix in compressed rows: row i has the entries
// Start[i] up to Start[i+1]. The assembly trusts the columns to be in range.
type Sparse[T Float] struct {
	Start, Column []int32
	Value         []T
}

// Multiply does C = A·B.
func (a *Sparse[T]) Multiply(cols int, b, c []T) {
	n := len(a.Start) - 1
	b, c = b[:n*cols], c[:n*cols]
	if inAssembly[T](len(a.Value), cols) {
		for j, w := 0, lanes[T](); j < cols; j += 4 * w {
			sparsePanelAsm(min(4, (cols-j)/w), n, &a.Start[0], &a.Column[0], &a.Value[0], &b[j], &c[j], cols)
		}
		return
	}
	clear(c)
	for i := range n {
		for p := a.Start[i]; p < a.Start[i+1]; p++ {
			Axpy(a.Value[p], b[int(a.Column[p])*cols:][:cols], c[i*cols:])
		}
	}
}
