package text

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

var (
	errBinary   = errors.New("the file is not text: it holds a zero byte")
	xmlEncoding = Pattern(`^\s*<\?xml[^>]*encoding\s*=\s*["']([\w.:-]+)["']`)
)

// decode converts in to UTF-8. A byte-order mark decides first, then the
// caller's choice, then an XML declaration or the pattern of zero bytes.
func decode(in *bufio.Reader, name string) (io.Reader, error) {
	head, err := in.Peek(256)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	var chosen encoding.Encoding
	if name != "" {
		chosen = lookUp(name)
		if chosen == nil {
			return nil, fmt.Errorf("unknown encoding %q; try a name such as windows-1250 or shift_jis", name)
		}
	}
	if bytes.HasPrefix(head, []byte("\xef\xbb\xbf")) {
		return in, nil
	}
	if wide := wideEncoding(head); wide != nil {
		chosen = wide
	} else if m := xmlEncoding().FindSubmatch(head); m != nil && chosen == nil && !bytes.HasPrefix(bytes.ToLower(m[1]), []byte("utf")) {
		chosen = lookUp(string(m[1]))
	}
	if chosen == nil || chosen == unicode.UTF8 {
		return in, nil
	}
	return chosen.NewDecoder().Reader(in), nil
}

func lookUp(name string) encoding.Encoding {
	if e, err := htmlindex.Get(name); err == nil {
		return e
	}
	if e, err := ianaindex.IANA.Encoding(name); err == nil {
		return e
	}
	return nil
}

// wideEncoding recognises UTF-16 and UTF-32, with or without a byte-order mark.
func wideEncoding(head []byte) encoding.Encoding {
	var zeros [4]int
	for i, b := range head {
		if b == 0 {
			zeros[i%4]++
		}
	}
	mostly := func(i int) bool { return 8*zeros[i] > len(head) }
	has := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	switch {
	case has("\xff\xfe\x00\x00"), !mostly(0) && mostly(1) && mostly(2) && mostly(3):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case has("\x00\x00\xfe\xff"), mostly(0) && mostly(1) && mostly(2) && !mostly(3):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case has("\xff\xfe"), !mostly(0) && mostly(1) && !mostly(2) && mostly(3):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case has("\xfe\xff"), mostly(0) && !mostly(1) && mostly(2) && !mostly(3):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// A cleaner turns nearly-UTF-8 into UTF-8 whose lines end in "\n". It drops
// byte-order marks and the DOS end-of-file mark, and reads a byte that is not
// UTF-8 as Windows-1252.
type cleaner struct {
	transform.NopResetter
	returns int  // carriage returns just passed
	guessed bool // some byte was read as Windows-1252
}

// Transform implements transform.Transformer.
func (c *cleaner) Transform(dst, src []byte, atEOF bool) (nDst, nSrc int, err error) {
	for nSrc < len(src) {
		if len(dst)-nDst < utf8.UTFMax {
			return nDst, nSrc, transform.ErrShortDst
		}
		b := src[nSrc]
		if c.returns > 0 && b != '\r' {
			// "\r\n" and "\r\r\n" are one line end; "\r\r" alone is two.
			c.returns--
			if b == '\n' {
				c.returns = 0
				nSrc++
			} else if c.returns > 0 {
				dst[nDst] = '\n'
				nDst++
			}
			continue
		}
		if n := plainPrefix(src[nSrc:min(len(src), nSrc+len(dst)-nDst)]); n > 0 {
			nDst += copy(dst[nDst:], src[nSrc:nSrc+n])
			nSrc += n
			continue
		}
		if !atEOF && !utf8.FullRune(src[nSrc:]) {
			return nDst, nSrc, transform.ErrShortSrc
		}
		r, size := utf8.DecodeRune(src[nSrc:])
		nSrc += size
		switch {
		case r == 0:
			return nDst, nSrc, errBinary
		case r == '\ufeff', r == '\x1a':
			continue
		case r == '\r':
			c.returns++
			if c.returns > 1 {
				continue
			}
			r = '\n'
		case r == utf8.RuneError && size == 1:
			c.guessed = true
			r = charmap.Windows1252.DecodeByte(b)
			if r == utf8.RuneError {
				r = rune(b) // unassigned bytes stay distinct, and so do the names that hold them
			}
		}
		nDst += utf8.EncodeRune(dst[nDst:], r)
	}
	return nDst, nSrc, nil
}

// plainPrefix returns the length of the leading run that needs no cleaning.
func plainPrefix(s []byte) (n int) {
	// Eight bytes at a time: line feeds are raised above the space, and taking a space
	// from any byte that is still below one sets its high bit.
	const ones, highs = 0x0101010101010101, 0x8080808080808080
	for ; n+8 <= len(s); n += 8 {
		word := binary.LittleEndian.Uint64(s[n:])
		feeds := ^((word ^ '\n'*ones) + 0x7f*ones) & highs
		if word&highs != 0 || ((word|feeds>>2)-' '*ones)&highs != 0 {
			break
		}
	}
	for n < len(s) && (s[n]-' ' < utf8.RuneSelf-' ' || s[n] == '\n' || s[n] == '\t') {
		n++
	}
	return n
}

var cleaned = strings.NewReplacer("\x00", "\ufffd", "\x1a", "", "\ufeff", "")

// Writable returns s without what a file of text cannot hold.
func Writable(s string) string { return cleaned.Replace(s) }

// AsRead returns what comes back when Writable(s) is written between quotation marks and read.
func AsRead(s string) string {
	read, _, _ := transform.String(&cleaner{}, `"`+Writable(s)+`"`) // only a zero byte makes it fail
	return read[1 : len(read)-1]
}
