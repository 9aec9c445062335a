package inequality

import "slices"

// A Long is an inequality bᵀXb ≥ 1 of any odd number of terms.
type Long struct {
	// B has a coefficient for each index. Its first one that is not zero is positive. It never changes.
	B      []int16
	Lambda float32
}

// newLong takes over b, whose sum is odd.
func newLong(b []int16, lambda float32) Long {
	if first := slices.IndexFunc(b, func(c int16) bool { return c != 0 }); b[first] < 0 {
		for i, c := range b {
			b[i] = -c
		}
	}
	return Long{b, lambda}
}

// Size returns the number of terms, Σ|bᵢ|.
func (q Long) Size() (size int) {
	for _, c := range q.B {
		size += max(int(c), -int(c))
	}
	return size
}

// TightAt reports whether the inequality holds with equality at X = xxᵀ.
func (q Long) TightAt(x []int8) bool {
	sum := 0
	for i, c := range q.B {
		sum += int(c) * int(x[i])
	}
	return sum == 1 || sum == -1
}

// MergeLong is Merger.Merge for long inequalities, onto that many indices.
func MergeLong(src []Long, to []Term, order int) (dst []Long) {
	for _, q := range src {
		b := make([]int16, order)
		for i, c := range q.B {
			b[to[i].Index()] += int16(to[i].Sign()) * c
		}
		q = newLong(b, q.Lambda)
		if at := slices.IndexFunc(dst, func(other Long) bool { return slices.Equal(q.B, other.B) }); at >= 0 {
			dst[at].Lambda += q.Lambda
		} else if q.Size() > 1 {
			dst = append(dst, q)
		}
	}
	return dst
}
