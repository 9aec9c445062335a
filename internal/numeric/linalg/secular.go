package linalg

import "math"

// secularSteps is enough for bisection alone; interpolation needs about five.
const secularSteps = 300

// secularRoot returns the root λ of f(λ) = 1 + Σ weights[i]/(poles[i] − λ) that
// follows poles[j], and sets gaps[i] to poles[i] − λ with high relative
// accuracy. The poles ascend strictly and the weights are positive.
func secularRoot(j int, poles, weights, gaps []float64) float64 {
	last := len(poles) - 1
	if last == 0 {
		gaps[0] = -weights[0]
		return poles[0] + weights[0]
	}
	// λ = origin + x with x in [low, high], and origin is the nearer pole.
	origin, low, high := poles[j], 0.0, 0.0
	if j == last {
		for _, w := range weights {
			high += w
		}
	} else {
		high = (poles[j+1] - origin) / 2
	}
	x := high
	split := min(j+1, last)
	for step := range secularSteps {
		below, belowSlope := poleSum(poles[:split], weights[:split], origin, x)
		above, aboveSlope := poleSum(poles[split:], weights[split:], origin, x)
		f := 1 + below + above
		if step == 0 && j < last && f < 0 {
			origin, x, high = poles[j+1], -x, 0
		}
		if math.Abs(f) <= 4*epsilon*(1+math.Abs(below)+math.Abs(above)) {
			break
		}
		if f < 0 {
			low = x
		} else {
			high = x
		}
		next := x + twoPoleStep(f, poles[split-1]-origin-x, belowSlope, poles[split]-origin-x, aboveSlope, j == last)
		if math.Abs(next-x) <= 2*epsilon*math.Abs(x) {
			break
		}
		if !(low < next && next < high) {
			next = (low + high) / 2
		}
		if next == low || next == high {
			break
		}
		x = next
	}
	for i, p := range poles {
		gaps[i] = p - origin - x
	}
	return origin + x
}

// poleSum returns Σ weights[i]/(poles[i] − origin − x) and its derivative.
func poleSum(poles, weights []float64, origin, x float64) (sum, slope float64) {
	weights = weights[:len(poles)]
	for i, p := range poles {
		inverse := 1 / (p - origin - x)
		term := weights[i] * inverse
		sum += term
		slope += term * inverse
	}
	return sum, slope
}

// twoPoleStep returns the root η of c + s₁/(gap₁ − η) + s₂/(gap₂ − η), the model
// that matches f and the slopes of its two parts at η = 0: the root between
// the poles, or the one beyond both.
func twoPoleStep(f, gap1, slope1, gap2, slope2 float64, beyond bool) float64 {
	// cη² − aη + b = 0
	c := f - gap1*slope1 - gap2*slope2
	a := (gap1+gap2)*f - gap1*gap2*(slope1+slope2)
	b := gap1 * gap2 * f
	root := math.Sqrt(math.Abs(a*a - 4*b*c))
	if !beyond {
		root = -root
	}
	if a*root >= 0 {
		return (a + root) / (2 * c)
	}
	return 2 * b / (a - root)
}
