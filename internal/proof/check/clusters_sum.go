package check

import (
	"slices"

	"github.com/maxcut/maxcut/internal/problem/network"
)

// A shape has the variables that index a block, the fastest first.
type shape struct {
	variables []int32
	domains   []int
	scratch   [][]int64 // for each variable, a block of those before it
}

func (d *decomposition) newShape(inner []int32) *shape {
	s, size := &shape{}, 1
	for _, v := range slices.Backward(inner) {
		s.variables, s.domains = append(s.variables, v), append(s.domains, len(d.Vertices[v]))
		s.scratch, size = append(s.scratch, make([]int64, size)), size*len(d.Vertices[v])
	}
	return s
}

// A nested polynomial is a constant, plus each of some literals times a polynomial in faster variables.
type nested struct {
	constant int64
	factors  []factored // in order of their digits
}

type factored struct {
	digit, value int // the literal, with its variable numbered as in the shape
	*nested
}

// A blockSum evaluates terms on a block. Each adds to one constant where its other literals hold.
type blockSum struct {
	*shape
	root        nested
	terms       []network.Term // without the literals of the block
	targets     []*nested
	least, most int64 // enclose the entries
}

func (s *shape) newSum(terms []network.Term) *blockSum {
	sum := &blockSum{shape: s}
	for _, t := range terms {
		var inner []factored
		outer := network.Term{Coefficient: t.Coefficient}
		for _, l := range t.Literals {
			if digit := slices.Index(s.variables, l.Variable); digit >= 0 {
				inner = append(inner, factored{digit: digit, value: int(l.Value)})
			} else {
				outer.Literals = append(outer.Literals, l)
			}
		}
		slices.SortFunc(inner, compareFactors)
		p := &sum.root
		for _, f := range slices.Backward(inner) {
			k, found := slices.BinarySearchFunc(p.factors, f, compareFactors)
			if !found {
				f.nested = &nested{}
				p.factors = slices.Insert(p.factors, k, f)
			}
			p = p.factors[k].nested
		}
		sum.terms, sum.targets = append(sum.terms, outer), append(sum.targets, p)
	}
	return sum
}

func compareFactors(a, b factored) int { return (a.digit-b.digit)*blockEntries + a.value - b.value }

// fix sets the constants for the values of the variables outside the block.
func (s *blockSum) fix(values []int32) {
	for _, p := range s.targets {
		p.constant = 0
	}
	s.least, s.most = 0, 0
	for k, p := range s.targets {
		c := network.Sum(s.terms[k:k+1], values)
		p.constant += c
		if p != &s.root {
			s.least, s.most = s.least+min(c, 0), s.most+max(c, 0)
		}
	}
	s.least, s.most = s.least+s.root.constant, s.most+s.root.constant
}

func (s *blockSum) evaluate(block []int64) {
	if s.least == s.most {
		s.expand(&nested{constant: s.least}, block, len(s.variables))
	} else {
		s.expand(&s.root, block, len(s.variables))
	}
}

// expand writes the values of a polynomial in the first digits, adding one digit at a time.
func (s *shape) expand(p *nested, block []int64, digits int) {
	block[0] = p.constant
	size, factors := 1, p.factors
	for digit, domain := range s.domains[:digits] {
		for value := 1; value < domain; value++ {
			copy(block[value*size:], block[:size])
		}
		for ; len(factors) > 0 && factors[0].digit == digit; factors = factors[1:] {
			f, addend := factors[0], s.scratch[digit]
			if f.constant == 0 && f.factors == nil {
				continue
			}
			s.expand(f.nested, addend, digit)
			part := block[f.value*size:][:len(addend)]
			for i, x := range addend {
				part[i] += x
			}
		}
		size *= domain
	}
}
