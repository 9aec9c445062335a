package check

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/maxcut/maxcut/internal/problem/network"
	"github.com/maxcut/maxcut/internal/support/poll"
	"github.com/maxcut/maxcut/internal/support/wire"
)

const (
	// A cluster with its separator, or the cutset, has at most so many variables and assignments.
	maxClusterVariables, maxAssignments = 128, 1 << 50
	// blockEntries are evaluated at a time.
	blockEntries = 1 << 15
	// forbidden stands for −∞. Being finite, it can only raise a bound, and two of it still add up within an int64.
	forbidden = -beyond
)

var errClusters = errors.New("the cutset and the clusters do not list each variable once")

// A cluster has the terms, the rows and the tables of other clusters in which it is the first to have a variable.
type cluster struct {
	variables []int32
	separator []int32 // the other variables of all those, outside the cutset, in the order of their listing
	terms     []network.Term
	rows      []network.Row
	inputs    []int
}

// A decomposition ends with a cluster that has no variables, and takes whatever no other does.
type decomposition struct {
	*network.Network
	cutset   []int32
	clusters []cluster
}

// decomposed returns the weight of the heaviest cut that obeys the rows of a node's network.
func (c *leafChecker) decomposed(ctx context.Context, content []byte) (int64, error) {
	in := wire.NewReader(content)
	n, err := c.network(ctx, in)
	if err != nil {
		return 0, err
	}
	d := &decomposition{Network: n}
	peak, err := d.read(in)
	if err != nil {
		return 0, err
	}
	best, lock := int64(forbidden), sync.Mutex{}
	group, running := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for run := 0; run < d.size(d.cutset) && running.Err() == nil; run++ {
		group.Go(func() error {
			if err := c.memory.Acquire(running, peak); err != nil {
				return err
			}
			defer c.memory.Release(peak)
			value, err := d.sweep(running, run)
			lock.Lock()
			defer lock.Unlock()
			best = max(best, value)
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return 0, err
	}
	return n.Constant + best, ctx.Err()
}

// read takes the cutset and the clusters, and returns the most entries that the tables have at one time.
func (d *decomposition) read(in *wire.Reader) (peak int64, err error) {
	// Variables have ranks from 1 as they are listed, and the cutset is at home nowhere.
	rank, home, listed := make([]int, len(d.Vertices)), make([]int, len(d.Vertices)), 0
	list := func(cluster int) []int32 {
		variables := make([]int32, in.UpTo(maxClusterVariables))
		for k := range variables {
			v := in.UpTo(len(rank) - 1)
			if in.Err() != nil || rank[v] != 0 {
				in.Fail(errClusters)
				break
			}
			listed++
			variables[k], rank[v], home[v] = int32(v), listed, cluster
		}
		return variables
	}
	const nowhere = 1 << 30
	d.cutset = list(nowhere)
	for len(in.Rest()) > 0 && len(d.clusters) < len(rank) {
		d.clusters = append(d.clusters, cluster{variables: list(len(d.clusters))})
	}
	if in.End() != nil || listed != len(rank) {
		return 0, errClusters
	}
	d.clusters = append(d.clusters, cluster{})
	last := len(d.clusters) - 1

	// place finds the cluster of something that has these variables, and adds them to its separator.
	place := func(variables []int32) *cluster {
		first := last
		for _, v := range variables {
			first = min(first, home[v])
		}
		c := &d.clusters[first]
		for _, v := range variables {
			if home[v] != first && home[v] != nowhere && len(c.separator) <= maxClusterVariables && !slices.Contains(c.separator, v) {
				c.separator = append(c.separator, v)
			}
		}
		return c
	}
	for _, t := range d.Terms {
		c := place(variablesOf(t))
		c.terms = append(c.terms, t)
	}
	for _, row := range d.Rows {
		c := place(variablesOf(row.Terms...))
		c.rows = append(c.rows, row)
	}
	var held int64
	for number := range d.clusters {
		c := &d.clusters[number]
		slices.SortFunc(c.separator, func(u, v int32) int { return rank[u] - rank[v] })
		all := slices.Concat(c.variables, c.separator)
		if len(all) > maxClusterVariables || max(d.size(all), d.size(d.cutset)) > maxAssignments {
			return 0, errors.New("a cluster or the cutset is too large")
		}
		held += int64(d.size(c.separator))
		peak = max(peak, held)
		if peak > maxEntries {
			return 0, fmt.Errorf("its clusters need tables of more than %d entries", maxEntries)
		}
		for _, input := range c.inputs {
			held -= int64(d.size(d.clusters[input].separator))
		}
		if number < last {
			parent := place(c.separator)
			parent.inputs = append(parent.inputs, number)
		}
	}
	return peak, nil
}

func variablesOf(terms ...network.Term) (variables []int32) {
	for _, t := range terms {
		for _, l := range t.Literals {
			variables = append(variables, l.Variable)
		}
	}
	return variables
}

// size is the number of assignments of some variables, or just above maxAssignments.
func (d *decomposition) size(variables []int32) int {
	size := 1.0
	for _, v := range variables {
		size *= float64(len(d.Vertices[v]))
	}
	return int(min(size, maxAssignments+1))
}

// assign gives variables the digits of an index, of which the last variable has the lowest.
func (d *decomposition) assign(values, variables []int32, index int) {
	for _, v := range slices.Backward(variables) {
		values[v], index = int32(index%len(d.Vertices[v])), index/len(d.Vertices[v])
	}
}

// index is the inverse of assign.
func (d *decomposition) index(values, variables []int32) (index int) {
	for _, v := range variables {
		index = index*len(d.Vertices[v]) + int(values[v])
	}
	return index
}

// sweep returns the most that the terms are worth under one assignment of the cutset.
func (d *decomposition) sweep(ctx context.Context, run int) (int64, error) {
	values, tables, clock := make([]int32, len(d.Vertices)), make([][]int64, len(d.clusters)), poll.New(ctx)
	d.assign(values, d.cutset, run)
	for number, c := range d.clusters {
		tables[number] = d.tabulate(&clock, c, values, tables)
		if clock.Err() != nil {
			return 0, clock.Err()
		}
		for _, input := range c.inputs {
			tables[input] = nil
		}
	}
	return tables[len(tables)-1][0], nil
}

// tabulate returns the table of a cluster. The last of its variables index a block, and are 0 in values.
func (d *decomposition) tabulate(clock *poll.Clock, c cluster, values []int32, tables [][]int64) []int64 {
	all := slices.Concat(c.variables, c.separator)
	split := len(all)
	for split > 0 && d.size(all[split-1:]) <= blockEntries {
		split--
	}
	outer, inner := all[:split], all[split:]
	shape := d.newShape(inner)
	for _, v := range inner {
		values[v] = 0
	}
	objective, rows := shape.newSum(c.terms), make([]*blockSum, len(c.rows))
	for k, row := range c.rows {
		rows[k] = shape.newSum(row.Terms)
	}
	table, places := slices.Repeat([]int64{forbidden}, d.size(c.separator)), d.places(inner, c.separator)
	sources := make([][]int32, len(c.inputs))
	for k, input := range c.inputs {
		sources[k] = d.places(inner, d.clusters[input].separator)
	}
	block, sums := make([]int64, len(places)), make([]int64, len(places))
blocks:
	for b := range d.size(outer) {
		if clock.Ended(len(block)*(1+len(rows)+len(sources)) + len(c.terms)) {
			break
		}
		d.assign(values, outer, b)
		for k, row := range rows {
			row.fix(values)
			if row.least > c.rows[k].High || row.most < c.rows[k].Low {
				continue blocks
			}
		}
		objective.fix(values)
		objective.evaluate(block)
		for k, row := range rows {
			if low, high := c.rows[k].Low, c.rows[k].High; row.least < low || row.most > high {
				row.evaluate(sums)
				forbid(block, sums, low, high)
			}
		}
		for k, input := range c.inputs {
			addFrom(block, tables[input][d.index(values, d.clusters[input].separator):], sources[k])
		}
		raise(table[d.index(values, c.separator):], places, block)
	}
	return table
}

// places has, for each assignment of the inner variables, what they add to the index of a table.
func (d *decomposition) places(inner, table []int32) []int32 {
	places := append(make([]int32, 0, d.size(inner)), 0)
	for _, v := range slices.Backward(inner) {
		size, stride := len(places), 0
		if k := slices.Index(table, v); k >= 0 {
			stride = d.size(table[k+1:])
		}
		for i := range size * (len(d.Vertices[v]) - 1) {
			places = append(places, places[i]+int32(stride))
		}
	}
	return places
}

// The loops over a block are not inlined, because their caller has no registers left for them.

//go:noinline
func forbid(block, sums []int64, low, high int64) {
	for i, sum := range sums {
		x := block[i]
		if min(sum-low, high-sum) < 0 {
			x = forbidden
		}
		block[i] = x
	}
}

//go:noinline
func addFrom(block, table []int64, places []int32) {
	for i, place := range places[:len(block)] {
		block[i] = max(block[i]+table[place], forbidden)
	}
}

//go:noinline
func raise(table []int64, places []int32, block []int64) {
	for i, place := range places[:len(block)] {
		table[place] = max(table[place], block[i])
	}
}
