package elimination

import (
	"context"
	"math"
	"math/bits"
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/maxcut/maxcut/internal/numeric/kernel"
)

const (
	// A table of more than blockBytes is worked on in blocks of that size, which
	// stay in the second cache while they go through several steps.
	blockBytes = 1 << 18
	// A block is made of runs of at least runBytes, which memory delivers quickly.
	runBytes = 1 << 9
	// maxPassSteps keeps the time for one block short.
	maxPassSteps = 256
	// A crew hears of progress after at least so many entries.
	entriesPerRound = 1 << 22
)

// A crew is the part of a host that a sweep needs.
type crew interface {
	Idle() int
	Tick(work float64)
}

// alone is the crew of a sweep that has no host.
type alone struct{}

func (alone) Idle() int    { return 0 }
func (alone) Tick(float64) {}

// A sweeper carries out plans with entries of one type.
type sweeper[T kernel.Entry] struct {
	ctx  context.Context
	crew crew
	plan *plan
	// blockBits and runBits are blockBytes and runBytes as bits of an index.
	blockBits, runBits int
	// The weights that table stands for are offset more than its entries.
	table  []T
	offset float64
	blocks [][]T // one for each goroutine
	// passes counts the times that a large table went through the cache.
	passes     int
	unreported int // entries

	saved       []T
	checkpoints []checkpoint
	atHand      []T // the table before the segment that backward visits
	choice      []choice
}

// start prepares for the first step of a plan.
func (s *sweeper[T]) start(ctx context.Context, c crew, p *plan, block int) {
	size := int(unsafe.Sizeof(T(0)))
	s.ctx, s.crew, s.plan, s.passes, s.unreported = ctx, c, p, 0, 0
	s.blockBits = bits.Len(uint(block/size)) - 1
	s.runBits = min(bits.Len(uint(runBytes/size))-1, s.blockBits-4)
	s.table = aligned(s.table, 1<<p.bits)
	s.table[0], s.offset = 0, 0
}

// value returns the weight of the heaviest cut, unless the context has ended.
func (s *sweeper[T]) value() float64 {
	s.advance(0, len(s.plan.steps))
	return (s.offset + float64(s.table[0])) / s.plan.scale
}

// advance takes the steps from one up to another, and reports whether the context let it.
func (s *sweeper[T]) advance(from, to int) bool {
	for steps := s.plan.steps[from:to]; len(steps) > 0; {
		first, taken := &steps[0], 1
		if first.repin != none {
			s.repin(first)
		}
		// Taking the first entry from all keeps them within the spread of 0.
		shift := s.table[0]
		s.offset += float64(shift)
		if int(first.bits) <= s.blockBits+1 { // two blocks are not worth their copies
			repeat(s.table, int(first.before), int(first.bits))
			s.apply(first, s.table, 1<<first.bits-1, 0, shift)
		} else {
			taken = s.pass(steps, shift)
		}
		steps = steps[taken:]
		s.unreported += taken * (1<<first.bits + entriesPerStep)
		if s.unreported >= entriesPerRound {
			s.crew.Tick(tickShare * work(float64(s.unreported), int64(unsafe.Sizeof(shift))))
			s.unreported = 0
			if s.ctx.Err() != nil {
				return false
			}
		}
	}
	return s.ctx.Err() == nil
}

// apply takes a step in a block that has been repeated to its size. The block
// holds the entries whose indices agree with place outside the inner slots.
func (s *sweeper[T]) apply(st *step, block []T, inner, place uint, shift T) {
	local := func(slot int) int { return bits.OnesCount(inner & (1<<slot - 1)) }
	var gain [maxFrontier]T
	var outer T
	for _, t := range s.plan.terms[st.terms.from:st.terms.to] {
		if inner>>t.slot&1 != 0 {
			gain[local(t.slot)] = T(t.weight)
		} else if place>>t.slot&1 != 0 {
			outer += T(t.weight)
		}
	}
	size, slot := local(int(st.bits)), local(int(st.slot))
	kernel.Butterfly(block, slot, gain[:size], outer-shift, T(st.total)-outer-shift, T(st.link))
	if st.after < st.bits && slot < size-1 {
		moveTop(block[:1<<size], slot)
	}
}

// pass takes as many steps as it can in one pass over a large table, and returns their number.
func (s *sweeper[T]) pass(steps []step, shift T) int {
	first := &steps[0]
	s.widen(int(first.before), int(first.bits))
	steps, inner := s.batch(steps)
	outer := (uint(1)<<first.bits - 1) &^ inner
	outerBits, run := bits.OnesCount(outer), uint(1)<<bits.TrailingZeros(outer)
	rows := inner &^ (run - 1)
	s.passes++
	s.share(1<<outerBits, func(block []T, i int) {
		place := deposit(uint(i), outer)
		for at, row := uint(0), uint(0); at < 1<<(int(first.bits)-outerBits); at, row = at+run, (row-rows)&rows {
			copy(block[at:at+run], s.table[place|row:])
		}
		s.apply(first, block, inner, place, shift)
		for k := 1; k < len(steps); k++ {
			repeat(block, int(steps[k].before)-outerBits, int(steps[k].bits)-outerBits)
			s.apply(&steps[k], block, inner, place, 0)
		}
		for at, row := uint(0), uint(0); at < 1<<(int(steps[len(steps)-1].after)-outerBits); at, row = at+run, (row-rows)&rows {
			copy(s.table[place|row:], block[at:at+run])
		}
	})
	return len(steps)
}

// batch returns the first steps, as many as stay within one block and within the
// range of an entry, and the slots of that block.
func (s *sweeper[T]) batch(steps []step) (taken []step, inner uint) {
	room := math.Ldexp(1, 8*int(unsafe.Sizeof(T(0)))-1) - 1 - steps[0].spread
	inner = 1<<s.runBits - 1
	for k := range min(len(steps), maxPassSteps) {
		st := &steps[k]
		wider := inner | 1<<st.slot | (1<<st.bits - 1<<st.after)
		if k > 0 {
			wider |= 1<<st.bits - 1<<st.before
		}
		room -= st.mass
		if k > 0 && (st.repin != none || room < 0 || bits.OnesCount(wider) > s.blockBits) {
			break
		}
		taken, inner = steps[:k+1], wider
	}
	for bits.OnesCount(inner) < s.blockBits {
		inner |= inner + 1
	}
	return taken, inner
}

// share calls do for each number below count, on the idle workers too, until the
// context ends. Each goroutine has a block of its own.
func (s *sweeper[T]) share(count int, do func(block []T, i int)) {
	workers := min(1+s.crew.Idle(), (count+3)/4)
	for len(s.blocks) < workers {
		s.blocks = append(s.blocks, nil)
	}
	var next atomic.Int64
	labour := func(k int) {
		s.blocks[k] = aligned(s.blocks[k], 1<<s.blockBits)
		for i := int(next.Add(1)); i <= count && s.ctx.Err() == nil; i = int(next.Add(1)) {
			do(s.blocks[k], i-1)
		}
	}
	var group sync.WaitGroup
	for k := 1; k < workers; k++ {
		group.Go(func() { labour(k) })
	}
	labour(0)
	group.Wait()
}

// widen is repeat for a large table.
func (s *sweeper[T]) widen(from, to int) {
	repeat(s.table, from, s.blockBits)
	from = max(from, s.blockBits)
	s.share((1<<to-1<<from)>>s.blockBits, func(_ []T, i int) {
		at := 1<<from + i<<s.blockBits
		copy(s.table[at:][:1<<s.blockBits], s.table[at&(1<<from-1):])
	})
}

// copyTable is copy, but shared and cancelled like a pass.
func (s *sweeper[T]) copyTable(to, from []T) {
	if len(from) <= 1<<s.blockBits {
		copy(to, from)
		return
	}
	s.share(len(from)>>s.blockBits, func(_ []T, i int) {
		copy(to[i<<s.blockBits:], from[i<<s.blockBits:][:1<<s.blockBits])
	})
}

// repin exchanges the pin with the vertex in a slot. Where the two are opposite,
// every other slot changes its meaning.
func (s *sweeper[T]) repin(st *step) {
	table, bit := s.table[:1<<st.before], 1<<st.repin
	others := (len(table) - 1) &^ bit
	if others == 0 {
		return
	}
	// Of each pair, take the index in which the highest other slot is clear.
	start, size := 0, len(table)/2
	if bit == size {
		start, size = bit, size/2
	}
	if size <= 1<<s.blockBits {
		exchange(table, start, start+size, bit, others)
		return
	}
	s.share(size>>s.blockBits, func(_ []T, i int) {
		from := start + i<<s.blockBits
		exchange(table, from, from+1<<s.blockBits, bit, others)
	})
}

// exchange swaps entry i with entry i^others, for each i of a range that has a bit set.
func exchange[T kernel.Entry](table []T, from, to, bit, others int) {
	for i := from | bit; i < to; i = (i + 1) | bit {
		table[i], table[i^others] = table[i^others], table[i]
	}
}

// repeat extends a table from so many bits to so many, on which it does not depend.
func repeat[T kernel.Entry](table []T, from, to int) {
	for ; from < to; from++ {
		copy(table[1<<from:], table[:1<<from])
	}
}

// moveTop moves the top slot of a table into one on which the table does not depend.
func moveTop[T kernel.Entry](table []T, slot int) {
	low, high, run := table[:len(table)/2], table[len(table)/2:], 1<<slot
	if run < 8 {
		for i := run; i < len(low); i = (i + 1) | run {
			low[i] = high[i]
		}
		return
	}
	for i := run; i < len(low); i += 2 * run {
		copy(low[i:i+run], high[i:])
	}
}

// deposit spreads the low bits of x over the set bits of a mask.
func deposit(x, mask uint) (spread uint) {
	for ; mask != 0; x, mask = x>>1, mask&(mask-1) {
		spread |= x & 1 * (mask & -mask)
	}
	return spread
}

// aligned returns n entries of any value that start on a cache line, in the memory of s if they fit.
func aligned[T kernel.Entry](s []T, n int) []T {
	if n <= cap(s) {
		return s[:n]
	}
	s = make([]T, n+32)
	return s[-uintptr(unsafe.Pointer(&s[0]))%64/unsafe.Sizeof(s[0]):][:n]
}
