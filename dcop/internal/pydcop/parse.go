package pydcop

import (
	"bytes"
	"errors"
	"io"
	"regexp"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
	"github.com/pcsyncbb/pcsyncbb/dcop/internal/source"
)

// The limits on the YAML of all the files of one problem.
const (
	// maxMarks bounds the punctuation that can start a node, and so the parser's memory.
	maxMarks = 750_000
	maxDepth = 32
	// maxExpanded bounds the size with every alias written out, at nodeBytes a node plus its text.
	maxExpanded = 128 << 20
	nodeBytes   = 32
)

// parser turns files into trees that are safe to walk, aliases included.
type parser struct{ marks, expanded int }

func (p *parser) parse(s *stream) (node, error) {
	f := s.text
	if err := p.countMarks(f); err != nil {
		return node{}, s.locate(err)
	}
	var root node
	text, hidden := hideEscapes(f.Text)
	decoder := yaml.NewDecoder(bytes.NewReader(text))
	for {
		var document yaml.Node
		if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return node{}, s.locate(syntaxError(f, err))
		}
		if len(document.Content) == 0 {
			continue
		}
		if hidden {
			restoreEscapes(&document)
		}
		n := node{&document, s}.child(0)
		if n.isNull() {
			continue
		}
		if root.Node != nil {
			return node{}, n.errorf("a second YAML document starts here; remove the \"---\" above it")
		}
		root = n
	}
	if root.Node == nil {
		return node{}, f.At(0).Errorf("the file is empty; give one that holds a problem")
	}
	return root, p.measure(root, 1)
}

func (p *parser) countMarks(f source.File) error {
	for at, b := range f.Text {
		switch b {
		case '-':
			// A dash before a digit is a sign.
			if at+1 < len(f.Text) && '0' <= f.Text[at+1] && f.Text[at+1] <= '9' {
				continue
			}
		case ':', ',', '[', '{', '?':
		default:
			continue
		}
		if p.marks++; p.marks > maxMarks {
			return f.At(at).Errorf("the YAML is past the limit of %d keys and list items; use \"default\", and join combinations with |", maxMarks)
		}
	}
	return nil
}

// measure walks the tree as a reader would. An alias that contains itself is too deep.
func (p *parser) measure(n node, depth int) error {
	if depth > maxDepth {
		return n.errorf("the YAML is past the limit of %d levels of nesting; flatten it, and let no alias contain itself", maxDepth)
	}
	if p.expanded += nodeBytes + len(n.Value); p.expanded > maxExpanded {
		return n.errorf("with its aliases written out, the YAML is past the limit of %d MiB; use fewer aliases", maxExpanded>>20)
	}
	for i := range n.Content {
		if err := p.measure(n.child(i), depth+1); err != nil {
			return err
		}
	}
	return nil
}

var (
	linePrefix = regexp.MustCompile(`^line (\d+): `)
	// The library counts lines from 0 in these errors, and from 1 in the others.
	countsFromZero = regexp.MustCompile(`^did not find expected (key|node content|'-' indicator|',' or|<document start>)`)
	unknownAnchor  = regexp.MustCompile(`^unknown anchor '(.*)' referenced`)
)

// syntaxError rewords an error of the YAML library, which gives its line only as text.
func syntaxError(f source.File, err error) error {
	pos, message := f.At(0), strings.TrimPrefix(err.Error(), "yaml: ")
	if m := linePrefix.FindStringSubmatch(message); m != nil {
		pos.Line, _ = strconv.Atoi(m[1]) // The pattern admits only a line number.
		if message = message[len(m[0]):]; countsFromZero.MatchString(message) {
			pos.Line++
		}
	}
	if strings.HasPrefix(message, "exceeded max depth") {
		return pos.Errorf("the YAML is past the limit of %d levels of nesting; flatten it", maxDepth)
	}
	if m := unknownAnchor.FindStringSubmatch(message); m != nil {
		return f.At(max(0, bytes.Index(f.Text, []byte("*"+m[1])))).Errorf(
			"the alias %s has no anchor; define one earlier in this file, or put the text in quotes", draft.Quote("*"+m[1]))
	}
	return pos.Errorf("this is not valid YAML (%s); %s", message, advice(f, pos.Line))
}

// advice names the likely cause of a syntax error where an editor would hide it.
func advice(f source.File, number int) string {
	var previous []byte
	for line := range bytes.Lines(f.Text) {
		if number--; number > 0 {
			previous = line
			continue
		}
		if bytes.HasPrefix(bytes.TrimLeft(line, " "), []byte("\t")) {
			return "indent with spaces, not tabs"
		}
		if bytes.ContainsRune(line, '\u00a0') || bytes.ContainsRune(previous, '\u00a0') {
			return "replace the no-break space on this line or the one above with a plain one"
		}
		break
	}
	return "check the indentation, brackets and quotes from here on"
}
