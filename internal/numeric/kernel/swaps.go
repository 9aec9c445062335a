package kernel

import "math"

// Key is a non-negative float32 whose last 12 bits have made way for a column.
type Key = uint32

// MaxColumns is the number of columns that a Key can name.
const MaxColumns = 1 << 12

// Split returns a key's value, to 11 bits, and its column.
func Split(k Key) (value float32, column int) {
	return math.Float32frombits(k &^ (MaxColumns - 1)), int(k % MaxColumns)
}

// columns holds 0, 1, 2, … for the assembly to mark its keys with.
var columns = func() (c [MaxColumns]uint32) {
	for i := range c {
		c[i] = uint32(i)
	}
	return c
}()

// Swaps adds up the seven rows of x that start at the given offsets. keys[7]
// gets the sum's largest absolute entry, and keys[r] that of the sum without
// row r. Columns where any of the rows holds NaN are passed over; a key is 0 if
// none is left. cols is a multiple of 16, at most MaxColumns.
func Swaps(cols int, x []float32, rows *[7]int32, keys *[8]Key) {
	if active != plain {
		swapsAsm(cols, &x[0], rows, &columns[:cols][0], keys)
		return
	}
	*keys = [8]Key{}
	var buffer [len(zeros)]float32
	for first := 0; first < cols; first += len(buffer) {
		sum := buffer[:min(len(buffer), cols-first)]
		row := func(r int) []float32 { return x[int(rows[r])+first:][:len(sum)] }
		a, b, c, d, e, f, g := row(0), row(1), row(2), row(3), row(4), row(5), row(6)
		for j := range sum {
			sum[j] = a[j] + b[j] + c[j] + d[j] + e[j] + f[j] + g[j]
		}
		for r, term := range [8][]float32{a, b, c, d, e, f, g, zeros[:]} {
			keys[r] = bestKey(keys[r], sum, term, first)
		}
	}
}

var zeros [128]float32

// bestKey returns the largest of a key and those of sum − term, whose columns start at first.
func bestKey(key Key, sum, term []float32, first int) Key {
	// Adding one to the exponent carries into the sign for NaN, which then loses to any number.
	const one, value = 1 << 23, 0x7ffff000
	best := int32(key+one) - int32(first)
	for j := 0; j < len(sum); j += 4 {
		s, t := four(sum, j), four(term, j)
		k0 := int32(math.Float32bits(s[0]-t[0])&value + one)
		k1 := int32(math.Float32bits(s[1]-t[1])&value + (one + 1))
		k2 := int32(math.Float32bits(s[2]-t[2])&value + (one + 2))
		k3 := int32(math.Float32bits(s[3]-t[3])&value + (one + 3))
		best = max(best, max(k0, k1, k2, k3)+int32(j))
	}
	return Key(best + int32(first) - one)
}

func abs(x float32) float32 { return math.Float32frombits(math.Float32bits(x) &^ (1 << 31)) }
