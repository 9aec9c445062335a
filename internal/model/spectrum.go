package model

import (
	"cmp"
	"math"
	"math/big"
	"slices"
)

// A Level is a weight and a number of cuts that have it.
type Level struct {
	Weight float64
	Count  *big.Int
}

// A Spectrum has levels of distinct weights, the heaviest first. Its methods keep the first k.
type Spectrum []Level

// Floor is the least weight that can be among the first k.
func (s Spectrum) Floor(k int) float64 {
	if len(s) < k {
		return math.Inf(-1)
	}
	return s[k-1].Weight
}

// Add counts more cuts of a weight. With a nil count it only notes that there is one.
func (s *Spectrum) Add(k int, weight float64, count *big.Int) {
	if weight < s.Floor(k) {
		return
	}
	i, found := slices.BinarySearchFunc(*s, weight, func(l Level, w float64) int { return cmp.Compare(w, l.Weight) })
	if !found {
		*s = slices.Insert((*s)[:min(len(*s), k-1)], i, Level{weight, new(big.Int)})
	}
	if sum := (*s)[i].Count; count != nil {
		sum.Add(sum, count)
	}
}

// Times returns the spectrum of the pairs of a cut from each.
func (s Spectrum) Times(k int, other Spectrum) (pairs Spectrum) {
	var count big.Int
	for _, a := range s {
		for _, b := range other {
			if a.Weight+b.Weight < pairs.Floor(k) {
				break
			}
			pairs.Add(k, a.Weight+b.Weight, count.Mul(a.Count, b.Count))
		}
	}
	return pairs
}

// OneCut is the spectrum of a single cut.
func OneCut(weight float64) Spectrum { return Spectrum{{weight, big.NewInt(1)}} }
