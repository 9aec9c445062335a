package certificate

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/klauspost/compress/zstd"

	"github.com/maxcut/maxcut/internal/support/buffer"
	"github.com/maxcut/maxcut/internal/support/wire"
)

// A Block is its content's size, its packed size, and Zstandard frames of that packed size.
// A packed size of zero means that the content follows as it is.

const (
	// Content shorter than this is not worth compressing.
	minPacked = 256
	// packWindow is small because sections hold numbers, with few distant repeats.
	packWindow = 1 << 17
	// So many bytes are allocated on the word of a file alone.
	trustedBytes = 1 << 20
)

var errBadBlock = errors.New("a block cannot be decompressed")

// Packer writes blocks. The zero value is ready to use.
type Packer struct {
	zstd   *zstd.Encoder
	packed []byte
}

// AppendBlock appends a block whose content is the sections end to end. Each is compressed
// alone, so that each has its own entropy code.
func (p *Packer) AppendBlock(out []byte, sections ...[]byte) []byte {
	size := 0
	for _, s := range sections {
		size += len(s)
	}
	out = binary.AppendUvarint(out, uint64(size))
	if size >= minPacked && p.ready() {
		p.packed = p.packed[:0]
		for _, s := range sections {
			p.packed = p.zstd.EncodeAll(s, p.packed)
		}
		if len(p.packed) < size {
			return appendField(out, p.packed)
		}
	}
	out = append(out, 0)
	for _, s := range sections {
		out = append(out, s...)
	}
	return out
}

// ready makes the compressor when it is first needed. Without one, blocks are stored plain.
func (p *Packer) ready() bool {
	if p.zstd == nil {
		encoder, err := zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest),
			zstd.WithEncoderConcurrency(1), zstd.WithWindowSize(packWindow), zstd.WithEncoderCRC(false),
			zstd.WithAllLitEntropyCompression(true), zstd.WithZeroFrames(false), zstd.WithLowerEncoderMem(true))
		if err != nil {
			return false
		}
		p.zstd = encoder
	}
	return true
}

func skipBlock(c *wire.Reader) {
	size := c.UpTo(math.MaxInt32)
	if len(c.Bytes()) == 0 {
		c.Raw(size)
	}
}

// Block is a block that has been read but not yet opened.
type Block struct {
	size int
	Data []byte // compressed if shorter than size
}

// ReadBlock reads a block whose content may not exceed limit bytes.
func ReadBlock(r *bufio.Reader, limit int) (Block, error) {
	size, err := binary.ReadUvarint(r)
	if err != nil {
		return Block{}, err
	}
	if size > uint64(limit) {
		return Block{}, fmt.Errorf("a block of %d bytes is over the limit of %d", size, limit)
	}
	stored, err := binary.ReadUvarint(r)
	switch {
	case err != nil:
		return Block{}, err
	case stored == 0:
		stored = size
	case stored >= size:
		return Block{}, errBadBlock
	}
	data, err := readBytes(r, int64(stored))
	return Block{size: int(size), Data: data}, err
}

// readBytes reads n bytes, without allocating much more than r really holds.
func readBytes(r io.Reader, n int64) ([]byte, error) {
	if n <= trustedBytes {
		data := make([]byte, n)
		_, err := io.ReadFull(r, data)
		return data, err
	}
	var data bytes.Buffer
	_, err := io.CopyN(&data, r, n)
	return data.Bytes(), err
}

// Unpacker opens blocks. The zero value is ready to use, and needs no closing.
type Unpacker struct {
	zstd    *zstd.Decoder
	content []byte
}

// Open returns the content of b, which is valid until the next call.
func (u *Unpacker) Open(b Block) ([]byte, error) {
	if len(b.Data) == b.size {
		return b.Data, nil
	}
	if u.zstd == nil {
		decoder, err := zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecodeAllCapLimit(true))
		if err != nil {
			return nil, fmt.Errorf("starting the decompressor: %w", err)
		}
		u.zstd = decoder
	}
	u.content = buffer.Zeros(u.content, b.size)
	content, err := u.zstd.DecodeAll(b.Data, u.content[:0:b.size])
	if err != nil || len(content) != b.size {
		return nil, errBadBlock
	}
	return content, nil
}
