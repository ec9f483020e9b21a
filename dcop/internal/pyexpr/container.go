package pyexpr

import (
	"iter"
	"slices"
	"strings"
	"unicode/utf8"
)

func (s *Sandbox) container(k kind, items ...value) value {
	v := value{kind: k, o: s.newObject(0)}
	if k == setKind || k == dictKind {
		s.allocate(1, objectBytes)
		v.o.positions = map[string]int{}
	}
	for _, item := range items {
		s.add(v, item, item)
	}
	return v
}

// checkOwn refuses a change that would make one result depend on those before it.
func (s *Sandbox) checkOwn(v value) {
	if v.o.run != s.run {
		s.at.refuse("changing " + v.kind.String() + " that outlives the call")
	}
}

// add puts an item into a container. The key is the item itself, except in a dict.
func (s *Sandbox) add(to, key, item value) {
	s.checkOwn(to)
	s.allocate(1, itemBytes)
	o := to.o
	if o.positions != nil {
		hash := s.hash(key, 0)
		if at, ok := o.positions[hash]; ok {
			o.values[at] = item
			return
		}
		s.allocate(3, itemBytes)
		o.positions[hash], o.values = len(o.items), append(o.values, item)
	}
	o.items = append(o.items, key)
}

func (s *Sandbox) iterator(seq iter.Seq[value]) value {
	o := s.newObject(0)
	o.seq = seq
	return value{kind: iteratorKind, o: o}
}

// each returns the items of v in Python's order.
func (s *Sandbox) each(v value) iter.Seq[value] {
	if v.kind == setKind && len(v.o.items) > 1 {
		s.fail("the order of a set is not defined; put sorted() around it")
	}
	return s.inAnyOrder(v)
}

func (s *Sandbox) inAnyOrder(v value) iter.Seq[value] {
	s.need(textKind <= v.kind && v.kind <= iteratorKind, v, "something to loop over")
	s.spend(6)
	return func(yield func(value) bool) {
		switch v.kind {
		case iteratorKind, viewKind:
			seq := v.o.seq
			if v.kind == iteratorKind {
				if s.checkOwn(v); seq == nil {
					s.at.refuse("using an iterator twice")
				}
				v.o.seq = nil
			}
			s.enter(s.at)
			seq(func(item value) bool {
				s.spend(1)
				return yield(item)
			})
			s.depth--
		case textKind:
			for _, r := range v.o.text {
				if !yield(s.text(string(r))) {
					return
				}
			}
		default:
			// A list may change while it is read.
			for i, size := int64(0), s.length(v); i < s.length(v) && yield(s.item(v, i)); i++ {
				if v.o.positions != nil && s.length(v) != size {
					s.raise(v.kind.String() + " changed size during a loop")
				}
			}
		}
	}
}

func (s *Sandbox) collect(seq iter.Seq[value]) []value {
	var items []value
	for item := range seq {
		s.allocate(1, itemBytes)
		items = append(items, item)
	}
	return items
}

func (s *Sandbox) length(v value) int64 {
	switch v.kind {
	case textKind:
		return int64(utf8.RuneCountInString(s.asText(v)))
	case rangeKind:
		return v.n
	case viewKind:
		return s.length(v.o.items[0])
	}
	s.need(tupleKind <= v.kind && v.kind <= dictKind, v, "something with a length")
	return int64(len(v.o.items))
}

// item returns the item at a position that exists.
func (s *Sandbox) item(v value, i int64) value {
	s.spend(1)
	switch v.kind {
	case textKind:
		return s.text(string([]rune(s.asText(v))[i]))
	case rangeKind:
		return integer(v.o.items[0].n + i*v.o.items[1].n)
	default:
		return v.o.items[i]
	}
}

func (s *Sandbox) position(v, index value) int64 {
	s.need(v.sequence() || v.kind == textKind || v.kind == rangeKind, v, "a sequence")
	i, size := s.asInt(index), s.length(v)
	if i < -size || i >= size {
		s.raise("an index is out of range")
	}
	if i < 0 {
		i += size
	}
	return i
}

func (s *Sandbox) index(v, key value) value {
	if v.kind != dictKind {
		return s.item(v, s.position(v, key))
	}
	at, ok := v.o.positions[s.hash(key, 0)]
	if !ok {
		s.raise("a key is not in its dict")
	}
	return v.o.values[at]
}

func (s *Sandbox) store(v, key, item value) {
	if v.kind == dictKind {
		s.add(v, key, item)
		return
	}
	s.need(v.kind == listKind, v, "a list or a dict")
	s.checkOwn(v)
	v.o.items[s.position(v, key)] = item
}

func (s *Sandbox) slice(v value, bounds []value) value {
	if v.kind == textKind {
		return s.join("", s.slice(s.container(listKind, s.collect(s.each(v))...), bounds))
	}
	s.need(v.sequence(), v, "a list, a tuple or a string")
	size, step := s.length(v), int64(1)
	if bounds[2] != none {
		if step = max(-size-1, min(s.asInt(bounds[2]), size+1)); step == 0 {
			s.raise("the step of a slice is zero")
		}
	}
	ends := [2]int64{0, size}
	if step < 0 {
		ends = [2]int64{size - 1, -1}
	}
	low, high := min(ends[0], ends[1]), max(ends[0], ends[1])
	for i, bound := range bounds[:2] {
		if bound != none {
			at := s.asInt(bound)
			if at < 0 {
				at += size
			}
			ends[i] = max(low, min(at, high))
		}
	}
	result := s.container(v.kind)
	for i := ends[0]; (ends[1]-i)*step > 0; i += step {
		s.add(result, v.o.items[i], v.o.items[i])
	}
	return result
}

func (s *Sandbox) join(separator string, parts value) value {
	var texts []string
	for part := range s.each(parts) {
		texts = append(texts, s.asText(part))
		s.allocate(1, itemBytes+len(separator)+len(part.o.text))
	}
	return s.text(strings.Join(texts, separator))
}

func (s *Sandbox) contains(v, item value) bool {
	switch v.kind {
	case textKind:
		return strings.Contains(s.searched(v, item))
	case setKind, dictKind:
		_, ok := v.o.positions[s.hash(item, 0)]
		return ok
	}
	for member := range s.each(v) {
		if s.equal(member, item, 0) {
			return true
		}
	}
	return false
}

// searched charges for the worst case of looking for one string in another.
func (s *Sandbox) searched(v, part value) (string, string) {
	text, sought := s.asText(v), s.asText(part)
	s.spend(len(text) / 64 * (len(sought) / 64))
	return text, sought
}

// combine is a binary operator on anything but two numbers.
func (s *Sandbox) combine(op string, a, b value) value {
	if op == "*" && a.whole() {
		a, b = b, a
	}
	switch {
	case op == "+" && a.kind == textKind && b.kind == textKind:
		return s.text(a.o.text + b.o.text)
	case op == "+" && a.sequence() && a.kind == b.kind:
		return s.container(a.kind, slices.Concat(a.o.items, b.o.items)...)
	case op == "*" && a.kind == textKind && b.whole():
		s.allocate(max(0, b.n), len(a.o.text))
		return s.text(strings.Repeat(a.o.text, int(max(0, b.n))))
	case op == "*" && a.sequence() && b.whole():
		s.allocate(max(0, b.n), len(a.o.items)*itemBytes)
		v := s.container(a.kind)
		v.o.items = slices.Repeat(a.o.items, int(max(0, b.n)))
		return v
	case a.kind == setKind && b.kind == setKind && strings.Contains("|&^-", op):
		v := s.container(setKind)
		for _, item := range slices.Concat(a.o.items, b.o.items) {
			inA, inB := s.contains(a, item), s.contains(b, item)
			if op == "|" || op == "&" && inA && inB || op == "^" && inA != inB || op == "-" && !inB {
				s.add(v, item, item)
			}
		}
		return v
	case op == "%" && a.kind == textKind:
		s.at.refuse("formatting with %")
	}
	s.raise("\"" + op + "\" cannot take " + a.kind.String() + " and " + b.kind.String())
	return none
}
