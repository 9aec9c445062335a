package proof

import (
	"encoding/binary"
	"math"
)

// cursor reads fields from bytes that cannot be trusted. After a failure every field is zero.
type cursor struct {
	data   []byte
	failed bool
}

func (c *cursor) fail() { c.data, c.failed = nil, true }

// done reports whether all the bytes were read, and no more.
func (c *cursor) done() bool { return !c.failed && len(c.data) == 0 }

func (c *cursor) bytes(n int) []byte {
	if n < 0 || n > len(c.data) {
		c.fail()
		return nil
	}
	b := c.data[:n]
	c.data = c.data[n:]
	return b
}

func (c *cursor) byte() byte {
	if b := c.bytes(1); len(b) == 1 {
		return b[0]
	}
	return 0
}

func (c *cursor) float() float64 {
	if b := c.bytes(8); len(b) == 8 {
		return math.Float64frombits(binary.LittleEndian.Uint64(b))
	}
	return 0
}

// unsigned reads a varint that may not exceed limit.
func (c *cursor) unsigned(limit int64) int64 {
	v, n := binary.Uvarint(c.data)
	if n <= 0 || limit < 0 || v > uint64(limit) {
		c.fail()
		return 0
	}
	c.data = c.data[n:]
	return int64(v)
}

func (c *cursor) count(limit int) int { return int(c.unsigned(int64(limit))) }

// signed reads a zigzag varint whose magnitude may not exceed limit.
func (c *cursor) signed(limit int64) int64 {
	v, n := binary.Varint(c.data)
	if n <= 0 || v > limit || v < -limit {
		c.fail()
		return 0
	}
	c.data = c.data[n:]
	return v
}

// field reads a length and that many bytes.
func (c *cursor) field() []byte { return c.bytes(c.count(len(c.data))) }

func appendField(out, field []byte) []byte {
	return append(binary.AppendUvarint(out, uint64(len(field))), field...)
}
