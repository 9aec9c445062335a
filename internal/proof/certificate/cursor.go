package certificate

import (
	"encoding/binary"
	"math"
)

// Cursor reads fields from bytes that cannot be trusted. After a failure every field is zero.
type Cursor struct {
	Data   []byte
	Failed bool
}

func (c *Cursor) fail() { c.Data, c.Failed = nil, true }

// Done reports whether all the bytes were read, and no more.
func (c *Cursor) Done() bool { return !c.Failed && len(c.Data) == 0 }

func (c *Cursor) Bytes(n int) []byte {
	if n < 0 || n > len(c.Data) {
		c.fail()
		return nil
	}
	b := c.Data[:n]
	c.Data = c.Data[n:]
	return b
}

func (c *Cursor) Byte() byte {
	if b := c.Bytes(1); len(b) == 1 {
		return b[0]
	}
	return 0
}

func (c *Cursor) Float() float64 {
	if b := c.Bytes(8); len(b) == 8 {
		return math.Float64frombits(binary.LittleEndian.Uint64(b))
	}
	return 0
}

// Unsigned reads a varint that may not exceed limit.
func (c *Cursor) Unsigned(limit int64) int64 {
	v, n := binary.Uvarint(c.Data)
	if n <= 0 || limit < 0 || v > uint64(limit) {
		c.fail()
		return 0
	}
	c.Data = c.Data[n:]
	return int64(v)
}

func (c *Cursor) Count(limit int) int { return int(c.Unsigned(int64(limit))) }

// Signed reads a zigzag varint whose magnitude may not exceed limit.
func (c *Cursor) Signed(limit int64) int64 {
	v, n := binary.Varint(c.Data)
	if n <= 0 || v > limit || v < -limit {
		c.fail()
		return 0
	}
	c.Data = c.Data[n:]
	return v
}

// Field reads a length and that many bytes.
func (c *Cursor) Field() []byte { return c.Bytes(c.Count(len(c.Data))) }

func appendField(out, field []byte) []byte {
	return append(binary.AppendUvarint(out, uint64(len(field))), field...)
}

// Permutation reads a count of 0, for which it returns nil, or of n and then each of 0 to
// n−1 once.
func (c *Cursor) Permutation(n int) []int {
	count := c.Count(n)
	if count == 0 {
		return nil
	}
	order, seen := make([]int, count), make([]bool, n)
	for i := range order {
		v := c.Count(n - 1)
		if seen[v] || count != n {
			c.fail()
			return nil
		}
		order[i], seen[v] = v, true
	}
	return order
}
