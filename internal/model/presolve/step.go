package presolve

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
)

// Rule names a kind of step. The numbers are stored in checkpoints and certificates.
type Rule uint8

// The rules. Dominated, Triangle and Twin all merge Vertex into Into, for different reasons.
const (
	// Separate ends every list of steps: the connected pieces become the components.
	Separate Rule = 0
	// Eliminate removes Vertex, of degree one to three, and reweights its neighbours.
	Eliminate Rule = 1
	// Dominated merges along an edge that outweighs all the others at one of its ends.
	Dominated Rule = 2
	// Triangle merges along an edge that, with the edges to Third, outweighs the others at both ends.
	Triangle Rule = 3
	// Twin merges two vertices whose weights to all others are proportional.
	Twin Rule = 4
	// Split moves the edges between Vertex and Moved to a new vertex, which takes the next number.
	Split Rule = 5
)

// Step is one application of a rule. Fields that the rule does not use are zero.
type Step struct {
	Rule     Rule
	Opposite bool // a merge puts Vertex and Into on different sides
	Vertex   int32
	Into     int32
	Third    int32
	Moved    []int32
}

const (
	stepsVersion = 1
	oppositeBit  = 0x80
)

var errTornSteps = errors.New("presolve steps are damaged")

func (r Rule) merges() bool { return r == Dominated || r == Triangle || r == Twin }

// EncodeSteps returns the stored form of steps, which docs/certificate-format.md specifies.
// No steps give no bytes.
func EncodeSteps(steps []Step) []byte {
	if len(steps) == 0 {
		return nil
	}
	out := []byte{stepsVersion}
	put := func(numbers ...int32) {
		for _, v := range numbers {
			out = binary.AppendUvarint(out, uint64(v))
		}
	}
	for _, s := range steps {
		tag := byte(s.Rule)
		if s.Opposite {
			tag |= oppositeBit
		}
		out = append(out, tag)
		switch s.Rule {
		case Separate:
		case Eliminate:
			put(s.Vertex)
		case Dominated, Twin:
			put(s.Vertex, s.Into)
		case Triangle:
			put(s.Vertex, s.Into, s.Third)
		case Split:
			put(s.Vertex, int32(len(s.Moved)))
			put(s.Moved...)
		}
	}
	return out
}

// DecodeSteps reads what EncodeSteps wrote. Replay checks whether the steps apply.
func DecodeSteps(data []byte) ([]Step, error) {
	if len(data) == 0 {
		return nil, nil
	}
	if data[0] != stepsVersion {
		return nil, fmt.Errorf("presolve steps have version %d; this release reads version %d", data[0], stepsVersion)
	}
	data = data[1:]
	ok := true
	get := func() int32 {
		v, n := binary.Uvarint(data)
		if n <= 0 || v > math.MaxInt32 {
			ok = false
			return 0
		}
		data = data[n:]
		return int32(v)
	}
	var steps []Step
	for ok && len(data) > 0 {
		s := Step{Rule: Rule(data[0] &^ oppositeBit), Opposite: data[0]&oppositeBit != 0}
		data = data[1:]
		switch s.Rule {
		case Separate:
		case Eliminate:
			s.Vertex = get()
		case Dominated, Twin:
			s.Vertex, s.Into = get(), get()
		case Triangle:
			s.Vertex, s.Into, s.Third = get(), get(), get()
		case Split:
			s.Vertex = get()
			for count := get(); ok && count > 0; count-- {
				s.Moved = append(s.Moved, get())
			}
		default:
			ok = false
		}
		ok = ok && (!s.Opposite || s.Rule.merges())
		steps = append(steps, s)
	}
	if !ok || len(steps) == 0 {
		return nil, errTornSteps
	}
	return steps, nil
}
