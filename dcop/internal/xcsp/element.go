package xcsp

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
	"github.com/pcsyncbb/pcsyncbb/dcop/internal/source"
)

const (
	// maxMarks bounds the characters that start a tag or an attribute, and so the tree's memory.
	maxMarks      = 1 << 20
	maxAttributes = 64 // of one element
	maxDepth      = 32
)

type attribute struct{ name, value string }

// element is an XML element. Names have lost their prefixes.
type element struct {
	pos        draft.Pos
	name       string
	attributes []attribute
	children   []*element
	// text has one line for each of the file's, from textLine on. It is empty if it is blank.
	text     []byte
	textLine int
	lastLine int // where text ends
	offset   int // where in its parent's text the element stands
}

// parse returns the root element. The decoder knows only XML's five entities and opens nothing.
func parse(f source.File) (*element, error) {
	if bytes.Count(f.Text, []byte("<"))+bytes.Count(f.Text, []byte("=")) > maxMarks {
		return nil, draft.Pos{File: f.Name}.Errorf("the XML is past the limit of %d tags and attributes; use a smaller problem", maxMarks)
	}
	decoder := xml.NewDecoder(bytes.NewReader(f.Text))
	// The text is UTF-8 by now, whatever it declares.
	decoder.CharsetReader = func(_ string, text io.Reader) (io.Reader, error) { return text, nil }
	open := []*element{{pos: f.At(0)}}
	for {
		pos := draft.Pos{File: f.Name}
		pos.Line, _ = decoder.InputPos()
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return open[0].root()
		} else if err != nil {
			return nil, syntaxError(pos, err)
		}
		parent := open[len(open)-1]
		switch t := token.(type) {
		case xml.StartElement:
			if len(open) > maxDepth {
				return nil, pos.Errorf("the XML is past the limit of %d levels of nesting; flatten it", maxDepth)
			}
			e, err := parent.addChild(pos, t)
			if err != nil {
				return nil, err
			}
			open = append(open, e)
		case xml.EndElement:
			open = open[:len(open)-1]
		case xml.CharData:
			parent.addText(pos.Line, t)
		case xml.Directive:
			if bytes.Contains(t, []byte("ENTITY")) || bytes.Contains(t, []byte("ATTLIST")) {
				return nil, pos.Errorf("the DOCTYPE declares an entity or a default, which is never resolved; write its text in place")
			}
		}
	}
}

func syntaxError(pos draft.Pos, err error) error {
	message := err.Error()
	if e, ok := errors.AsType[*xml.SyntaxError](err); ok {
		pos.Line, message = e.Line, e.Msg
	}
	return pos.Errorf("this is not valid XML (%.100s); check the tags and quotes, and that the file is complete", message)
}

func (e *element) root() (*element, error) {
	switch {
	case len(e.text) > 0:
		return nil, e.lineAt(0).Errorf("there is text outside <instance>; remove it")
	case len(e.children) == 0:
		return nil, e.pos.Errorf("the file has no <instance>; give one that holds a problem")
	case len(e.children) > 1:
		return nil, e.children[1].pos.Errorf("a second root element starts here; keep one <instance> in a file")
	case e.children[0].name != "instance":
		return nil, e.children[0].pos.Errorf("the root element is %s, so this is not XCSP; give a file that holds an <instance>",
			draft.Quote(e.children[0].name))
	}
	return e.children[0], nil
}

func (e *element) addChild(pos draft.Pos, tag xml.StartElement) (*element, error) {
	if len(tag.Attr) > maxAttributes {
		return nil, pos.Errorf("the element is past the limit of %d attributes; remove some", maxAttributes)
	}
	child := &element{pos: pos, name: tag.Name.Local, offset: len(e.text), attributes: make([]attribute, 0, len(tag.Attr))}
	for _, a := range tag.Attr {
		if a.Name.Space != "" {
			continue
		}
		if child.has(a.Name.Local) {
			return nil, pos.Errorf("the attribute %s is given twice; keep one", draft.Quote(a.Name.Local))
		}
		child.attributes = append(child.attributes, attribute{a.Name.Local, strings.TrimSpace(a.Value)})
	}
	e.children = append(e.children, child)
	return child, nil
}

func (e *element) addText(line int, text []byte) {
	if len(e.text) == 0 {
		if len(bytes.TrimSpace(text)) == 0 {
			return
		}
		e.textLine, e.lastLine = line, line
	}
	for ; e.lastLine < line; e.lastLine++ { // A comment took these lines.
		e.text = append(e.text, '\n')
	}
	e.text = append(e.text, text...)
	e.lastLine += bytes.Count(text, []byte("\n"))
}

// lineAt returns the position of the first word of the text from offset on.
func (e *element) lineAt(offset int) draft.Pos {
	offset = len(e.text) - len(bytes.TrimLeft(e.text[offset:], " \t\n"))
	return draft.Pos{File: e.pos.File, Line: max(e.pos.Line, e.textLine) + bytes.Count(e.text[:offset], []byte("\n"))}
}

func (e *element) has(name string) bool {
	return slices.ContainsFunc(e.attributes, func(a attribute) bool { return a.name == name })
}

// get returns an attribute, or "" if there is none.
func (e *element) get(name string) string {
	for _, a := range e.attributes {
		if a.name == name {
			return a.value
		}
	}
	return ""
}

// check asks for some attributes and allows any other, as FRODO does, unless it looks like a
// slip for one that is read and missing.
func (e *element) check(required []string, optional ...string) error {
	for _, names := range [][]string{required, optional} {
		for _, known := range names {
			if e.has(known) {
				continue
			}
			for _, a := range e.attributes {
				if draft.Resembles(a.name, known) {
					return e.pos.Errorf("<%s> has the unknown attribute %s; did you mean %q?", e.name, draft.Quote(a.name), known)
				}
			}
		}
	}
	for _, name := range required {
		if e.get(name) == "" {
			return e.pos.Errorf("<%s> has no %q; add that attribute", e.name, name)
		}
	}
	return nil
}

// checkCount compares what was found with the attribute that counts it, if there is one.
func (e *element) checkCount(name string, found int) error {
	if n, err := strconv.Atoi(e.get(name)); e.has(name) && (err != nil || n != found) {
		return e.pos.Errorf("<%s> has %s=%s but lists %d; correct one of the two", e.name, name, draft.Quote(e.get(name)), found)
	}
	return nil
}

// only refuses every child that has none of the names.
func (e *element) only(names ...string) error {
	for _, c := range e.children {
		if !slices.Contains(names, c.name) {
			return c.pos.Errorf("the element %s is not supported in <%s>; %s", draft.Quote(c.name), e.name,
				draft.Suggest(c.name, slices.Values(names), "remove it, or use XCSP's abridged notation"))
		}
	}
	return nil
}

// each reads the children of a section, which may be missing. All must have one name.
func (e *element) each(name string, read func(*element) error) error {
	if e == nil {
		return nil
	}
	if err := e.only(name); err != nil {
		return err
	}
	if len(e.text) > 0 {
		return e.lineAt(0).Errorf(
			"there is text outside any <%s>; restore its tag, or remove it", name)
	}
	for _, c := range e.children {
		if err := read(c); err != nil {
			return err
		}
	}
	return nil
}

// child returns the only child of that name.
func (e *element) child(name string) (*element, error) {
	var found *element
	for _, c := range e.children {
		if c.name == name {
			if found != nil {
				return nil, c.pos.Errorf("<%s> has a second <%s>; keep one", e.name, name)
			}
			found = c
		}
	}
	if found == nil {
		return nil, e.pos.Errorf("<%s> has no <%s>; add one", e.name, name)
	}
	return found, nil
}
