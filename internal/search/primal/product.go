package primal

import (
	"cmp"
	"iter"
	"slices"
	"strings"

	"github.com/emirpasic/gods/queues/priorityqueue"
)

// A Factor is one of the independent choices that make up a cut.
type Factor struct {
	vertices []int32
	// cuts are the options, the heaviest first. Each moves the vertices whose
	// bits are set, so factors may share vertices.
	cuts []packedCut
}

// Factor is the choice of a cut from the list. Vertices gives the component's place in the whole graph.
func (p *Pool) Factor(vertices []int32) Factor { return Factor{vertices, p.options()} }

// Mirror is the choice of moving all these vertices or none.
func Mirror(vertices []int32) Factor {
	size := (len(vertices) + 7) / 8
	return Factor{vertices, []packedCut{{key: strings.Repeat("\x00", size)}, {key: strings.Repeat("\xff", size)}}}
}

// choice takes an option of one factor, beside those of its parent in earlier
// factors. Every factor that is not named takes its first.
type choice struct {
	parent         *choice
	factor, option int
	loss           float64
}

// Product yields the cuts that take one option of each factor, the heaviest
// first, with how much lighter than the first they are. It makes only those
// that are asked for, and each is valid until the next.
func Product(vertices int, factors []Factor) iter.Seq2[[]bool, float64] {
	return func(yield func([]bool, float64) bool) {
		move := func(side []bool, f Factor, option int) {
			key := f.cuts[option].key
			for i, v := range f.vertices {
				side[v] = side[v] != (key[i/8]>>(i%8)&1 == 1)
			}
		}
		loss := func(f Factor, option int) float64 { return f.cuts[0].weight - f.cuts[option].weight }
		first, side := make([]bool, vertices), make([]bool, vertices)
		var open []Factor
		for _, f := range factors {
			if len(f.cuts) == 0 {
				return
			}
			move(first, f, 0)
			if len(f.cuts) > 1 {
				open = append(open, f)
			}
		}
		slices.SortStableFunc(open, func(a, b Factor) int { return cmp.Compare(loss(a, 1), loss(b, 1)) })

		// Each choice follows from exactly one other that loses no more.
		queue := priorityqueue.NewWith(func(a, b any) int { return cmp.Compare(a.(*choice).loss, b.(*choice).loss) })
		push := func(parent *choice, factor, option int) {
			if factor < len(open) && option < len(open[factor].cuts) {
				queue.Enqueue(&choice{parent, factor, option, parent.loss + loss(open[factor], option)})
			}
		}
		for queue.Enqueue(&choice{factor: -1}); !queue.Empty(); {
			top, _ := queue.Dequeue()
			c := top.(*choice)
			copy(side, first)
			for at := c; at.parent != nil; at = at.parent {
				move(side, open[at.factor], 0)
				move(side, open[at.factor], at.option)
			}
			if !yield(side, c.loss) {
				return
			}
			push(c, c.factor+1, 1)
			if c.parent != nil {
				push(c.parent, c.factor, c.option+1)
			}
			if c.option == 1 {
				push(c.parent, c.factor+1, 1)
			}
		}
	}
}
