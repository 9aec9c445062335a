package integer

import (
	"maps"
	"math"
	"slices"
)

// Small multiples are kept in proportion among at most maxRelated magnitudes, up to a
// ratio of maxRatio. Beyond that the numbers are measurements, which have no ties to lose.
const maxRelated, maxRatio = 256, 64

// KeepProportions makes the multiples of magnitudes such as a, 2a and 3a add up as those do.
// Multiples that were clipped stay as they are.
func KeepProportions(coefficients, multiples []float64, clip float64) {
	multiple := map[float64]float64{}
	for i, c := range coefficients {
		if k := math.Abs(multiples[i]); k != 0 && k != clip {
			multiple[math.Abs(c)] = k
		}
		if len(multiple) > maxRelated {
			return
		}
	}
	sizes := slices.Sorted(maps.Keys(multiple))
	for i, size := range sizes {
		for _, part := range sizes[:i] {
			if ratio := math.Round(size / part); ratio <= maxRatio && math.Abs(size-ratio*part) <= 2*Spacing(size) {
				multiple[size] = ratio * multiple[part]
				break
			}
		}
	}
	for i, c := range coefficients {
		if k, ok := multiple[math.Abs(c)]; ok {
			multiples[i] = math.Copysign(k, c)
		}
	}
}
