package pyexpr

import (
	"slices"
	"strings"
	"unicode"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
)

type method struct {
	least, most int
	body        func(c call, self value) value
}

func (s *Sandbox) attribute(self value, name string) value {
	if self.kind == moduleKind {
		return self.o.members[name]
	}
	m, ok := methods[self.kind][name]
	if !ok {
		s.at.refuse("the attribute " + draft.Quote(name) + " of " + self.kind.String())
	}
	o := s.newObject(0)
	o.least, o.most, o.call = m.least, m.most, func(c call) value { return m.body(c, self) }
	return value{kind: functionKind, o: o}
}

var methods = map[kind]map[string]method{
	tupleKind: {"count": {1, 1, call.count}, "index": {1, 1, call.find}},
	listKind: {
		"count": {1, 1, call.count}, "index": {1, 1, call.find}, "append": {1, 1, call.append},
		"extend": {1, 1, func(c call, self value) value {
			for _, item := range c.collect(c.each(c.args[0])) {
				c.add(self, item, item)
			}
			return none
		}},
		"pop": {0, 1, func(c call, self value) value {
			c.checkOwn(self)
			at := int(c.position(self, c.option(0, "", integer(-1))))
			c.spend((len(self.o.items) - at) / 4)
			item := self.o.items[at]
			self.o.items = slices.Delete(self.o.items, at, at+1)
			return item
		}},
	},
	setKind: {"add": {1, 1, call.append}},
	dictKind: {
		"get": {1, 2, func(c call, self value) value {
			if c.contains(self, c.args[0]) {
				return c.index(self, c.args[0])
			}
			return c.option(1, "", none)
		}},
		"keys":   view(func(_ call, key, _ value) value { return key }),
		"values": view(func(_ call, _, item value) value { return item }),
		"items":  view(func(c call, key, item value) value { return c.container(tupleKind, key, item) }),
	},
	textKind: {
		"join":       {1, 1, func(c call, self value) value { return c.join(self.o.text, c.args[0]) }},
		"startswith": textTest(strings.HasPrefix),
		"endswith":   textTest(strings.HasSuffix),
		"lower":      recase(strings.ToLower),
		"upper":      recase(strings.ToUpper),
		"split":      {0, 1, call.split},
		"strip":      {0, 0, func(c call, self value) value { return c.text(strings.TrimFunc(c.asText(self), isSpace)) }},
		"count": {1, 1, func(c call, self value) value {
			return integer(int64(strings.Count(c.searched(self, c.args[0]))))
		}},
	},
}

func (c call) append(self value) value {
	c.add(self, c.args[0], c.args[0])
	return none
}

func (c call) count(self value) value {
	total := integer(0)
	for _, item := range self.o.items {
		total.n += boolean(c.equal(item, c.args[0], 0)).n
	}
	return total
}

func (c call) find(self value) value {
	at := slices.IndexFunc(self.o.items, func(item value) bool { return c.equal(item, c.args[0], 0) })
	if at < 0 {
		c.raise("a value is not in its list")
	}
	return integer(int64(at))
}

func view(pick func(c call, key, item value) value) method {
	return method{0, 0, func(c call, self value) value {
		v := c.container(viewKind, self)
		v.o.seq = func(yield func(value) bool) {
			c.each(self)(func(key value) bool { return yield(pick(c, key, c.index(self, key))) })
		}
		return v
	}}
}

func textTest(test func(text, part string) bool) method {
	return method{1, 1, func(c call, self value) value { return boolean(test(self.o.text, c.asText(c.args[0]))) }}
}

func recase(change func(string) string) method {
	return method{0, 0, func(c call, self value) value {
		if strings.ContainsFunc(c.asText(self), func(r rune) bool { return r > unicode.MaxASCII }) {
			c.at.refuse("changing the case of text that is not ASCII")
		}
		return c.text(change(self.o.text))
	}}
}

func isSpace(r rune) bool { return unicode.IsSpace(r) || 0x1c <= r && r <= 0x1f }

func (c call) split(self value) value {
	parts := strings.FieldsFuncSeq(c.asText(self), isSpace)
	if separator := c.option(0, "", none); separator != none {
		c.need(separator.truth(), separator, "a separator")
		parts = strings.SplitSeq(c.searched(self, separator))
	}
	list := c.container(listKind)
	for part := range parts {
		c.add(list, c.text(part), none)
	}
	return list
}
