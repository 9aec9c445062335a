package text

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math/bits"

	"github.com/ulikunitz/xz"
	"github.com/ulikunitz/xz/lzma"

	"github.com/maxcut/maxcut/internal/support/memory"
)

const (
	maxDictionary = 256 << 20 // the highest preset has 64 MiB
	// The header of a block starts at a multiple of xzAlignment, and has at most maxBlockHeader bytes.
	xzAlignment    = 4
	maxBlockHeader = 1024
	lzma2Filter    = 0x21
)

var errDictionary = fmt.Errorf("the file needs a dictionary beyond the limit of %d MiB; unpack it first", maxDictionary>>20)

func openXZ(in *bufio.Reader) (io.Reader, error) {
	r, err := xz.ReaderConfig{DictCap: lzma.MinDictCap}.NewReader(&footed{r: &screened{in: in}})
	if err != nil {
		return nil, damaged(err)
	}
	return r, nil
}

// A screened reader fails before the header of a block whose dictionary is too
// large, since the decoder allocates whatever each block asks for. It knows a
// header by its checksum, and so need not follow the structure of the file.
type screened struct {
	in      *bufio.Reader
	cleared int // bytes ahead at which no such header starts
}

func (s *screened) Read(p []byte) (int, error) {
	if s.cleared == 0 {
		ahead, err := s.in.Peek(2 * maxBlockHeader)
		if len(ahead) == 0 {
			return 0, err
		}
		starts := min(len(ahead), maxBlockHeader)
		for at := 0; at < starts; at += xzAlignment {
			if err := checkDictionary(ahead[at:]); err != nil {
				return 0, err
			}
		}
		s.cleared = starts
	}
	n, err := s.in.Read(p[:min(len(p), s.cleared)])
	s.cleared -= n
	return n, err
}

// checkDictionary returns nil unless data starts with the header of a block whose dictionary is too large.
func checkDictionary(data []byte) error {
	end := int(data[0]) * xzAlignment // where the checksum is
	if end == 0 || len(data) < end+crc32.Size {
		return nil
	}
	var filter uint64
	rest := data[2:end]
	for range bits.OnesCount8(data[1]>>6) + 1 { // the block's sizes come first, if it gives them
		var n int
		filter, n = binary.Uvarint(rest)
		rest = rest[max(n, 0):]
	}
	if filter != lzma2Filter || len(rest) < 2 || crc32.ChecksumIEEE(data[:end]) != binary.LittleEndian.Uint32(data[end:]) {
		return nil
	}
	size, _ := lzma.DecodeDictCap(rest[1]) // the decoder refuses a bad one
	if size > maxDictionary {
		return errDictionary
	}
	return memory.Check("unpacking the file", 2*size, 0) // beside the dictionary of the block before
}

// A footed reader fails if its data ends without the mark that closes a stream of
// xz, which zeros may follow. The decoder takes an end between blocks for the true one.
type footed struct {
	r      io.Reader
	last   byte
	closed bool
}

func (f *footed) Read(p []byte) (int, error) {
	n, err := f.r.Read(p)
	for _, b := range p[:n] {
		f.closed, f.last = f.closed && b == 0 || f.last == 'Y' && b == 'Z', b
	}
	if errors.Is(err, io.EOF) && !f.closed {
		err = io.ErrUnexpectedEOF
	}
	return n, err
}
