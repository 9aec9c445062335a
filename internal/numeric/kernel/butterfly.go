package kernel

import (
	"math/bits"
	"unsafe"
)

// Entry is an element type of the tables of Butterfly.
type Entry interface{ int16 | int32 | float64 }

// Where the assembly finds the partner of an entry.
const (
	inOtherVector = iota
	inSameSixteen
	inSameVector
)

// Butterfly maximises over one bit of a table's index, and gives that bit a new
// meaning. The table has 2^len(gain) entries, and gain[bit] is ignored. For each
// i with that bit clear, and j = i + 2^bit, it does
//
//	g := Σ gain[k] over the bits k of i
//	a, b := table[i]+base0+g, table[j]+base1-g
//	table[i], table[j] = max(a, b+link), max(a+link, b)
//
// Integers may wrap around on the way, but a, b, a+link and b+link must fit.
func Butterfly[T Entry](table []T, bit int, gain []T, base0, base1, link T) {
	table = table[:1<<len(gain)]
	size := int(unsafe.Sizeof(link))
	shift := bits.TrailingZeros(uint(size))
	low := 5 - shift // bits of the index within a vector
	if active == avx512 {
		low++
	}
	if active == plain || len(gain) < low+2 {
		butterflyPlain(table, bit, gain, base0, base1, link)
		return
	}

	var start [32]T
	start[0] = base0
	for k, g := range gain[:low] {
		from, to := start[:1<<k], start[1<<k:][:1<<k]
		if k == bit {
			g = 0
		}
		for i, v := range from {
			to[i] = v + g
		}
	}
	// The assembly takes the vectors that differ in bits p and q together.
	p, q, place, lanes := bit, low, inOtherVector, &laneTables[shift-1][0]
	var scalars [48]T
	scalars[0], scalars[1] = link, base0+base1
	if bit <= low {
		p, q = low, low+1
	}
	if bit < low {
		place, lanes = inSameSixteen, &laneTables[shift-1][bit]
		if size<<bit >= 16 {
			place = inSameVector
		}
		for i := 1 << bit; i < 1<<low; i = (i + 1) | 1<<bit {
			start[i] = scalars[1] - start[i]
		}
		scalars[1] = gain[p]
	}
	scalars[2] = gain[q]
	var below T
	for k := low; k < len(gain); k++ {
		if k != p && k != q {
			scalars[k+shift] = gain[k] - below
			below += gain[k]
		}
	}
	butterflyAsm(4*size+place, address(&table[0]), size*len(table), size<<p, size<<q,
		address(&start[0]), address(&scalars[0]), &lanes.partner[0], &lanes.signs[0])
}

func address[T Entry](p *T) *byte { return (*byte)(unsafe.Pointer(p)) }

func butterflyPlain[T Entry](table []T, bit int, gain []T, base0, base1, link T) {
	var carry [64]T // how g changes when counting up sets bit k and clears those below it
	var g T
	for k := range gain {
		if k != bit {
			carry[k] = gain[k] - g
			g += gain[k]
		}
	}
	stride := 1 << bit
	for i := 0; i < len(table); {
		a, b := table[i]+base0, table[i+stride]+base1
		table[i], table[i+stride] = max(a, b+link), max(a+link, b)
		i = (i + stride + 1) &^ stride
		g = carry[bits.TrailingZeros(uint(i))&63]
		base0, base1 = base0+g, base1-g
	}
}

// A laneTable describes a bit of the index that lies within a vector.
type laneTable struct {
	partner [64]byte // the operand of VPSHUFB, TBL or VPERMD that flips the bit
	signs   [64]byte // entries of +1 where it is clear, and −1 where it is set
}

var laneTables = [...][5]laneTable{newLaneTables[int16](), newLaneTables[int32](), newLaneTables[float64]()}

func newLaneTables[T Entry]() (tables [5]laneTable) {
	size := int(unsafe.Sizeof(T(0)))
	for bit := 0; size<<bit < 64; bit++ {
		t, stride := &tables[bit], size<<bit
		var signs [32]T
		for i := range signs {
			signs[i] = T(1 - 2*(i>>bit&1))
		}
		copy(t.signs[:], unsafe.Slice(address(&signs[0]), 64))
		for i := range t.partner {
			if stride < 16 {
				t.partner[i] = byte(i ^ stride)
			} else if i%4 == 0 {
				t.partner[i] = byte((i ^ stride) / 4)
			}
		}
	}
	return tables
}
