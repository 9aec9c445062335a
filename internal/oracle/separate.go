package oracle

import (
	"context"

	"github.com/maxcut/maxcut/internal/numeric/factored"
	"github.com/maxcut/maxcut/internal/numeric/inequality"
)

const (
	triangleRounds = 5 // of a cold start, before the larger inequalities
	// Long inequalities are looked for in the first rounds of a root or a cold start, and for some more after each find.
	firstLongRounds, moreLongRounds = 2, 3
)

// A separator puts under penalty inequalities of one family that the form's point violates,
// and counts them. It may add to those that the request knows.
type separator func(context.Context, *inequality.Request)

// separate runs the separators of the form, in their order.
func (t *tightening) separate(ctx context.Context) {
	n := t.node.order
	request := inequality.Request{Known: t.outcome.Active, Most: t.added * n, Violated: t.violated}
	if !t.cold || t.round >= triangleRounds {
		request.Tries = t.tries * n
	}
	for _, separate := range t.separators {
		separate(ctx, &request)
	}
}

// separateShort is the separator of inequalities of 3, 5 and 7 terms.
func (t *tightening) separateShort(ctx context.Context, r *inequality.Request) {
	var counts [inequality.MaxSize + 1]int
	for _, q := range t.form.Separate(ctx, *r, &t.random) {
		counts[q.Size]++
	}
	t.count("sdp.triangles", counts[3])
	t.count("sdp.pentagonal", counts[5])
	t.count("sdp.heptagonal", counts[7])
}

// longSeparator gives a dense form the point's long inequalities, and returns the separator of more.
func (t *tightening) longSeparator(form *factored.Dense) separator {
	form.SetPenalty(t.penalty)
	for c, q := range t.point.long {
		t.point.long[c].Lambda = float32(min(float64(q.Lambda)/t.quarter, maxInherited*maxAbsorbed))
	}
	form.AddLong(t.point.long)
	if len(t.point.inequalities) == 0 || t.isRoot() {
		t.longRounds = max(t.longRounds, firstLongRounds)
	}
	return func(ctx context.Context, _ *inequality.Request) {
		if t.round >= t.longRounds {
			return
		}
		if found := form.SeparateLong(ctx, &t.random); found > 0 {
			t.count("sdp.long_inequalities", found)
			t.longRounds = t.round + moreLongRounds
		}
	}
}
