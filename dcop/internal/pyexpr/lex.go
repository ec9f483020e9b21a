package pyexpr

import (
	"math"
	"math/big"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
)

type tokenKind uint8

const (
	symbol tokenKind = iota // an operator, a keyword or a piece of layout
	word
	literal
)

// The symbols for layout, named as an error shows them.
const (
	newline = "the end of the line"
	indent  = "an indented line"
	dedent  = "the end of the block"
	end     = "the end of the code"
)

type token struct {
	kind  tokenKind
	text  string
	value value
	line  int
}

const digits = `[0-9](_?[0-9])*`

var (
	numberForm = regexp.MustCompile(`^(0[xX](_?[0-9a-fA-F])+|0[oO](_?[0-7])+|0[bB](_?[01])+|` + decimalForm + `)`)
	operators  = set("**= //= <<= >>= ** // << >> <= >= == != += -= *= /= %= &= |= ^= -> := + - * / % & | ^ ~ < > = ( ) [ ] { } , : ; . @")
	keywords   = set("and as assert async await break class continue def del elif else except finally for from global if import " +
		"in is lambda nonlocal not or pass raise return try while with yield")
	constants = map[string]value{"True": boolean(true), "False": boolean(false), "None": none}
)

const decimalForm = `(` + digits + `(\.(` + digits + `)?)?|\.` + digits + `)([eE][-+]?` + digits + `)?`

func set(words string) map[string]bool {
	m := map[string]bool{}
	for w := range strings.FieldsSeq(words) {
		m[w] = true
	}
	return m
}

type lexer struct {
	box      *Sandbox
	here     node // for its position
	rest     string
	tokens   []token
	indents  []string
	brackets int
}

func (s *Sandbox) lex(pos draft.Pos, code string) []token {
	l := &lexer{box: s, here: node{pos: pos}, rest: code, indents: []string{""}}
	s.begin(&l.here)
	if len(code) > MaxCode {
		s.fail("the code is past the limit of %d KiB; split it", MaxCode>>10)
	}
	s.spend(64 + len(code))
	for l.rest != "" {
		l.line()
	}
	if len(l.tokens) > 0 {
		l.here.pos.Line = l.tokens[len(l.tokens)-1].line
	}
	for range l.indents[1:] {
		l.emit(symbol, dedent, none)
	}
	l.emit(symbol, end, none)
	return l.tokens
}

func (l *lexer) emit(kind tokenKind, text string, v value) {
	l.box.allocate(3, tokenBytes)
	l.tokens = append(l.tokens, token{kind, text, v, l.here.pos.Line})
}

func (l *lexer) take(n int) string {
	text := l.rest[:n]
	l.rest = l.rest[n:]
	l.here.pos.Line += strings.Count(text, "\n")
	return text
}

func (l *lexer) takeWhile(ok func(rune) bool) string {
	return l.take(len(l.rest) - len(strings.TrimLeftFunc(l.rest, ok)))
}

// line reads one logical line, which brackets and backslashes may spread over several.
func (l *lexer) line() {
	margin := l.takeWhile(func(r rune) bool { return r == ' ' || r == '\t' })
	empty := l.rest == "" || l.rest[0] == '\n' || l.rest[0] == '#'
	if !empty {
		l.indentTo(margin)
	}
	for l.rest != "" && (l.rest[0] != '\n' || l.brackets > 0) {
		l.token()
	}
	if !empty && l.brackets <= 0 {
		l.emit(symbol, newline, none)
	}
	l.take(min(1, len(l.rest)))
}

func (l *lexer) indentTo(margin string) {
	if top := l.indents[len(l.indents)-1]; margin != top && strings.HasPrefix(margin, top) {
		l.indents = append(l.indents, margin)
		l.emit(symbol, indent, none)
	}
	for margin != l.indents[len(l.indents)-1] {
		if l.indents = l.indents[:len(l.indents)-1]; len(l.indents) == 0 {
			l.here.fail("this line's indentation matches no line above it; align it, using spaces")
		}
		l.emit(symbol, dedent, none)
	}
}

func (l *lexer) token() {
	r, _ := utf8.DecodeRuneInString(l.rest)
	switch {
	case r == ' ' || r == '\t' || r == '\n':
		l.take(1)
	case strings.HasPrefix(l.rest, "\\\n"):
		l.take(2)
	case r == '#':
		l.takeWhile(func(r rune) bool { return r != '\n' })
	case r == '"' || r == '\'':
		l.quoted(false)
	case r == '_' || unicode.IsLetter(r):
		l.word()
	case ('0' <= r && r <= '9' || r == '.') && numberForm.MatchString(l.rest):
		l.number()
	default:
		for n := min(3, len(l.rest)); n > 0; n-- {
			if operators[l.rest[:n]] {
				l.brackets += strings.Count("([{", l.rest[:n]) - strings.Count(")]}", l.rest[:n])
				l.emit(symbol, l.take(n), none)
				return
			}
		}
		l.here.fail("the character %#U is not valid Python here; remove or retype it", r)
	}
}

func (l *lexer) word() {
	text := l.takeWhile(func(r rune) bool { return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) })
	switch v, constant := constants[text]; {
	case keywords[text]:
		l.emit(symbol, text, none)
	case constant:
		l.emit(literal, text, v)
	case len(text) <= 2 && strings.ContainsAny(l.rest[:min(1, len(l.rest))], `'"`):
		prefix := strings.ToLower(text)
		if prefix != "r" && prefix != "u" {
			l.here.refuse("a string with the prefix " + draft.Quote(text))
		}
		l.quoted(prefix == "r")
	default:
		l.emit(word, text, none)
	}
}

func (l *lexer) number() {
	text := strings.ToLower(strings.ReplaceAll(l.take(len(numberForm.FindString(l.rest))), "_", ""))
	l.box.spend(40 + 8*len(text))
	if strings.HasPrefix(l.rest, "j") || strings.HasPrefix(l.rest, "J") {
		l.here.refuse("a complex number")
	}
	if !strings.HasPrefix(text, "0x") && strings.ContainsAny(text, ".e") {
		l.emit(literal, "a number", float(parseFloat(text)))
		return
	}
	if text[0] == '0' && strings.Trim(text, "0") != "" && !strings.ContainsAny(text, "xob") {
		l.here.fail("a number with a leading zero is not valid Python; remove the zero")
	}
	l.box.fitsHuge(len(text) <= maxHugeBits+2)
	n, ok := new(big.Int).SetString(text, 0)
	l.box.fits(ok)
	l.emit(literal, "a number", l.box.anyInteger(n))
}

// parseFloat reads a well-formed number. One that is too large is infinite, as in Python.
func parseFloat(text string) float64 {
	f, err := strconv.ParseFloat(text, 64)
	if err != nil && !math.IsInf(f, 0) {
		return math.NaN()
	}
	return f
}

func (l *lexer) quoted(raw bool) {
	quote := l.rest[:1]
	if triple := strings.Repeat(quote, 3); strings.HasPrefix(l.rest, triple) {
		quote = triple
	}
	start := l.here
	l.take(len(quote))
	var b strings.Builder
	for !strings.HasPrefix(l.rest, quote) {
		switch {
		case l.rest == "" || l.rest == `\` || l.rest[0] == '\n' && len(quote) == 1:
			start.fail("this string does not end; close its quotes")
		case l.rest[0] != '\\':
			b.WriteString(l.take(1))
		case raw || !strings.Contains("\n'\"\\abfnrtvxuUN01234567", l.rest[1:2]):
			b.WriteString(l.take(2))
		case l.rest[1] == '\n':
			l.take(2)
		default:
			r, _, tail, err := strconv.UnquoteChar(l.rest, l.rest[1])
			if err != nil {
				l.here.refuse("the escape " + draft.Quote(l.rest[:2]))
			}
			b.WriteRune(r)
			l.rest = tail
		}
	}
	l.take(len(quote))
	l.emit(literal, "a string", l.box.text(b.String()))
}
