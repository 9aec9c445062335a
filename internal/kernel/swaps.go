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
	for j := range cols {
		var terms [8]float32
		var sum float32
		for r, start := range rows {
			terms[r] = x[int(start)+j]
			sum += terms[r]
		}
		if math.IsNaN(float64(sum)) {
			continue
		}
		for r, term := range &terms {
			keys[r] = max(keys[r], math.Float32bits(sum-term)&0x7ffff000|Key(j))
		}
	}
}

func abs(x float32) float32 { return math.Float32frombits(math.Float32bits(x) &^ (1 << 31)) }
