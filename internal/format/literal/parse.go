package literal

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/maxcut/maxcut/internal/format"
	"github.com/maxcut/maxcut/internal/format/text"
)

const maxValues = 3 * (format.MaxEdges + format.MaxVertices)

var (
	errTruncated = errors.New("the file ends inside brackets or quotes; it may be truncated")
	// wrapper matches the calls that stand for their one argument.
	wrapper = text.Pattern(`^((np|numpy)\.)?(u?int\d*|float\d*|(long)?double|complex\d*|str_|array|matrix|Decimal|list|set|frozenset|dict|dict_items|defaultdict|OrderedDict|Counter|(Out|In)?(Multi)?Edge(Data)?View)$`)
)

// Read parses the rest of a file.
func Read(s *format.Source) (*Document, error) {
	p := parser{in: bufio.NewReader(s.Reader), line: s.Number() + 1, source: s}
	s.Position = func() int { return p.line }
	err := p.document()
	return &p.Document, s.At(p.line, err)
}

// Parse returns the one value that is written in s, or Missing.
func Parse(s []byte) Value {
	p := parser{in: bufio.NewReaderSize(bytes.NewReader(s), 16), line: 1}
	if p.document() == nil {
		if items, count := p.Root().Unpack(); count == 1 {
			return items[0]
		}
	}
	return Value{}
}

type parser struct {
	Document
	in     *bufio.Reader
	source *format.Source // nil if the text is not a file
	line   int
	next   byte // 0 at the end, which text has nowhere else
	taken  int  // bytes since the last value began
	err    error
	known  string // the last wrapper
}

func (p *parser) document() error {
	p.advance()
	err := p.container(p.open(List, len(p.text)), 0, 0)
	p.open(Missing, len(p.text)) // it ends the text of the last value
	return cmp.Or(p.err, err)
}

// advance moves to the next byte. A failure looks like the end.
func (p *parser) advance() {
	if p.next == '\n' {
		p.line++
	}
	var err error
	p.next, err = p.in.ReadByte()
	if err != nil && !errors.Is(err, io.EOF) {
		p.err = err
	}
	p.taken++
	if p.taken > format.MaxToken {
		p.err = format.ErrLongToken
	}
	if p.err != nil {
		p.next = 0
	}
}

// skip moves past spaces, comments, and what Python prints in angle brackets in place of a value.
func (p *parser) skip() (placeholder bool) {
	for depth := 0; p.next != 0; p.advance() {
		switch {
		case p.next == '<':
			depth, placeholder = depth+1, true
		case p.next == '>' && depth > 0:
			depth--
		case depth > 0 || p.next <= ' ':
		case p.next == '#':
			var comment []byte
			for ; p.next != '\n' && p.next != 0; p.advance() {
				comment = append(comment, p.next)
			}
			if p.source != nil {
				p.source.SeeComment(comment, p.line)
			}
		default:
			return placeholder
		}
	}
	return placeholder
}

// open adds a value whose text begins at start.
func (p *parser) open(kind Kind, start int) int {
	if p.count >= maxValues || len(p.text) > math.MaxInt32 {
		p.err = fmt.Errorf("the file is beyond the limit of %d values, or of 2 GiB of text in them", maxValues)
	} else if p.source != nil {
		p.err = cmp.Or(p.err, p.source.CheckEntries(p.count/3))
	}
	p.add(kind, p.line, start)
	p.taken = 0
	return p.count - 1
}

// container reads the items of node i.
func (p *parser) container(i int, closer byte, depth int) error {
	count, colons, err := p.items(closer, depth)
	n := p.at(uint32(i))
	n.end = uint32(p.count)
	switch {
	case err != nil:
		return err
	case closer == '}' && count == 2*colons:
		n.place += uint32(Dict - n.kind())
	case closer == '}' && colons > 0:
		return errors.New("the dictionary has a key without a value, or a value without a key")
	}
	return nil
}

// items reads values up to the closer. Commas may be left out, as NumPy does.
func (p *parser) items(closer byte, depth int) (count, colons int, err error) {
	if depth > format.MaxDepth {
		return 0, 0, format.ErrTooDeep
	}
	for separable := false; ; {
		separable = p.skip() || separable
		switch {
		case p.next == closer:
			p.advance()
			return count, colons, nil
		case p.next == 0:
			return 0, 0, errTruncated
		case separable && p.next == ':' && (closer == 0 || closer == '}' && count == 2*colons+1):
			colons++
			fallthrough
		case separable && p.next == ',':
			separable = false
			p.advance()
		default:
			before := p.count
			if err := p.value(depth, separable); err != nil {
				return 0, 0, err
			}
			separable = true
			if p.count > before {
				count++
			}
		}
	}
}

// value reads one value, which follows another with no comma if adjacent is set.
func (p *parser) value(depth int, adjacent bool) error {
	start, opener := len(p.text), p.next
	switch opener {
	case '(':
		return p.bracketed(Tuple, start, ')', depth)
	case '[', '{':
		return p.bracketed(List, start, opener+2, depth)
	case '"', '\'':
		p.open(String, start)
		return p.quoted()
	}
	for ; p.next > ' ' && !punctuation[p.next]; p.advance() {
		p.text = append(p.text, p.next)
	}
	switch word := p.text[start:]; {
	case len(word) == 0:
		return fmt.Errorf("expected a value, found %q", p.next)
	case bytes.HasPrefix(word, []byte("//")) || bytes.HasPrefix(word, []byte("/*")):
		return errors.New("the line has a comment, which JSON does not allow; remove it")
	case string(word) == "...":
		return errors.New("the array was shortened with ... as it was printed; save it with numpy.save or numpy.savetxt")
	case p.next == '(' && (string(word) == p.known || wrapper().Match(word)):
		return p.wrapped(start, depth)
	case p.next == '(':
		return p.bracketed(Tuple, start, ')', depth)
	case adjacent && word[len(word)-1] == 'j' && (opener == '+' || opener == '-') && p.at(uint32(p.count-1)).kind() == Word:
		return nil // NumPy pads a complex number, and this is its second half
	}
	for p.next == ' ' {
		p.advance()
	}
	if p.next == '=' {
		return p.named(start, depth)
	}
	p.open(Word, start)
	return nil
}

var punctuation = [256]bool{',': true, ':': true, '=': true, '#': true, '<': true, '"': true, '\'': true, '(': true, ')': true, '[': true, ']': true, '{': true, '}': true}

func (p *parser) bracketed(kind Kind, start int, closer byte, depth int) error {
	i := p.open(kind, start)
	p.advance()
	return p.container(i, closer, depth+1)
}

// wrapped reads the argument of the wrapper whose name ends the text.
func (p *parser) wrapped(start, depth int) error {
	if string(p.text[start:]) != p.known {
		p.known = string(p.text[start:])
	}
	name := p.known
	p.Wrapper, p.text = cmp.Or(p.Wrapper, name), p.text[:start]
	p.advance()
	count, _, err := p.items(')', depth+1)
	if err == nil && count != 1 {
		err = fmt.Errorf("expected one value in %s(…)", text.Quote(name))
	}
	return err
}

// named reads the value of an assignment or a keyword argument, whose name ends the text.
func (p *parser) named(start, depth int) error {
	unwanted, nodes := string(p.text[start:]) == "dtype" || string(p.text[start:]) == "shape", p.count
	p.text = p.text[:start]
	if depth >= format.MaxDepth {
		return format.ErrTooDeep
	}
	p.advance()
	p.skip()
	err := p.value(depth+1, false)
	if unwanted {
		p.count, p.text = nodes, p.text[:start]
	}
	return err
}

var escapes = [256]byte{'n': '\n', 'r': '\r', 't': '\t', 'b': '\b', 'f': '\f', '\\': '\\', '/': '/', '"': '"', '\'': '\''}

func (p *parser) quoted() error {
	quote, high := p.next, rune(0) // high is the character before, if that was an escape
	for p.advance(); p.next != quote; p.advance() {
		switch p.next {
		case 0:
			return errTruncated
		case '\n':
			return errors.New("a quotation mark is never closed")
		case '\\':
			r, err := p.escape()
			if err != nil {
				return err
			}
			if pair := utf16.DecodeRune(high, r); pair != unicode.ReplacementChar {
				p.text, r = p.text[:len(p.text)-utf8.RuneLen(unicode.ReplacementChar)], pair
			}
			p.text, high = utf8.AppendRune(p.text, r), r
		default:
			p.text, high = append(p.text, p.next), 0
		}
	}
	p.advance()
	return nil
}

func (p *parser) escape() (rune, error) {
	p.advance()
	if escapes[p.next] != 0 {
		return rune(escapes[p.next]), nil
	}
	digits := make([]byte, [256]int{'x': 2, 'u': 4, 'U': 8}[p.next])
	for i := range digits {
		p.advance()
		digits[i] = p.next
	}
	r, err := strconv.ParseUint(string(digits), 16, 31)
	if err != nil {
		return 0, errors.New("a string has an escape that is neither Python's nor JSON's")
	}
	return rune(r), nil
}
