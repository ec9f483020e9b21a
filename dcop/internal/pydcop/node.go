package pydcop

import (
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
)

// node is a YAML node that knows its file. It is never an alias.
type node struct {
	*yaml.Node
	in *stream
}

func (n node) pos() draft.Pos { return n.in.at(n.Line) }

func (n node) errorf(format string, args ...any) error { return n.pos().Errorf(format, args...) }

func (n node) isNull() bool { return n.Kind == yaml.ScalarNode && n.Tag == "!!null" }

func (n node) child(i int) node {
	c := n.Content[i]
	if c.Kind == yaml.AliasNode {
		c = c.Alias
	}
	return node{c, n.in}
}

// text returns a scalar as it is written. what names it in an error.
func (n node) text(what string) (string, error) {
	if n.Kind != yaml.ScalarNode {
		return "", n.errorf("%s must not be a list or a map; write it as plain text", what)
	}
	if n.Value == "" {
		return "", n.errorf("%s is empty; fill it in", what)
	}
	return n.Value, nil
}

// items returns the members of a list, and nothing for any other node.
func (n node) items() []node {
	if n.Kind != yaml.SequenceNode {
		return nil
	}
	items := make([]node, len(n.Content))
	for i := range items {
		items[i] = n.child(i)
	}
	return items
}

type entry struct {
	key, value node
	// merged says that the entry came through "<<", and so yields to an earlier one.
	merged bool
}

// pairs returns a map's own entries, then those that it merges. Null is an empty map.
func (n node) pairs(what string) ([]entry, error) {
	if n.isNull() {
		return nil, nil
	}
	if n.Kind != yaml.MappingNode {
		return nil, n.errorf("%s must be made of \"key: value\" lines; check the indentation, and the space after each colon", what)
	}
	var own, merged []entry
	for i := 0; i+1 < len(n.Content); i += 2 {
		key, value := n.child(i), n.child(i+1)
		if key.Tag != "!!merge" {
			own = append(own, entry{key: key, value: value})
			continue
		}
		sources := value.items()
		if value.Kind != yaml.SequenceNode {
			sources = []node{value}
		}
		for _, s := range sources {
			entries, err := s.pairs(`what "<<" merges`)
			if err != nil {
				return nil, err
			}
			merged = append(merged, entries...)
		}
	}
	for i := range merged {
		merged[i].merged = true
	}
	return append(own, merged...), nil
}

// mapping is a map whose keys are distinct names, in the order of the file.
type mapping struct {
	pos     draft.Pos
	what    string
	entries []entry
	index   map[string]int
}

func (n node) mapping(what string) (mapping, error) {
	entries, err := n.pairs(what)
	if err != nil {
		return mapping{}, err
	}
	m := mapping{pos: n.pos(), what: what}
	for _, e := range entries {
		if _, overridden := m.index[e.key.Value]; overridden && e.merged {
			continue
		}
		if err := m.add(e); err != nil {
			return mapping{}, err
		}
	}
	return m, nil
}

func (m *mapping) add(e entry) error {
	key, err := e.key.text("a key")
	if err != nil {
		return err
	}
	if first, ok := m.index[key]; ok {
		return e.key.errorf("the key %s is also at %s; remove or rename one", draft.Quote(key), m.entries[first].key.pos())
	}
	if m.index == nil {
		m.index = map[string]int{}
	}
	m.index[key] = len(m.entries)
	m.entries = append(m.entries, e)
	return nil
}

// each calls read for every member of a section, which must all be maps, such as variables.
func (n node) each(kind string, read func(name string, fields mapping) error) error {
	section, err := n.mapping("the " + kind + "s")
	if err != nil {
		return err
	}
	for _, e := range section.entries {
		fields, err := e.value.mapping(kind + " " + draft.Quote(e.key.Value))
		if err != nil {
			return err
		}
		fields.pos = e.key.pos()
		if err := read(e.key.Value, fields); err != nil {
			return err
		}
	}
	return nil
}

// get returns the value of a key, and false if it is missing or null.
func (m mapping) get(key string) (node, bool) {
	at, ok := m.index[key]
	if !ok {
		return node{}, false
	}
	return m.entries[at].value, !m.entries[at].value.isNull()
}

// need returns the value of a key that must be there. example shows what to write.
func (m mapping) need(key, example string) (node, error) {
	n, ok := m.get(key)
	if !ok {
		return node{}, m.pos.Errorf("%s has no %q; add it, with %s", m.what, key, example)
	}
	return n, nil
}

// checkKeys allows keys other than those that are read, as pyDCOP does, unless one looks like
// a slip that would change the problem.
func (m mapping) checkKeys(read ...string) error {
	for _, e := range m.entries {
		key := e.key.Value
		if slices.Contains(read, key) {
			continue
		}
		for _, known := range read {
			if _, present := m.index[known]; !present && draft.Resembles(strings.TrimSpace(key), known) {
				return e.key.errorf("%s has the unknown key %s; did you mean %q?", m.what, draft.Quote(key), known)
			}
		}
		if err := e.value.checkNoConstraint(); err != nil {
			return err
		}
	}
	return nil
}

// checkNoConstraint refuses a constraint in a part of the file that is otherwise ignored.
// One with an anchor is a template for others, and may stand anywhere.
func (n node) checkNoConstraint() error {
	if n.Kind != yaml.MappingNode || n.Anchor != "" {
		return nil
	}
	for i := 0; i+1 < len(n.Content); i += 2 {
		key, value := n.child(i), n.child(i+1)
		if key.Value == "type" && (value.Value == "extensional" || value.Value == "intention") {
			return key.errorf("this constraint is not directly under \"constraints\"; check the spelling and indentation above it")
		}
		if err := value.checkNoConstraint(); err != nil {
			return err
		}
	}
	return nil
}
