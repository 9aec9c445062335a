package python

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"math/bits"
	"slices"
	"strconv"

	"github.com/maxcut/maxcut/internal/format"
	"github.com/maxcut/maxcut/internal/format/literal"
	"github.com/maxcut/maxcut/internal/format/text"
)

var (
	dtype        = text.Pattern(`^[<>|](b1|[iu][1248]|f[248])$`)
	errShortData = errors.New("the array ends early; it may be truncated")
)

// shortList is how many entries may grow by more than double without a look at the memory that is left.
const shortList = 1 << 18

// An array is the content of a .npy file with two dimensions.
type array struct {
	in            *bufio.Reader
	rows, columns int
	byColumn      bool
	descr         string // the byte order, the sort of number and its size, as in "<f8"
}

// readHeader reads the magic, the version, the length of the header and the header, which is a dictionary.
func (a *array) readHeader(s *format.Source) error {
	var start [12]byte
	if _, err := io.ReadFull(a.in, start[:10]); err != nil {
		return errShortData
	}
	if version := start[6]; version < 1 || version > 3 {
		return fmt.Errorf("the array is in version %d of NumPy's format, and only 1 to 3 are read", version)
	} else if version > 1 {
		_, _ = io.ReadFull(a.in, start[10:]) // a failure recurs in the header
	}
	length := binary.LittleEndian.Uint32(start[8:])
	if length > format.MaxToken {
		return format.ErrLongToken
	}
	header := make([]byte, length)
	if _, err := io.ReadFull(a.in, header); err != nil {
		return errShortData
	}
	members := literal.Parse(header)
	shape, dimensions := members.Get("shape").Unpack()
	order := string(members.Get("fortran_order").Text())
	a.descr, a.byColumn = string(members.Get("descr").Label()), order == "True"
	switch {
	case !a.byColumn && order != "False":
		return errors.New("the header of the NumPy array is damaged")
	case !dtype().MatchString(a.descr):
		return fmt.Errorf("the array is of type %s, and only truth values, integers and floats of up to 64 bits are read; save a dense array with astype(float)", text.Quote(a.descr))
	case dimensions != 2:
		return fmt.Errorf("the array has %s, and a matrix or a list of edges has 2", format.Plural(dimensions, "dimension", "dimensions"))
	}
	a.rows = s.Count(shape[0].Text(), "rows", format.MaxEdges)
	a.columns = s.Count(shape[1].Text(), "columns", format.MaxVertices)
	return s.Err()
}

// number returns the one that raw holds, exactly.
func (a *array) number(raw []byte) (float64, error) {
	size, word := len(raw), uint64(0)
	if size == 8 && a.descr[0] != '>' {
		word = binary.LittleEndian.Uint64(raw)
	} else {
		for i, b := range raw {
			if a.descr[0] == '>' {
				i = size - 1 - i
			}
			word |= uint64(b) << (8 * i)
		}
	}
	if a.descr[1] == 'f' {
		return floatOf(word, size), nil
	}
	sign := 1.0
	if k := int64(word<<(64-8*size)) >> (64 - 8*size); a.descr[1] == 'i' && k < 0 {
		sign, word = -1, uint64(-k)
	}
	if bits.Len64(word)-bits.TrailingZeros64(word) > 53 {
		return 0, fmt.Errorf("%d cannot be held exactly in a 64-bit float; scale or round the weights", word)
	}
	return sign * float64(word), nil
}

func floatOf(word uint64, size int) float64 {
	switch size {
	case 8:
		return math.Float64frombits(word)
	case 4:
		return float64(math.Float32frombits(uint32(word)))
	}
	sign, exponent, fraction := 1-2*float64(word>>15), int(word>>10&31), float64(word&1023)
	switch exponent {
	case 31:
		return math.NaN()
	case 0:
		return sign * math.Ldexp(fraction, -24)
	}
	return sign * math.Ldexp(1024+fraction, exponent-25)
}

// each calls take for every number, in the order of the file.
func (a *array) each(s *format.Source, take func(row, column int, x float64)) error {
	var row, column int
	fast, slow, length := &column, &row, a.columns
	if a.byColumn {
		fast, slow, length = &row, &column, a.rows
	}
	size, block := int(a.descr[2]-'0'), make([]byte, 64<<10)
	for left := int64(a.rows) * int64(a.columns) * int64(size); left > 0; left -= int64(len(block)) {
		block = block[:min(left, int64(len(block)))]
		if _, err := io.ReadFull(a.in, block); err != nil || s.Err() != nil {
			return cmp.Or(s.Err(), errShortData)
		}
		for at := 0; at < len(block); at += size {
			x, err := a.number(block[at : at+size])
			if err != nil || x-x != 0 {
				return cmp.Or(err, fmt.Errorf("element [%d, %d] is not a finite number", row, column))
			}
			take(row, column, x)
			*fast++
			if *fast == length {
				*fast, *slow = 0, *slow+1
			}
		}
	}
	if _, err := a.in.Peek(1); err == nil {
		return errors.New("something follows the array; keep one array in a file")
	}
	return nil
}

// ReadArray reads what numpy.save writes: a square matrix, or rows of two labels and perhaps a weight.
func ReadArray(s *format.Source) (*format.Record, error) {
	a := array{in: bufio.NewReader(s.Reader)}
	s.Position = func() int { return 0 }
	if err := a.readHeader(s); err != nil {
		return nil, err
	}
	s.Note("NumPy array")
	e := &format.Entries{Source: s, N: a.rows, Weighted: true, Ordered: true}
	add := func(row, column int, x float64) {
		if x == 0 {
			return
		}
		if n := len(e.List); n == cap(e.List) && 0 < n && n < shortList {
			// Room for as many as the lines so far suggest saves copying the list over and over.
			line := map[bool]int{false: row, true: column}[a.byColumn]
			e.List = append(make([]format.Entry, 0, n*min(max(a.rows/(line+1), 2), 16)), e.List...)
		}
		e.Add(row, column, x)
	}
	narrow := a.columns == 2 || a.columns == 3
	if a.rows == 0 || a.rows != a.columns && !narrow {
		return nil, fmt.Errorf("the array is %d × %d, which is neither a square matrix nor a list of edges", a.rows, a.columns)
	}
	var cells []float64 // of a narrow array, which end up row by row
	take := add
	if narrow {
		take = func(_, _ int, x float64) {
			cells = append(cells, x)
			s.Fail(s.CheckEntries(len(cells) / 3))
		}
	}
	if err := a.each(s, take); err != nil {
		return nil, err
	}
	if a.byColumn {
		stored := slices.Clone(cells)
		for k, x := range stored {
			cells[k%a.rows*a.columns+k/a.rows] = x
		}
	}
	isMatrix, err := isMatrix(s, a.rows, a.columns, cells, false)
	switch {
	case err != nil:
		return nil, err
	case !isMatrix && narrow:
		return arrayList(s, cells, a.columns)
	case !isMatrix || a.rows != a.columns:
		return nil, fmt.Errorf("the array is %d × %d, which does not fit --format %s", a.rows, a.columns, s.Options.Format)
	}
	for k, x := range cells {
		add(k/a.columns, k%a.columns, x)
	}
	return e.Dense()
}

func arrayList(s *format.Source, cells []float64, columns int) (*format.Record, error) {
	e, diagonal := &format.Entries{Source: s, Weighted: columns == 3 && s.Options.Weight != format.NoWeight}, false
	var labels format.Labels
	var label []byte
	for row := range slices.Chunk(cells, columns) {
		var ends [2]int
		for k, x := range row[:2] {
			if x != math.Trunc(x) || math.Abs(x) >= 1e15 {
				return nil, fmt.Errorf("the array is not square, and is no list of edges, since %v would be a vertex", x)
			}
			label = strconv.AppendInt(label[:0], int64(x), 10)
			ends[k] = labels.Vertex(s, label)
		}
		weight := 1.0
		diagonal = diagonal || ends[0] == ends[1]
		if e.Weighted {
			weight = row[2]
		}
		e.Add(ends[0], ends[1], weight)
	}
	if _, err := listFormat(s, e.Weighted, diagonal, false); err != nil {
		return nil, err
	}
	labels.Finish(e)
	return e.Listing()
}
