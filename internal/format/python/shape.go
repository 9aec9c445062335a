package python

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/maxcut/maxcut/internal/format"
)

// isMatrix tells a matrix from a list of edges, and sets the format of a matrix.
// Only a square of order 2 or 3 can be either, and small then has its numbers row by row.
func isMatrix(s *format.Source, rows, columns int, small []float64, tuples bool) (bool, error) {
	switch chosen := s.Options.Format; {
	case chosen == format.Matrix || chosen == format.QUBOMatrix || chosen == format.IsingList && columns > 3:
		return true, nil
	case format.IsList(chosen) || columns > 1 && columns <= 3 && (rows != columns || tuples):
		return false, nil
	case columns > 1 && len(small) == rows*columns && !s.SaysMatrix():
		ends, loops, symmetric, upper, lower := true, false, true, false, false
		for k, x := range small {
			i, j := k/rows, k%rows
			ends = ends && (j == 2 || x >= 0 && x == math.Trunc(x))
			loops = loops || j == 1 && x == small[k-1]
			symmetric, upper, lower = symmetric && x == small[j*rows+i], upper || i < j && x != 0, lower || i > j && x != 0
		}
		if ends && (loops || symmetric || !upper || !lower || s.SaysQUBO()) {
			return false, errors.New("the file may be a small matrix or a list of edges; give --format matrix, qubo-matrix or edgelist")
		} else if ends {
			return false, nil
		}
	}
	if s.SaysQUBO() {
		s.Become(format.QUBOMatrix)
	} else {
		s.Become(format.Matrix)
	}
	return true, nil
}

// listFormat tells edges from terms, and sets the format. It is told whether the
// pairs have numbers, whether any with a number is on the diagonal, and whether
// they are the keys of a dictionary.
func listFormat(s *format.Source, numeric, diagonal, keyed bool) (string, error) {
	name, named := format.EdgeList, s.NamedList()
	switch chosen := s.Options.Format; {
	case chosen == format.QUBOList || chosen == format.IsingList:
		name = chosen
	case chosen != "" || !numeric:
	case keyed && diagonal, named == format.QUBOList, named != "" && (keyed || diagonal):
		name = cmp.Or(named, format.QUBOList)
	case keyed:
		return "", fmt.Errorf("a dictionary with no key on the diagonal may be a graph, a QUBO or an Ising model; give %s", format.ListAdvice)
	case diagonal:
		return "", fmt.Errorf("an entry on the diagonal is a loop in a graph but a linear term in a model; give %s", format.ListAdvice)
	}
	s.Become(name)
	return name, nil
}
