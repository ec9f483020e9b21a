package wcsp

import (
	"bytes"
	"encoding/json"
	"errors"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
	"github.com/pcsyncbb/pcsyncbb/dcop/internal/source"
)

// tokens splits a file at white space, and skips comments. It keeps the first fault, and
// gives only zeros after it.
type tokens struct {
	rest []byte
	line int       // of rest
	pos  draft.Pos // of the last token
	err  error
	cfn  bool // split as CFN does
}

func newTokens(f source.File) tokens { return tokens{rest: f.Text, line: 1, pos: f.At(0)} }

func (t *tokens) failf(format string, args ...any) {
	if t.err == nil {
		t.err = t.pos.Errorf(format, args...)
	}
}

// next returns nothing at the end of the file.
func (t *tokens) next() []byte {
	if t.cfn {
		return t.nextCFN()
	}
	for t.err == nil && len(t.rest) > 0 {
		r, size := utf8.DecodeRune(t.rest)
		switch {
		case r == '\n':
			t.line++
		case r == '#':
			size = orEnd(bytes.IndexByte(t.rest, '\n'), t.rest)
		case !unicode.IsSpace(r):
			size = orEnd(bytes.IndexFunc(t.rest, unicode.IsSpace), t.rest)
			token := t.rest[:size]
			t.rest, t.pos.Line = t.rest[size:], t.line
			return token
		}
		t.rest = t.rest[size:]
	}
	return nil
}

// nextCFN returns a bracket, a quoted string's text or a bare word. Commas and colons are white space.
func (t *tokens) nextCFN() []byte {
	separates := func(r rune) bool { return unicode.IsSpace(r) || r == ',' || r == ':' }
	const brackets = "{}[]"
	for t.err == nil && len(t.rest) > 0 {
		var token []byte
		r, size := utf8.DecodeRune(t.rest)
		switch {
		case r == '\n':
			t.line++
		case r == '#' || bytes.HasPrefix(t.rest, []byte("//")):
			size = orEnd(bytes.IndexByte(t.rest, '\n'), t.rest)
		case strings.ContainsRune(brackets, r):
			token = t.rest[:size]
		case r == '"':
			token, size = t.quoted()
		case !separates(r):
			size = orEnd(bytes.IndexFunc(t.rest, func(r rune) bool { return separates(r) || strings.ContainsRune(brackets+`"`, r) }), t.rest)
			size = orEnd(bytes.Index(t.rest[:size], []byte("//")), t.rest[:size])
			token = t.rest[:size]
		}
		if t.rest = t.rest[size:]; len(token) > 0 {
			t.pos.Line = t.line
			return token
		}
	}
	return nil
}

// quoted returns the text of the JSON string that comes next, and its length in the file.
func (t *tokens) quoted() (text []byte, size int) {
	escaped := false
	for size = 1; size < len(t.rest) && t.rest[size] != '\n'; size++ {
		var s string
		switch c := t.rest[size]; {
		case c == '\\':
			escaped, size = true, size+1
		case c == '"' && !escaped:
			return t.rest[1:size], size + 1
		case c == '"' && json.Unmarshal(t.rest[:size+1], &s) == nil:
			return []byte(s), size + 1
		case c == '"':
			size = len(t.rest)
		}
	}
	t.pos.Line = t.line
	t.failf("a string has no closing quote, or a bad escape; correct it")
	return nil, 0
}

// peek returns the next token and leaves it to be read. It is empty at the end, and after a fault.
func (t *tokens) peek() string {
	ahead := *t
	return string(ahead.next())
}

func orEnd(index int, text []byte) int {
	if index < 0 {
		return len(text)
	}
	return index
}

func (t *tokens) word(what string) []byte {
	token := t.next()
	if token == nil {
		t.failf("the file ends before %s; check that it is complete, and that its counts are right", what)
	}
	return token
}

// number reads a whole number. One beyond 64 bits becomes the nearest that fits.
func (t *tokens) number(what string) int64 {
	n, err := strconv.ParseInt(string(t.word(what)), 10, 64)
	if err != nil && !errors.Is(err, strconv.ErrRange) {
		t.failf("%s is not a whole number; correct it, or the counts before it", what)
	}
	return n
}

// integer reads a count, a position or an offset.
func (t *tokens) integer(what string) int {
	const most = 1 << 30
	n := t.number(what)
	if n < -most || n > most {
		t.failf("%s is past the limit of %d; use a smaller one", what, most)
		return 0
	}
	return int(n)
}

// index reads a position among n things.
func (t *tokens) index(what string, n int) int {
	i := t.integer(what)
	if i < 0 || i >= n {
		t.failf("%s is out of range; use 0 to %d, or correct the counts before it", what, n-1)
		return 0
	}
	return i
}

func (t *tokens) natural(what string) int64 {
	n := t.number(what)
	if n < 0 {
		t.failf("%s is negative, which toulbar2 does not allow; use 0 or more", what)
		return 0
	}
	return n
}
