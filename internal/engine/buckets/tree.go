package buckets

import (
	"math"
	"slices"

	"github.com/maxcut/maxcut/internal/problem/network"
)

// A cluster eliminates some variables. Its table has the best that they can add, for each assignment of its separator.
type cluster struct {
	// The variables of both are in the order of elimination, in which the last is the fastest index of a table.
	eliminated, separator []int32
	inputs                []int // the clusters whose tables it adds up
	terms                 []network.Term
	rows                  []network.Row
	segment               int
}

// A tree is a tree decomposition of the variables outside a cutset. It is swept once for each assignment of the cutset.
type tree struct {
	domains []int
	cutset  []int32
	// clusters come after their inputs. The last has no variables, and its table is the optimum.
	clusters []cluster
	home     []int // the cluster that eliminates each variable, and the last for the cutset
}

// newTree returns the tree of an order, or nil if that has a cluster of more than maxScope variables.
func newTree(g graph, domains []int, order, cutset []int32) *tree {
	n := len(order)
	position, seen := make([]int, n), make([]int, n)
	for i, v := range order {
		position[v] = i
	}
	for _, v := range cutset {
		position[v] = -1
	}
	buckets := make([]cluster, n+1)
	for i, v := range order {
		if position[v] < 0 {
			continue
		}
		b := &buckets[i]
		join := func(variables []int32) {
			for _, u := range variables {
				if position[u] > i && seen[u] != i+1 {
					seen[u], b.separator = i+1, append(b.separator, u)
				}
			}
		}
		join(g[v])
		for _, input := range b.inputs {
			join(buckets[input].separator)
		}
		if len(b.separator) >= maxScope {
			return nil
		}
		slices.SortFunc(b.separator, func(u, w int32) int { return position[u] - position[w] })

		// An input that has all the variables of the bucket needs no table of its own.
		if k := slices.IndexFunc(b.inputs, func(j int) bool { return len(buckets[j].separator) > len(b.separator) }); k >= 0 {
			whole := buckets[b.inputs[k]]
			b.eliminated, b.inputs = whole.eliminated, append(slices.Delete(b.inputs, k, k+1), whole.inputs...)
		}
		b.eliminated = append(b.eliminated, v)
		parent := n
		if len(b.separator) > 0 {
			parent = position[b.separator[0]]
		}
		buckets[parent].inputs = append(buckets[parent].inputs, i)
	}
	t := &tree{domains: domains, cutset: cutset, home: make([]int, n)}
	root := t.add(buckets, n)
	for _, v := range cutset {
		t.home[v] = root
	}
	return t
}

// add lists a bucket after all that is below it, so that few tables wait at a time, and returns its place.
func (t *tree) add(buckets []cluster, b int) int {
	c := buckets[b]
	for k, input := range c.inputs {
		c.inputs[k] = t.add(buckets, input)
	}
	for _, v := range c.eliminated {
		t.home[v] = len(t.clusters)
	}
	t.clusters = append(t.clusters, c)
	return len(t.clusters) - 1
}

// first returns the first cluster that eliminates a variable of a scope.
func (t *tree) first(scope []network.Literal) *cluster {
	home := len(t.clusters) - 1
	for _, l := range scope {
		home = min(home, t.home[l.Variable])
	}
	return &t.clusters[home]
}

// size is the number of assignments of some variables.
func (t *tree) size(variables []int32) float64 {
	size := 1.0
	for _, v := range variables {
		size *= float64(t.domains[v])
	}
	return size
}

// index returns the number of the assignment that values gives some variables.
func (t *tree) index(variables, values []int32) (index int) {
	for _, v := range variables {
		index = index*t.domains[v] + int(values[v])
	}
	return index
}

// assign is the inverse of index.
func (t *tree) assign(variables, values []int32, index int) {
	for _, v := range slices.Backward(variables) {
		values[v], index = int32(index%t.domains[v]), index/t.domains[v]
	}
}

// divide cuts the clusters into segments whose tables have about quota entries. The way back keeps the
// tables that pass from one segment to another, and computes the rest again. It holds so many entries.
func (t *tree) divide(quota float64) (held float64) {
	var segment int
	var filled, fullest float64
	for i := range t.clusters {
		c := &t.clusters[i]
		if filled > quota {
			segment, filled = segment+1, 0
		}
		c.segment, filled = segment, filled+t.size(c.separator)
		fullest = math.Max(fullest, filled)
		for _, input := range c.inputs {
			if t.clusters[input].segment != segment {
				held += t.size(t.clusters[input].separator)
			}
		}
	}
	return held + fullest
}

// busiest returns the variable that is in the clusters with the most entries, or −1 if all are in the cutset.
func (t *tree) busiest() int32 {
	if len(t.cutset) == len(t.domains) {
		return -1
	}
	burden := make([]float64, len(t.domains))
	for _, c := range t.clusters {
		entries := t.size(c.eliminated) * t.size(c.separator)
		for _, v := range slices.Concat(c.eliminated, c.separator) {
			burden[v] += entries
		}
	}
	return int32(slices.Index(burden, slices.Max(burden)))
}
