package model

import "math"

// A Lattice is the numbers Residue + k·Step, for integer k.
type Lattice struct{ Step, Residue int64 }

// Lattice returns one that holds the weight of every cut that obeys a path.
//
// Moving a set of free vertices across one such cut gains the sum of their
// single gains, less twice the signed weights between them. So the step is the
// greatest common divisor of those. On a torus of weights ±1 it is 2.
func (c *Component) Lattice(path []Fix) Lattice {
	a, signs := c.Adjacency(), Signs(c.Order(), path)
	var step int64
	join := func(x float64) {
		for b := int64(math.Abs(x)); b != 0; {
			step, b = b, step%b
		}
	}
	for v := 0; v < len(signs) && step != 1; v++ {
		if signs[v] != 0 {
			continue
		}
		to, weights := a.Neighbours(v)
		gain := 0.0 // from the cut with all free vertices at +1
		for k, u := range to {
			gain += float64(signs[u]|1) * weights[k]
			if signs[u] == 0 && step != 2 {
				join(2 * weights[k])
			} else if signs[u] == 0 && weights[k] != math.Floor(weights[k]) {
				step = 1
			}
		}
		join(gain)
	}
	if step <= 1 {
		return Lattice{Step: 1}
	}
	side := make([]bool, len(signs))
	for v, sign := range signs {
		side[v] = sign >= 0
	}
	return Lattice{step, int64(c.Weigh(side))}
}

// Floor returns the greatest number of the lattice that is at most x, where |x| < 2⁶².
func (l Lattice) Floor(x float64) float64 {
	k := int64(math.Floor(x))
	return float64(k - ((k-l.Residue)%l.Step+l.Step)%l.Step)
}

// Ceil returns the least number of the lattice that is at least the integer x.
func (l Lattice) Ceil(x float64) float64 { return l.Floor(x + float64(l.Step-1)) }
