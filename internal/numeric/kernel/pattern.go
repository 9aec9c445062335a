package kernel

// The kernels here work on listed rows of a matrix V, whose rows have a multiple
// of 16 entries and no gaps. The assembly trusts the lists to be in range.

// DotRows sets out[k] to the inner product of a with row rows[k] of V.
func DotRows(out, a, v []float32, rows []int32) {
	count, cols := len(rows), len(a)
	out = out[:count]
	if active == plain || count < 4 {
		for k, i := range rows {
			out[k] = Dot(a, v[int(i)*cols:])
		}
		return
	}
	dotRowsAsm(count/4, &rows[0], &v[0], cols, &a[0], &out[0])
	if count%4 > 0 {
		dotRowsAsm(1, &rows[count-4], &v[0], cols, &a[0], &out[count-4])
	}
}

// AddRows adds to out the sum over k of weights[places[k]] times row rows[k] of V.
func AddRows(out, v []float32, rows, places []int32, weights []float32) {
	const panel = 6 * 16
	cols := len(out)
	places = places[:len(rows)]
	if active == plain || len(rows) == 0 {
		for k, i := range rows {
			Axpy(weights[places[k]], v[int(i)*cols:][:cols], out)
		}
		return
	}
	for j := 0; j < cols; j += panel {
		addRowsAsm(min(panel, cols-j)/16, len(rows), &rows[0], &places[0], &weights[0], &v[j], cols, &out[j])
	}
}
