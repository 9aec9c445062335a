package text

import (
	"bytes"
	"errors"
	"fmt"
	"unicode"
	"unicode/utf8"
)

// MaxFields is the largest number of fields on one line.
const MaxFields = 1 << 19

// Space is the delimiter that stands for any run of white space.
const Space = ' '

var (
	errOpenQuote  = errors.New("a quotation mark is never closed")
	errManyFields = fmt.Errorf("the line has more than the limit of %d fields", MaxFields)
)

// A Splitter cuts lines into fields and reuses its memory. Fields may be
// quoted as in CSV. With the delimiter Space, a field that opens with a round
// or curly bracket runs to the matching one, as Python prints tuples and
// dictionaries, and from the third field on "#" or "%" opens a comment.
type Splitter struct {
	Delimiter byte // Space if zero
	fields    [][]byte
	unquoted  []byte
	record    []byte
}

// Split returns the fields of line, trimmed. They are valid until the next call.
func (s *Splitter) Split(line []byte) ([][]byte, error) {
	s.fields, s.unquoted = s.fields[:0], s.unquoted[:0]
	spaced := s.Delimiter == Space || s.Delimiter == 0
	if !spaced && len(line) < MaxFields && s.splitPlain(line) {
		return s.fields, nil
	}
	for s.fields = s.fields[:0]; ; {
		if len(s.fields) == MaxFields {
			return nil, errManyFields
		}
		line = s.skipSpace(line, spaced)
		if spaced && (len(line) == 0 || len(s.fields) >= 2 && (line[0] == '#' || line[0] == '%')) {
			return s.fields, nil
		}
		var field []byte
		switch {
		case len(line) > 0 && line[0] == '"':
			var err error
			field, line, err = s.quoted(line[1:], spaced)
			if err != nil {
				return nil, err
			}
		case spaced:
			n := wordLength(line)
			field, line = line[:n], line[n:]
		default:
			n := bytes.IndexByte(line, s.Delimiter)
			if n < 0 {
				n = len(line)
			}
			field, line = bytes.TrimSpace(line[:n]), line[n:]
		}
		s.fields = append(s.fields, field)
		if !spaced {
			if len(line) == 0 {
				return s.fields, nil
			}
			line = line[1:]
		}
	}
}

// splitPlain splits a line in one pass, and gives up at a space, a quotation mark or a character beyond ASCII.
func (s *Splitter) splitPlain(line []byte) bool {
	fields, start, delimiter := s.fields, 0, s.Delimiter
	for i, b := range line {
		if b == delimiter {
			fields, start = append(fields, line[start:i]), i+1
		} else if b-'#' >= utf8.RuneSelf-'#' {
			return false
		}
	}
	s.fields = append(fields, line[start:])
	return true
}

// Record splits the current line of t. If a quoted field holds line ends, it
// takes as many further lines as the field needs.
func (s *Splitter) Record(t *Reader) ([][]byte, error) {
	first := t.Number()
	fields, err := s.Split(t.Line())
	if err == nil {
		return fields, nil
	}
	if errors.Is(err, errOpenQuote) {
		s.record = append(s.record[:0], t.Line()...)
		for open := true; open && len(s.record) < MaxLine && t.Next(); {
			s.record = append(append(s.record, '\n'), t.Line()...)
			open = bytes.Count(t.Line(), []byte(`"`))%2 == 0
		}
		if t.Err() != nil {
			return nil, t.Err()
		}
		fields, err = s.Split(s.record)
	}
	return fields, t.At(first, err)
}

func (s *Splitter) skipSpace(line []byte, spaced bool) []byte {
	for len(line) > 0 && (spaced || line[0] != s.Delimiter) {
		n := spaceLength(line)
		if n == 0 {
			break
		}
		line = line[n:]
	}
	return line
}

// quoted reads a field whose opening quotation mark has been taken.
func (s *Splitter) quoted(line []byte, spaced bool) (field, rest []byte, err error) {
	start := len(s.unquoted)
	for {
		n := bytes.IndexByte(line, '"')
		if n < 0 {
			return nil, nil, errOpenQuote
		}
		s.unquoted, line = append(s.unquoted, line[:n]...), line[n+1:]
		if len(line) == 0 || line[0] != '"' {
			break
		}
		s.unquoted, line = append(s.unquoted, '"'), line[1:]
	}
	rest = s.skipSpace(line, spaced)
	if len(rest) > 0 && (spaced && len(rest) == len(line) || !spaced && rest[0] != s.Delimiter) {
		return nil, nil, fmt.Errorf("%s follows a closing quotation mark; double any mark inside a quoted field", Quote(rest))
	}
	return s.unquoted[start:], rest, nil
}

// spaceLength returns the size of the white-space character that s opens with, or 0.
func spaceLength(s []byte) int {
	if b := s[0]; b < utf8.RuneSelf {
		if b == ' ' || '\t' <= b && b <= '\r' {
			return 1
		}
		return 0
	}
	if r, n := utf8.DecodeRune(s); unicode.IsSpace(r) {
		return n
	}
	return 0
}

func wordLength(s []byte) int {
	n := 0
	if s[0] == '(' || s[0] == '{' {
		for depth := 0; n == 0 || depth > 0 && n < len(s); n++ {
			switch s[n] {
			case '(', '{':
				depth++
			case ')', '}':
				depth--
			}
		}
	}
	for n < len(s) && (s[n]-'!' < utf8.RuneSelf-'!' || spaceLength(s[n:]) == 0) {
		n++
	}
	return n
}

// TrimEmpty drops the empty fields with which spreadsheets pad a row.
func TrimEmpty[T string | []byte](fields []T) []T {
	for len(fields) > 0 && len(fields[len(fields)-1]) == 0 {
		fields = fields[:len(fields)-1]
	}
	return fields
}

// IsComment reports whether line opens with "#", "%" or "//".
func IsComment(line []byte) bool {
	if len(line) > 0 && '0' <= line[0] && line[0] < utf8.RuneSelf {
		return false
	}
	line = bytes.TrimSpace(line)
	return len(line) > 0 && (line[0] == '#' || line[0] == '%' || bytes.HasPrefix(line, []byte("//")))
}
