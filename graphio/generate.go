package graphio

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
)

// A Family is a kind of generated graph.
type Family string

// The families, each with its default weights.
const (
	FamilyRandom    Family = "random"   // random pairs, of weight 1
	FamilyPlusMinus Family = "pm1"      // random pairs, ±1
	FamilyWeighted  Family = "weighted" // random pairs, integers from −10 to 10
	FamilyComplete  Family = "complete" // all pairs, integers from 1 to 10
	FamilyTorus2D   Family = "torus2d"  // a square grid that wraps around, Gaussian
	FamilyTorus3D   Family = "torus3d"  // a cubic grid that wraps around, Gaussian
	FamilyChain     Family = "chain"    // all pairs on a ring, Gaussian times distance^−Sigma
	FamilyTree      Family = "tree"     // a tree with a few short cycles and dense clusters, integers from −10 to 10
)

// A Distribution is a way to draw weights. All of them give whole numbers.
type Distribution string

// The distributions.
const (
	WeightsUnit      Distribution = "unit"     // 1
	WeightsPlusMinus Distribution = "pm1"      // −1 or +1
	WeightsInteger   Distribution = "integer"  // uniform from MinWeight to MaxWeight, without 0
	WeightsGaussian  Distribution = "gaussian" // normal with deviation 100,000, rounded
)

// GenerateOptions describe a graph. Family and Vertices are required. It is an
// error to set a field that the family or the distribution has no use for.
type GenerateOptions struct {
	Family Family
	// Vertices must be the square or the cube of 3 or more for a torus.
	Vertices int
	Seed     uint64
	// Density is the share of all pairs that are edges in the random, pm1 and
	// weighted families. Zero means 0.5.
	Density float64
	// Weights is the family's default if empty, or WeightsInteger if a range is set.
	Weights Distribution
	// MinWeight and MaxWeight are the range of WeightsInteger. If both are zero
	// it is 1 to 10 for FamilyComplete and −10 to 10 otherwise.
	MinWeight, MaxWeight int
	// Sigma is the exponent with which the weights of a chain decay. Zero means
	// 2.5. They are rounded after that, and those that reach 0 are left out.
	Sigma float64
}

const (
	gaussianDeviation  = 100_000
	maxGeneratedWeight = 1_000_000_000
)

// Generate returns a random graph. The same options give the same graph.
func Generate(o GenerateOptions) (*Graph, error) {
	weights, err := o.Family.defaultWeights()
	if err != nil {
		return nil, err
	}
	if o.MinWeight != 0 || o.MaxWeight != 0 {
		weights = WeightsInteger
	}
	o.Weights = cmp.Or(o.Weights, weights)
	if err := errors.Join(o.checkShape(), o.checkWeights()); err != nil {
		return nil, err
	}
	if o.MinWeight == 0 && o.MaxWeight == 0 {
		o.MinWeight, o.MaxWeight = -10, 10
		if o.Family == FamilyComplete {
			o.MinWeight = 1
		}
	}
	rng := rand.New(rand.NewPCG(o.Seed, 0x6d6178637574))
	edges, err := o.shape(rng)
	if err != nil {
		return nil, err
	}
	kept := edges[:0]
	for _, e := range edges {
		e.Weight = math.Round(e.Weight * o.drawWeight(rng))
		if e.Weight != 0 {
			kept = append(kept, e)
		} else if o.Family != FamilyChain {
			kept = append(kept, Edge{e.U, e.V, 1})
		}
	}
	return newGraph(o.Vertices, nil, kept)
}

func (f Family) defaultWeights() (Distribution, error) {
	switch f {
	case FamilyRandom:
		return WeightsUnit, nil
	case FamilyPlusMinus:
		return WeightsPlusMinus, nil
	case FamilyWeighted, FamilyComplete, FamilyTree:
		return WeightsInteger, nil
	case FamilyTorus2D, FamilyTorus3D, FamilyChain:
		return WeightsGaussian, nil
	}
	return "", fmt.Errorf("unknown family %q: use random, pm1, weighted, complete, torus2d, torus3d, chain or tree", f)
}

func (o GenerateOptions) checkShape() error {
	hasDensity := o.Family == FamilyRandom || o.Family == FamilyPlusMinus || o.Family == FamilyWeighted
	switch {
	case o.Vertices < 1:
		return fmt.Errorf("the number of vertices must be at least 1, not %d", o.Vertices)
	case !(0 <= o.Density && o.Density <= 1):
		return fmt.Errorf("the density must be between 0 and 1, not %v", o.Density)
	case o.Density != 0 && !hasDensity:
		return fmt.Errorf("the %s family has no density; random, pm1 and weighted do", o.Family)
	case !(0 <= o.Sigma && o.Sigma <= math.MaxFloat64):
		return fmt.Errorf("sigma must be positive and finite, not %v", o.Sigma)
	case o.Sigma != 0 && o.Family != FamilyChain:
		return fmt.Errorf("the %s family has no sigma; chain does", o.Family)
	}
	return checkGraphSize(o.Vertices, 0)
}

func (o GenerateOptions) checkWeights() error {
	switch o.Weights {
	case WeightsInteger:
		if o.MinWeight > o.MaxWeight {
			return fmt.Errorf("the least weight, %d, is above the greatest, %d", o.MinWeight, o.MaxWeight)
		}
		if o.MinWeight < -maxGeneratedWeight || o.MaxWeight > maxGeneratedWeight {
			return fmt.Errorf("the weights must lie within ±%d", maxGeneratedWeight)
		}
	case WeightsUnit, WeightsPlusMinus, WeightsGaussian:
		if o.MinWeight != 0 || o.MaxWeight != 0 {
			return fmt.Errorf("%s weights have no range; integer weights do", o.Weights)
		}
	default:
		return fmt.Errorf("unknown weights %q: use unit, pm1, integer or gaussian", o.Weights)
	}
	return nil
}

// shape returns the edges, each with the factor for the weight it will draw.
func (o GenerateOptions) shape(rng *rand.Rand) ([]Edge, error) {
	switch o.Family {
	case FamilyComplete:
		return randomPairEdges(rng, o.Vertices, 1)
	case FamilyTorus2D:
		return torusEdges(o.Vertices, 2)
	case FamilyTorus3D:
		return torusEdges(o.Vertices, 3)
	case FamilyChain:
		return chainEdges(o.Vertices, cmp.Or(o.Sigma, 2.5))
	case FamilyTree:
		return treeLikeEdges(rng, o.Vertices), nil
	default:
		return randomPairEdges(rng, o.Vertices, cmp.Or(o.Density, 0.5))
	}
}

func (o GenerateOptions) drawWeight(rng *rand.Rand) float64 {
	switch o.Weights {
	case WeightsPlusMinus:
		return float64(2*rng.IntN(2) - 1)
	case WeightsGaussian:
		return gaussianDeviation * rng.NormFloat64()
	case WeightsInteger:
		for {
			if w := o.MinWeight + rng.IntN(o.MaxWeight-o.MinWeight+1); w != 0 {
				return float64(w)
			}
		}
	default:
		return 1
	}
}
