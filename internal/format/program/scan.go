package program

import (
	"bytes"
	"slices"
	"strings"

	"github.com/maxcut/maxcut/internal/format"
	"github.com/maxcut/maxcut/internal/format/text"
	"github.com/maxcut/maxcut/internal/problem"
)

// The kinds of token. That of an operator is its character.
const (
	endToken      = 0
	nameToken     = 'a'
	numberToken   = '0'
	relationToken = '='
)

type token struct {
	kind         byte
	text         []byte
	line, column int
}

func (t token) isSign() bool { return t.kind == '+' || t.kind == '-' }

// A scanner splits LP or OPB into tokens, and places errors at the line of the last one taken.
type scanner struct {
	*Program
	operators string
	comment   byte // opens one: a backslash anywhere, another only at the start of a line

	rest   []byte // of the current line
	length int    // of that line
	closed bool   // the last token was ], after which / is no part of a name
	ahead  []token
	last   token
}

var plainRelations = strings.NewReplacer("≤", "<=", "≥", ">=", "≠", "!=")

func newScanner(s *format.Source, operators string, comment byte) *scanner {
	c := &scanner{Program: New(s), operators: operators, comment: comment}
	s.Numbers.Mark = '.'
	s.Position = func() int { return c.last.line }
	return c
}

// peek returns the token that k others come before. After a failure there are none.
func (c *scanner) peek(k int) token {
	if c.Err() != nil {
		return token{line: c.last.line}
	}
	for len(c.ahead) <= k {
		c.ahead = append(c.ahead, c.scan())
	}
	return c.ahead[k]
}

func (c *scanner) take() token {
	c.last = c.peek(0)
	if len(c.ahead) > 0 {
		c.ahead = c.ahead[:copy(c.ahead, c.ahead[1:])]
	}
	return c.last
}

// accept takes the next token if it is of that kind.
func (c *scanner) accept(kind byte) bool {
	if len(c.ahead) > 0 && c.ahead[0].kind != kind && kind != endToken || c.peek(0).kind != kind { // the first spares a copy
		return false
	}
	c.take()
	return true
}

// expect takes the next token, which must be of that kind.
func (c *scanner) expect(kind byte, what string) []byte {
	if !c.accept(kind) {
		c.unexpected(what)
	}
	return c.last.text
}

func (c *scanner) unexpected(what string) {
	if t := c.take(); t.kind == endToken {
		c.Failf("expected %s, but the file ends; it may be truncated", what)
	} else {
		c.Failf("expected %s, found %s", what, text.Quote(t.text))
	}
}

// sign takes any signs, and returns their product and whether there was one.
func (c *scanner) sign() (sign float64, found bool) {
	for sign = 1; c.peek(0).isSign(); found = true {
		if c.take().kind == '-' {
			sign = -sign
		}
	}
	return sign, found
}

// number takes a number or an infinity, with its sign.
func (c *scanner) number() []byte {
	sign, _ := c.sign()
	if t := c.peek(0); t.kind == numberToken || infinity().Match(t.text) {
		c.take()
	} else {
		c.unexpected("a number")
	}
	if sign < 0 {
		return append([]byte("-"), c.last.text...)
	}
	return c.last.text
}

// relation takes one. As in every solver, < stands for ≤.
func (c *scanner) relation(what string) problem.Relation {
	switch spelt := c.expect(relationToken, what); {
	case string(spelt) == "!=" || string(spelt) == "<>":
		c.Failf("the relation %s is not read; only <=, >= and = are", spelt)
	case bytes.ContainsRune(spelt, '<'):
		return problem.AtMost
	case bytes.ContainsRune(spelt, '>'):
		return problem.AtLeast
	}
	return problem.Equal
}

func (c *scanner) scan() token {
	for c.rest = bytes.TrimSpace(c.rest); len(c.rest) == 0 || c.rest[0] == '\\' && c.comment == '\\'; c.rest = bytes.TrimSpace(c.rest) {
		if len(c.rest) > 0 {
			c.SeeComment(c.rest, c.Reader.Number())
		}
		c.rest = nil
		if !c.Next() {
			return token{line: c.Reader.Number()}
		}
		if line := bytes.TrimSpace(c.Line()); len(line) > 0 && line[0] != c.comment {
			c.rest = slices.Clone(bytes.TrimRight(c.Line(), " \t"))
			if bytes.IndexByte(line, 0xe2) >= 0 {
				c.rest = []byte(plainRelations.Replace(string(c.rest)))
			}
			c.length = len(c.rest)
		} else {
			c.SeeComment(line, c.Reader.Number())
		}
	}
	t, size := token{kind: c.rest[0], line: c.Reader.Number(), column: c.length - len(c.rest)}, 1
	switch digits := numberLength(c.rest); {
	case digits > 0:
		t.kind, size = numberToken, digits
	case t.kind == '<' || t.kind == '>' || t.kind == '=' || bytes.HasPrefix(c.rest, []byte("!=")):
		t.kind = relationToken
		if len(c.rest) > 1 && slices.Contains([]string{"<=", ">=", "=<", "=>", "==", "!=", "<>"}, string(c.rest[:2])) {
			size = 2
		}
	case strings.IndexByte(c.operators, t.kind) < 0 && (t.kind != '/' || !c.closed):
		t.kind, size = nameToken, c.nameLength()
	}
	t.text, c.rest, c.closed = c.rest[:size], c.rest[size:], t.kind == ']'
	return t
}

// numberLength returns that of the unsigned number that s opens with, or 0.
func numberLength(s []byte) int {
	digits := func(from int) int {
		for from < len(s) && s[from]-'0' <= 9 {
			from++
		}
		return from
	}
	n := digits(0)
	if n < len(s) && s[n] == '.' && digits(n+1) > 1 {
		n = digits(n + 1)
	}
	if n > 0 && n+1 < len(s) && s[n]|0x20 == 'e' {
		exponent := n + 1
		if s[exponent] == '+' || s[exponent] == '-' {
			exponent++
		}
		if end := digits(exponent); end > exponent {
			return end
		}
	}
	return n
}

// nameLength returns that of the name that the line goes on with. Within
// brackets of its own, as in x[1,-2], only a space ends it.
func (c *scanner) nameLength() int {
	depth := 0
	for i, b := range c.rest {
		switch {
		case i == 0:
		case b <= ' ' || b == 0xc2 && i+1 < len(c.rest) && c.rest[i+1] == 0xa0:
			return i
		case b == '[':
			depth++
		case b == ']' && depth > 0:
			depth--
		case depth == 0 && (strings.IndexByte(c.operators, b) >= 0 || strings.IndexByte(`<=>\`, b) >= 0 || bytes.HasPrefix(c.rest[i:], []byte("!="))):
			return i
		}
	}
	return len(c.rest)
}
