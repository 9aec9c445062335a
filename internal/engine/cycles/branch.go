package cycles

import "github.com/maxcut/maxcut/internal/engine"

// advise chooses the vertex to branch on. Its side is fixed against the anchor,
// so it should lie where z leaves that open, and have much doubt to resolve.
func (r *run) advise() engine.Branch {
	g, p := r.g, r.lagrangian
	anchor := g.number[0]
	if r.root() {
		anchor = r.backbone()
	}
	labels := r.separator.searchers[0].spread(p, anchor)
	doubt := r.doubt(anchor)
	branch, best := anchor, -1.0
	for v := range int32(g.order()) {
		open := float64(min(labels[2*v].distance[0], labels[2*v+1].distance[0], spreadUnit/2))/spreadUnit + leastOpen
		if score := open * doubt[v]; v != anchor && score > best {
			branch, best = v, score
		}
	}
	original := r.originals()
	advice := engine.Branch{Anchor: int(original[g.name[anchor]]), Vertex: int(original[g.name[branch]]), Prefer: 1, Implied: r.implied}
	if labels[2*branch+1].distance[0] < labels[2*branch].distance[0] {
		advice.Prefer = -1
	}
	return advice
}

// doubt returns Σ cost × min(z, 1 − z) around each vertex, and in part around
// those that decided edges tie to it, since fixing it fixes them too.
func (r *run) doubt(anchor int32) []float64 {
	g := r.g
	doubt, before, ties := make([]float64, g.order()), make([]float64, g.order()), make([]float64, len(g.edges))
	for i, e := range g.edges {
		z := r.lagrangian.z(i)
		open := max(min(z, 1-z), 0)
		doubt[e.u] += float64(e.cost) * (open + plainDoubt)
		doubt[e.v] += float64(e.cost) * (open + plainDoubt)
		if e.u != anchor && e.v != anchor {
			ties[i] = spreadShare * max(1-4*open, 0)
		}
	}
	for range spreadSteps {
		copy(before, doubt)
		for i, e := range g.edges {
			doubt[e.u] += ties[i] * before[e.v]
			doubt[e.v] += ties[i] * before[e.u]
		}
	}
	return doubt
}

// backbone returns the vertex of highest degree in the largest group that
// decided edges hold together.
func (r *run) backbone() (anchor int32) {
	g, groups := r.g, r.rounder.groups
	groups.Reset(g.order())
	for i, e := range g.edges {
		if z := r.lagrangian.z(i); min(z, 1-z) < backboneZ {
			groups.Union(e.u, e.v, false)
		}
	}
	best := int64(0)
	for v := range int32(g.order()) {
		root, _ := groups.Find(v)
		if score := int64(groups.Size(root))<<32 + int64(len(g.around(v))); score > best {
			anchor, best = v, score
		}
	}
	return anchor
}

// spread labels each point with its distance from side 0 of the anchor. An arc
// leads to the side that z favours, and has length min(z, 1 − z).
func (s *searcher) spread(p *lagrangian, anchor int32) []label {
	s.begin([2]int32{2 * anchor, 2 * anchor}, spreadUnit)
	for q := &s.queues[0]; q.near < unreached; q.advance() {
		point := q.pop()
		if q.near > s.labels[point].distance[0] {
			continue
		}
		for _, a := range s.g.around(point >> 1) {
			z := min(max(p.z(int(a.edge)), 0), 1)
			to, far := a.head^point&1^int32(bit(z > .5)), q.near+int32(min(z, 1-z)*spreadUnit)
			if far < min(s.labels[to].distance[0], spreadUnit) {
				s.labels[to].distance[0] = far
				q.push(to, far)
			}
		}
	}
	return s.labels
}

const spreadUnit = 256 // the distance that z = 1 stands for
