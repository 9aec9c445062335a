package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// eachVariant runs a test on every variant that this processor allows.
func eachVariant(t *testing.T, test func(*testing.T, *rand.Rand)) {
	best := active
	defer func() { active = best }()
	for active = plain; active <= best; active++ {
		if active == neon && best != neon {
			continue
		}
		t.Run(Name(), func(t *testing.T) { test(t, rand.New(rand.NewPCG(1, 2))) })
	}
}

func random[T Float](rng *rand.Rand, n int) []T {
	x := make([]T, n)
	for i := range x {
		x[i] = T(2*rng.Float64() - 1)
	}
	return x
}

func near[T Float](t *testing.T, what string, got, want T) {
	t.Helper()
	tolerance := 1e-11
	if Line[T]() == 16 {
		tolerance = 2e-4
	}
	if !(math.Abs(float64(got-want)) <= tolerance*(1+math.Abs(float64(want)))) {
		t.Fatalf("%s: got %v, want %v", what, got, want)
	}
}

func allNear[T Float](t *testing.T, what string, got, want []T) {
	t.Helper()
	for i := range want {
		near(t, what, got[i], want[i])
	}
}

func plainDot[T Float](x, y []T) (sum T) {
	for i := range x {
		sum += x[i] * y[i]
	}
	return sum
}

func plainSum[T Float](y []T, alpha T, x []T) []T {
	y = slices.Clone(y)
	for i := range x {
		y[i] += alpha * x[i]
	}
	return y
}

func TestVectors(t *testing.T) {
	eachVariant(t, testVectors[float32])
	eachVariant(t, testVectors[float64])
	eachVariant(t, func(t *testing.T, rng *rand.Rand) {
		for n := range 80 {
			a, x, y := random[float64](rng, n), random[float64](rng, n), random[float64](rng, n+1)
			want := plainSum(y, 3, a)
			near(t, "DotAxpy64", DotAxpy64(a, x, 3, y), plainDot(a, x))
			allNear(t, "DotAxpy64", y, want)
		}
	})
}

func testVectors[T Float](t *testing.T, rng *rand.Rand) {
	for n := range 150 {
		x, y, z, dst := random[T](rng, n), random[T](rng, n+1), random[T](rng, n), make([]T, n)
		near(t, "Dot", Dot(x, y), plainDot(x, y))
		want := plainSum(y, -2, x)
		near(t, "Update", Update(dst, y, -2, x, z), plainDot(z, want))
		allNear(t, "Update", dst, want[:n])
		Axpy(-2, x, y)
		allNear(t, "Axpy", y, want)
	}
}

func TestRows(t *testing.T) {
	eachVariant(t, testRows[float32])
	eachVariant(t, testRows[float64])
}

func testRows[T Float](t *testing.T, rng *rand.Rand) {
	for _, rows := range []int{1, 2, 7} {
		for _, cols := range []int{5, 8, 16, 24, 48, 112} {
			n := rows * cols
			a, b, factor := random[T](rng, n), random[T](rng, n), random[T](rng, rows)
			scaled, unit, projected, radial := make([]T, n), make([]T, n), slices.Clone(a), make([]T, rows)
			near(t, "ScaleRows", ScaleRows(cols, scaled, a, factor, 3, b), plainDot(scaled, b))
			Retract(cols, unit, a, 0.5, b)
			Project(cols, projected, b, radial)
			s, y := slices.Clone(a), slices.Clone(b)
			sy, yy, sg := Secant(cols, s, y, unit, scaled, factor)
			allNear(t, "Secant s", s, plainSum(unit, -1, a))
			allNear(t, "Secant y", y, plainSum(scaled, -1, b))
			near(t, "Secant sy", sy, plainDot(s, y))
			near(t, "Secant sg", sg, plainDot(s, scaled))
			var wantYY T
			for i := range rows {
				row := func(m []T) []T { return m[i*cols:][:cols] }
				allNear(t, "ScaleRows", row(scaled), plainSum(make([]T, cols), 3*factor[i], row(a)))
				sum := plainSum(row(a), 0.5, row(b))
				allNear(t, "Retract", row(unit), plainSum(make([]T, cols), T(1/math.Sqrt(float64(plainDot(sum, sum)))), sum))
				near(t, "Project", radial[i], plainDot(row(a), row(b)))
				allNear(t, "Project", row(projected), plainSum(row(a), -radial[i], row(b)))
				wantYY += factor[i] * plainDot(row(y), row(y))
			}
			near(t, "Secant yy", yy, wantYY)

			sparse, want := Sparse[T]{Start: []int32{0}}, make([]T, 0, n)
			for range rows {
				sum := make([]T, cols)
				for range rng.IntN(4) {
					j, w := rng.IntN(rows), T(rng.Float64())
					sparse.Column, sparse.Value = append(sparse.Column, int32(j)), append(sparse.Value, w)
					sum = plainSum(sum, w, b[j*cols:][:cols])
				}
				sparse.Start, want = append(sparse.Start, int32(len(sparse.Value))), append(want, sum...)
			}
			sparse.Multiply(cols, b, a)
			allNear(t, "Multiply", a, want)
		}
	}
}

func TestResizeKeepsRoom(t *testing.T) {
	s := Resize[float32](nil, 100)
	s[3] = 1
	s = Resize(Resize(s, 5), 100)
	if len(s) != 100 || s[3] != 1 {
		t.Fatal("a slice with room was replaced")
	}
	s = Resize(s, 1000)
	if len(s) != 1000 {
		t.Fatalf("length %d", len(s))
	}
}
