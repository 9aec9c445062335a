package format

import (
	"encoding/binary"
	"hash/maphash"
	"math/bits"
	"math/rand/v2"
)

// A nameTable finds the vertex of a name, by open addressing. Unlike a map it
// shows where a name will be looked for, and holds a short name in its slot.
type nameTable struct {
	slots      []nameSlot // a power of two, at most three quarters full
	used       int
	long       bool // some name does not fit its slot
	seed       maphash.Seed
	multiplier uint64
}

type nameSlot struct {
	key    uint64 // the name, or the hash of one longer than that
	length int32
	vertex int32 // plus one, or 0 if the slot is free
}

func (t *nameTable) key(name []byte) uint64 {
	switch n := len(name); {
	case n > 8:
		return maphash.Bytes(t.seed, name)
	case n >= 4: // the two halves may overlap
		return uint64(binary.LittleEndian.Uint32(name))<<32 | uint64(binary.LittleEndian.Uint32(name[n-4:]))
	case n > 0:
		return uint64(name[0])<<16 | uint64(name[n/2])<<8 | uint64(name[n-1])
	}
	return 0
}

func (t *nameTable) home(key uint64) int {
	high, low := bits.Mul64(key, t.multiplier)
	place, _ := bits.Mul64((high^low)*0x9e3779b97f4a7c15, uint64(len(t.slots)))
	return int(place)
}

// find returns the slot of a name. If that has no vertex, the caller must give it one.
func (t *nameTable) find(name []byte, names []string) *nameSlot {
	if 4*t.used >= 3*len(t.slots) {
		t.grow()
	}
	key := t.key(name)
	for i := t.home(key); ; i = (i + 1) & (len(t.slots) - 1) {
		switch slot := &t.slots[i]; {
		case slot.vertex == 0:
			slot.key, slot.length = key, int32(len(name))
			t.used, t.long = t.used+1, t.long || len(name) > 8
			return slot
		case slot.key == key && int(slot.length) == len(name) && (len(name) <= 8 || names[slot.vertex-1] == string(name)):
			return slot
		}
	}
}

func (t *nameTable) grow() {
	old := t.slots
	t.slots = make([]nameSlot, max(32, 2*len(old)))
	if old == nil {
		t.seed, t.multiplier = maphash.MakeSeed(), rand.Uint64()|1 // so that no file can be made to collide
	}
	for _, slot := range old {
		if slot.vertex != 0 {
			i := t.home(slot.key)
			for t.slots[i].vertex != 0 {
				i = (i + 1) & (len(t.slots) - 1)
			}
			t.slots[i] = slot
		}
	}
}
